import { isModelClass } from '../../declarations/target-kinds.js';
import { ancestry, type Class, classOf, instantiate } from '../../values/class.js';
import { type Fields, isNil, isObject } from '../../values/kinds.js';
import type { ColumnForm, Entity, ForeignKey, Loaded, Members, Rows, Saved } from './entity.js';
import {
  foreignKeysIn,
  type Member,
  membersOf,
  primaryKeyIn,
  relatedTarget,
  type Storage,
  typeormStorage,
} from './typeorm-storage.js';

const BINARY_TYPE =
  /^(?:(?:tiny|medium|long)?blob|(?:var)?binary|bytea|bytes|image|(?:long )?raw)$/;

/** A subclass's declaration wins over its base's. */
function byName(all: Member[], type: Class): ReadonlyMap<string, Member> {
  return new Map(
    membersOf(all, ancestry(type).reverse()).map((member) => [member.propertyName, member]),
  );
}

/** What a new instance holds. TypeORM builds its own with no arguments too. */
function initialValuesOf(type: Class): Fields {
  try {
    return instantiate(type);
  } catch {
    return {};
  }
}

function hasParts({ options }: Member): boolean {
  return options?.array === true || /json|array|hstore|^set$/.test(String(options?.type));
}

/** TypeORM marks none of its objects, so whether one was loaded must be told from what it holds. */
class TypeormEntity implements Entity, Rows {
  readonly members: Members;
  readonly rows: Rows = this;
  readonly columns: ReadonlyMap<string, Member>;
  readonly #relations: ReadonlyMap<string, Member>;
  readonly #embeddeds: ReadonlyMap<string, Member>;
  #primaryKey: readonly string[] | undefined;
  #foreignKeys: readonly ForeignKey[] | undefined;

  constructor(
    private readonly storage: Storage,
    private readonly type: Class,
  ) {
    this.columns = byName(storage.columns, type);
    this.#relations = byName(storage.relations, type);
    this.#embeddeds = byName(storage.embeddeds, type);
    const members = new Map<string, (() => unknown) | undefined>();
    for (const name of this.columns.keys()) members.set(name, undefined);
    for (const [name, member] of [...this.#relations, ...this.#embeddeds])
      members.set(name, () => relatedTarget(member));
    this.members = members;
  }

  /** Read late, as an embedded class may not be defined when its owner is. */
  get primaryKey(): readonly string[] {
    return (this.#primaryKey ??= primaryKeyIn(this.storage, this.type));
  }

  /** How its key is generated, as in 'increment' or 'uuid'. */
  get keyStrategy(): string | undefined {
    return [...byName(this.storage.generations, this.type).values()].find(({ propertyName }) =>
      this.primaryKey.includes(propertyName),
    )?.strategy;
  }

  foreignKeys(): readonly ForeignKey[] {
    return (this.#foreignKeys ??= foreignKeysIn(this.storage, this.type));
  }

  holdsOwnRows(name: string): boolean {
    const relation = this.#relations.get(name);
    if (!relation?.relationType?.startsWith('one-to-')) return false;
    const [related] = [relatedTarget(relation)].flat();
    return isModelClass(related) && typeormEntity(related)?.keyStrategy === undefined;
  }

  columnForm(name: string): ColumnForm | undefined {
    const options = this.columns.get(name)?.options;
    if (options === undefined || options.transformer !== undefined) return undefined;
    const { type, utc } = options;
    if (type === 'date') return utc ? 'utc day' : 'host day';
    const isBinary =
      typeof type === 'string' ? BINARY_TYPE.test(type) : type === Buffer || type === Uint8Array;
    return isBinary ? 'bytes' : undefined;
  }

  watchedMembers(): readonly string[] {
    return [...this.#relations.keys()].filter((name) => this.saved({}, name) !== 'rows');
  }

  isSavedByKey(row: Fields): boolean {
    // `id = 0` in the class only satisfies the compiler.
    const isSet = (name: string): boolean =>
      Boolean(row[name]) || (!isNil(row[name]) && row[name] !== initialValuesOf(this.type)[name]);
    return this.primaryKey.length > 0 && this.primaryKey.every(isSet);
  }

  saved(_row: Fields, name: string): Saved | undefined {
    const relation = this.#relations.get(name);
    if (relation === undefined) return undefined;
    const { cascade } = relation.options ?? {};
    const cascades = Array.isArray(cascade)
      ? cascade.includes('insert') || cascade.includes('update')
      : cascade;
    // A lazy relation is never edited, and to watch it would run its query.
    return cascades || relation.isLazy ? 'rows' : 'link';
  }

  ignoresNull(name: string): boolean {
    return this.#embeddeds.has(name);
  }

  loaded(row: Fields, name: string, root: unknown): Loaded {
    // Reading a lazy relation would run a query. It is refused later, as a promise.
    if (!this.members.has(name) || this.#relations.get(name)?.isLazy || row[name] !== undefined)
      return 'all';
    if (this.#isKnownEmpty(row, name) || this.#isSavedInParts(name)) return 'all';
    // An embedded object has no key, and is stored if the entity around it is.
    const owner = this.primaryKey.length === 0 && isObject(root) ? root : row;
    const entity = owner === row ? this : typeormEntity(classOf(owner));
    if (!entity?.isSavedByKey(owner)) return 'all';
    // An application may make up a uuid itself, so that alone does not show a save.
    const isWithheld = this.columns.get(name)?.options?.select === false;
    const mayBeSaved = isWithheld || entity.keyStrategy === 'uuid';
    return entity.#wasSaved(owner) || (mayBeSaved && entity.#looksLoaded(owner))
      ? 'none'
      : 'unknown';
  }

  /** Whether the row has a value that only a save gives it. */
  #wasSaved(row: Fields): boolean {
    const isStamp = ({ mode, propertyName }: Member): boolean =>
      (mode === 'createDate' || mode === 'version') && !isNil(row[propertyName]);
    const isCounted = this.keyStrategy !== undefined && this.keyStrategy !== 'uuid';
    return isCounted || [...this.columns.values()].some(isStamp);
  }

  /** Whether the row has every column that a query selects by default, and not merely its key. */
  #looksLoaded(row: Fields): boolean {
    // A transformer may make undefined of a null, so such a column shows nothing by its absence.
    const selected = [...this.columns.values()].filter(
      ({ options, propertyName }) =>
        options?.select !== false &&
        (options?.transformer === undefined || row[propertyName] !== undefined),
    );
    return (
      selected.length > this.primaryKey.length &&
      selected.every(({ propertyName }) => row[propertyName] !== undefined)
    );
  }

  #isKnownEmpty(row: Fields, name: string): boolean {
    const keys = this.#relations.has(name) ? this.foreignKeys() : [];
    return keys.some(
      ({ relation, columns }) => relation === name && columns.some(({ own }) => row[own] === null),
    );
  }

  /** A save skips the columns that a new embedded object lacks, so only what that starts with does harm. */
  #isSavedInParts(name: string): boolean {
    const embedded = this.#embeddeds.get(name);
    const type = embedded && relatedTarget(embedded);
    if (!isModelClass(type)) return false;
    const inner = typeormEntity(type);
    const isSimple = (member: string): boolean => {
      const column = inner?.columns.get(member);
      return column !== undefined && !hasParts(column) && initial[member] === undefined;
    };
    const initial = initialValuesOf(type);
    return [...(inner?.members.keys() ?? [])].every(isSimple);
  }
}

/** For each class that TypeORM did not know, how many members it knew of then. */
const misses = new WeakMap<Class, number>();

export function typeormEntity(type: Class): TypeormEntity | undefined {
  const storage = typeormStorage();
  if (storage === undefined) return undefined;
  const { columns, relations, embeddeds } = storage;
  const size = columns.length + relations.length + embeddeds.length;
  if (misses.get(type) === size) return undefined;
  const owners = ancestry(type);
  const isKnown = [columns, relations, embeddeds].some((all) => membersOf(all, owners).length > 0);
  if (isKnown) return new TypeormEntity(storage, type);
  misses.set(type, size);
  return undefined;
}
