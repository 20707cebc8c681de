import {
  expected,
  type Fields,
  isNil,
  isObject,
  keyOf,
  type Path,
  Problem,
} from '../../../core/door/helpers.js';
import { keyPathIn, type PrismaRelation, readPath, REPEATED_KEY } from '../../../core/door/rows.js';
import type { CollectionStrategy } from '../../../core/index.js';
import { attach, linkBack } from './own-children.js';
import {
  hasKey,
  inheritedValue,
  isReference,
  ownKeyColumns,
  type Row,
  sentFillers,
  valueOf,
} from './row.js';
import { NOT_LOADED, type Writer } from './writer.js';

const NOT_ROWS = expected('a list of objects', 'Give the field a list of a class as its target.');

/** Prisma runs them in the order of their keys. What goes is removed first, to free its unique values. */
const OPERATIONS = [
  'set',
  'deleteMany',
  'disconnect',
  'delete',
  'update',
  'connect',
  'connectOrCreate',
  'create',
] as const;

type Operation = (typeof OPERATIONS)[number];

function identityOf(columns: readonly string[], valueIn: (name: string) => unknown): string {
  return JSON.stringify(columns.map((name) => keyOf(valueIn(name))));
}

/** Turns one to-many relation of a row into Prisma's nested writes. */
class ListWrite {
  readonly #operations = new Map<Operation, unknown[]>();
  readonly #strategy: CollectionStrategy;
  /** The stored items, or undefined where they are not loaded. */
  readonly #stored: readonly Fields[] | undefined;

  constructor(
    private readonly writer: Writer,
    private readonly row: Row,
    private readonly relation: PrismaRelation,
    private readonly opposite: PrismaRelation,
  ) {
    this.#strategy = sentFillers(row, relation.name).at(-1)?.field.collection ?? 'replace';
    this.#stored = row.stored ? (row.stored[relation.name] as Fields[] | undefined) : [];
  }

  of(items: readonly Fields[] | null): Fields | undefined {
    const { writer, row, relation } = this;
    const children = (items ?? []).map((item, index) => writer.child(row, relation, item, index));
    const strategy = this.#strategy;
    // A loaded list that the mapper has updated in place holds exactly what stays.
    const isWhole =
      items === null ||
      (this.#stored !== undefined && writer.drafts.storedOf(row.values) !== undefined) ||
      (isObject(strategy) ? strategy.removeOrphans === true : strategy === 'replace');
    if (children.some((child) => this.#needsMore(child, isWhole)))
      return writer.report(NOT_LOADED, row, relation.name);

    const kept = this.#place(children);
    if (isWhole) this.#removeAllBut(kept);
    const used = OPERATIONS.filter((operation) => this.#operations.has(operation));
    if (used.length === 0) return undefined;
    return Object.fromEntries(
      used.map((operation) => [operation, this.#operations.get(operation)]),
    );
  }

  /** Where an item has the key by which the list is matched. */
  #matchedPath(child: Row): Path | undefined {
    const plan = child.fillers[0]?.plan;
    return isObject(this.#strategy) && plan ? keyPathIn(plan, this.#strategy.key) : undefined;
  }

  /** Whether it takes more than is loaded to tell if the item is a stored one. */
  #needsMore(child: Row, isWhole: boolean): boolean {
    if (child.stored !== undefined) return false;
    const path = this.#matchedPath(child);
    const keys = [
      ...(path && !isNil(readPath(child.values, path)) ? [path] : []),
      ...(hasKey(child) ? ownKeyColumns(child).map((name) => [name]) : []),
    ];
    if (this.#stored !== undefined)
      return this.#stored.some((item) => keys.some((key) => readPath(item, key) === undefined));
    if (sentFillers(this.row, this.relation.name).some((filler) => filler.path.length > 1))
      return true;
    const { isList: isShared, isOptional } = this.opposite;
    return keys.length > 0 && !(isReference(child) && (isShared || (isOptional && isWhole)));
  }

  /** Edits or adds each item, and gives the stored ones that are among them. */
  #place(children: readonly Row[]): Set<Fields> {
    const kept = new Set<Fields>();
    const sent = new Set<string>();
    let byKey: Map<string, Fields> | undefined;
    for (const child of children) {
      let { stored } = child;
      if (stored === undefined && hasKey(child)) {
        const columns = ownKeyColumns(child);
        const identity = identityOf(columns, (name) => valueOf(child, name));
        if (sent.size === sent.add(identity).size) {
          if (!isReference(child)) this.writer.report(REPEATED_KEY, child);
          continue;
        }
        byKey ??= new Map(
          this.#stored?.map((item) => [identityOf(columns, (name) => item[name]), item]),
        );
        stored = byKey.get(identity);
      }
      if (stored === undefined) this.#add(child);
      else {
        kept.add(stored);
        this.#edit({ ...child, stored });
      }
    }
    return kept;
  }

  #edit(child: Row): void {
    const data = this.writer.dataOf(child);
    if (Object.keys(data).length > 0) this.#push('update', { where: this.#whereOf(child), data });
  }

  #add(child: Row): void {
    const { writer } = this;
    if (!this.opposite.isList) return this.#push(...attach(writer, child, this.opposite));
    // Rows that are shared are only linked, never edited, and created if they are new.
    const columns = hasKey(child) ? child.model.key : this.#uniqueMatchedColumn(child);
    if (columns === undefined) return this.#push('create', writer.dataOf(child));
    const where = writer.whereOf(child, columns, (name) => valueOf(child, name));
    const create = isReference(child) ? undefined : writer.dataIfWhole(child);
    if (create === undefined) this.#push('connect', where);
    else this.#push('connectOrCreate', { where, create });
  }

  /** The key by which the list is matched, where that names a row by itself, as a tag's name may. */
  #uniqueMatchedColumn(child: Row): readonly string[] | undefined {
    const path = this.#matchedPath(child);
    if (path?.length !== 1 || isNil(child.values[path[0]])) return undefined;
    return child.model.uniques.find(({ columns }) => columns.length === 1 && columns[0] === path[0])
      ?.columns;
  }

  /** A child that cannot exist without its parent is deleted. Any other is only unlinked. */
  #removeAllBut(kept: ReadonlySet<Fields>): void {
    const { writer, row, relation, opposite } = this;
    const unlinks = opposite.isList || opposite.isOptional;
    if (this.#stored === undefined) {
      if (unlinks) this.#operations.set('set', []);
      else this.#push('deleteMany', {});
      return;
    }
    for (const [index, stored] of this.#stored.entries()) {
      if (kept.has(stored)) continue;
      const where = this.#whereOf({ ...writer.child(row, relation, {}, index), stored });
      this.#push(unlinks ? 'disconnect' : 'delete', where);
    }
  }

  #whereOf(child: Row): Fields {
    const storedValue = (name: string): unknown =>
      child.stored?.[name] ?? inheritedValue(child, name);
    return this.writer.whereOf(child, child.model.key, storedValue);
  }

  #push(operation: Operation, argument: unknown): void {
    const known = this.#operations.get(operation);
    if (known === undefined) this.#operations.set(operation, [argument]);
    else known.push(argument);
  }
}

export function listWrite(writer: Writer, row: Row, relation: PrismaRelation): Fields | undefined {
  const opposite = linkBack(relation);
  if (opposite instanceof Problem) return writer.report(opposite, row, relation.name);
  const items = row.values[relation.name];
  if (items !== null && !(Array.isArray(items) && Array.from(items).every(isObject)))
    return writer.report(NOT_ROWS, row, relation.name);
  return new ListWrite(writer, row, relation, opposite).of(items as Fields[] | null);
}
