import type { Claim } from '../../declarations/claim.js';
import { ownDeclarations } from '../../declarations/field-declarations.js';
import { ancestry, type Class } from '../../values/class.js';
import { NONE } from '../../values/kinds.js';
import { remember } from '../../values/memo.js';
import { lineageOf, originsHaving, originsWith, takenNames } from '../mapped-types/derivation.js';
import {
  type DecoratorOptions,
  type Table,
  type TransformEntry,
  transformerStore,
  type TransformerStore,
} from './store.js';
import { inheritedStrategyOf } from './strategy.js';
import { targetOfType, type TypeEntry } from './transformer-types.js';

export type Direction = 'toClass' | 'toPlain';

export function isTwoWay(options: DecoratorOptions = {}): boolean {
  return Boolean(options.toClassOnly) === Boolean(options.toPlainOnly);
}

export function appliesTo(direction: Direction, options: DecoratorOptions = {}): boolean {
  return isTwoWay(options) || options[`${direction}Only`] === true;
}

/** All of class-transformer's decorators on one field, with those of bases and of a mapped type's originals. */
interface Entries {
  /** The options of each, the nearest class first. */
  readonly exposes: readonly DecoratorOptions[];
  /** Those whose groups and versions hold: the nearest, or one from each class of an intersection. */
  readonly limits: readonly DecoratorOptions[];
  readonly excludes: readonly DecoratorOptions[];
  /** In the order in which class-transformer runs them: base classes first, then from the top down. */
  readonly transforms: readonly TransformEntry[];
  readonly type: TypeEntry | undefined;
  /** A mapped type has it from a class whose `@Exclude()` hides it. */
  readonly isFromAllowList: boolean;
  /** Two classes of an intersection transform it differently. */
  readonly hasRivals: boolean;
}

/** What class-transformer's decorators say about one field. */
export interface FieldDecorators extends Entries {
  /** These three are about output. */
  readonly exposed: boolean;
  readonly excluded: boolean;
  /** `@Expose` limits it to some groups or versions. */
  readonly isLimited: boolean;
  /** `only`: from input alone. `also`: from output as well. */
  readonly excludedFromInput: 'only' | 'also' | undefined;
  /** The key that `@Expose` has it read from. */
  readonly alias: string | undefined;
  /** Whether `@Transform` would run when reading a request, and when writing a response. */
  readonly transformsInput: boolean;
  readonly transformsOutput: boolean;
}

const NO_ENTRIES: Entries = {
  exposes: NONE,
  limits: NONE,
  excludes: NONE,
  transforms: NONE,
  type: undefined,
  isFromAllowList: false,
  hasRivals: false,
};

function interpret(entries: Entries): FieldDecorators {
  const { exposes, limits, excludes, transforms } = entries;
  const ofInput = excludes.filter((options) => appliesTo('toClass', options));
  return {
    ...entries,
    exposed: exposes.some((options) => appliesTo('toPlain', options)),
    excluded: entries.isFromAllowList || excludes.some((options) => appliesTo('toPlain', options)),
    isLimited: limits.some(
      (options) =>
        appliesTo('toPlain', options) && (options.groups || options.since || options.until),
    ),
    excludedFromInput: ofInput.length === 0 ? undefined : ofInput.every(isTwoWay) ? 'also' : 'only',
    alias: exposes.find((options) => options.name !== undefined && appliesTo('toClass', options))
      ?.name,
    transformsInput: transforms.some(({ options }) => appliesTo('toClass', options)),
    transformsOutput: transforms.some(({ options }) => appliesTo('toPlain', options)),
  };
}

export const UNDECORATED: FieldDecorators = interpret(NO_ENTRIES);

/** To class-transformer an empty list of groups is no limit, while to this library it hides the field. */
function exposeOptions({ options = {} }: { options?: DecoratorOptions }): DecoratorOptions {
  return options.groups?.length === 0 ? { ...options, groups: undefined } : options;
}

const isCarrier = ({ carrierOf }: TransformEntry): boolean => carrierOf !== undefined;

function storedEntries(store: TransformerStore, owner: Class, name: string): Entries {
  const [expose, exclude] = [store.exposes, store.excludes].map((table) =>
    table.get(owner)?.get(name),
  );
  const exposes = expose ? [exposeOptions(expose)] : NONE;
  return {
    ...NO_ENTRIES,
    exposes,
    limits: exposes,
    excludes: exclude ? [exclude.options ?? {}] : NONE,
    transforms:
      store.transforms
        .get(owner)
        ?.get(name)
        ?.filter((entry) => !isCarrier(entry))
        .reverse() ?? NONE,
    type: store.types.get(owner)?.get(name),
  };
}

function extend(base: Entries, own: Entries): Entries {
  return {
    ...base,
    exposes: [...own.exposes, ...base.exposes],
    limits: own.limits.length > 0 ? own.limits : base.limits,
    excludes: [...own.excludes, ...base.excludes],
    transforms: [...base.transforms, ...own.transforms],
    type: own.type ?? base.type,
  };
}

function intersect(earlier: Entries, later: Entries): Entries {
  const [first, second] = [earlier.transforms, later.transforms];
  const isReplaced =
    second.length > 0 &&
    first.some(({ transformFn }) => second.every((entry) => entry.transformFn !== transformFn));
  return {
    ...extend(earlier, later),
    limits: [...later.limits, ...earlier.limits],
    transforms: second.length > 0 ? second : first,
    isFromAllowList: earlier.isFromAllowList || later.isFromAllowList,
    hasRivals: earlier.hasRivals || later.hasRivals || isReplaced,
  };
}

/** A mapped type's own copies may be missing or overwritten, so they count only where its originals have nothing. */
function ownEntries(store: TransformerStore, owner: Class, name: string): Entries {
  const stored = storedEntries(store, owner, name);
  const origins = originsWith(owner, name);
  if (origins.length === 0) return stored;
  const taken = origins
    .map((origin): Entries => {
      const entries = allEntries(store, origin, name);
      const isUnlisted =
        inheritedStrategyOf(origin) === 'excludeAll' &&
        entries.exposes.length === 0 &&
        originsHaving(owner, name).includes(origin) &&
        !lineageOf(origin).some((link) => ownDeclarations(link)?.has(name));
      return isUnlisted ? { ...entries, isFromAllowList: true } : entries;
    })
    .reduce(intersect);
  const either = <Key extends 'exposes' | 'limits' | 'excludes' | 'transforms'>(
    key: Key,
  ): Entries[Key] => (taken[key].length > 0 ? taken : stored)[key];
  return {
    ...taken,
    exposes: either('exposes'),
    limits: either('limits'),
    excludes: either('excludes'),
    transforms: either('transforms'),
    type: taken.type ?? stored.type,
  };
}

function allEntries(store: TransformerStore, type: Class, name: string): Entries {
  const chain = ancestry(type);
  const entries = chain.map((owner) => ownEntries(store, owner, name)).reduceRight(extend);
  // As with a base's `@Exclude()`, a subclass may still list the field. Another class of an intersection may not.
  const lists = (owner: Class): boolean =>
    store.exposes.get(owner)?.has(name) || ownDeclarations(owner)?.has(name) === true;
  return entries.isFromAllowList && chain.slice(0, -1).some(lists)
    ? { ...entries, isFromAllowList: false }
    : entries;
}

export function decoratorsOf(type: Class, name: string): FieldDecorators {
  const store = transformerStore();
  return store === undefined ? UNDECORATED : interpret(allEntries(store, type, name));
}

/** The fields that this very class decorates, or that it took with their decorators as a mapped type. */
function decoratedBy(store: TransformerStore, owner: Class): Set<string> {
  const names = new Set<string>();
  for (const table of [store.types, store.exposes, store.excludes])
    table.get(owner)?.forEach((_, name) => name === undefined || names.add(name));
  store.transforms
    .get(owner)
    ?.forEach((entries, name) => entries.every(isCarrier) || names.add(name as string));
  for (const name of takenNames(owner, (origin) => decoratedBy(store, origin))) names.add(name);
  return names;
}

/** A claim that also changes the field's own options. */
export interface TransformerClaim extends Claim {
  readonly transformer: FieldDecorators;
  readonly alias: string | undefined;
  readonly groups: readonly string[] | undefined;
}

/** `owner` is `subject` or one of its bases. */
export function transformerClaims(owner: Class, subject: Class): readonly TransformerClaim[] {
  const store = transformerStore();
  if (store === undefined) return NONE;
  return Array.from(decoratedBy(store, owner), (name) => {
    const own = interpret(ownEntries(store, owner, name));
    const transformer = decoratorsOf(subject, name);
    const { type, exposes, alias } = own;
    // A subclass's `@Expose` replaces this one's groups.
    const isNearest = transformer.exposes.length === decoratorsOf(owner, name).exposes.length;
    const groups = isNearest && isTwoWay(exposes[0]) ? exposes[0]?.groups : undefined;
    return { name, transformer, alias, groups, type: type && (() => targetOfType(type, name)) };
  });
}

/** Gives a mapped type the entries that did not reach the application's store, for `ValidationPipe` to find. */
export function restoreDecorators(mapped: Class): void {
  const store = transformerStore();
  for (const name of store ? decoratedBy(store, mapped) : NONE) {
    const tables = store as TransformerStore;
    const [stored, all] = [storedEntries(tables, mapped, name), ownEntries(tables, mapped, name)];
    const place = { target: mapped, propertyName: name };
    const put = <Entry>(table: Table<Entry>, entry: Entry): unknown =>
      remember(table, mapped, () => new Map()).set(name, entry);
    if (all.type && !stored.type) put(tables.types, { ...all.type, ...place });
    for (const key of ['exposes', 'excludes'] as const)
      if (stored[key].length === 0 && all[key].length > 0)
        put(tables[key], { ...place, options: all[key][0] });
    if (stored.transforms.length === 0 && all.transforms.length > 0)
      put(tables.transforms, all.transforms.map((entry) => ({ ...entry, ...place })).reverse());
  }
}
