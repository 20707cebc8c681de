import type { Claim } from '../../declarations/claim.js';
import { ancestry, type Class } from '../../values/class.js';
import { loadStorage } from './load-class-transformer.cjs';
import type { ClassTransformerOptions } from './transformer-options.js';
import { targetOfType, type TypeEntry } from './transformer-types.js';

export type Direction = 'toClass' | 'toPlain';

export interface DecoratorOptions {
  name?: string;
  groups?: string[];
  since?: number;
  until?: number;
  toClassOnly?: boolean;
  toPlainOnly?: boolean;
}

export interface TransformEntry {
  target: Class;
  propertyName: string;
  transformFn(this: void, params: { value: unknown }): unknown;
  options?: DecoratorOptions;
  /** Set on the entries that only carry our own metadata. */
  carried?: unknown;
}

/** An entry under `undefined` is about the class as a whole. */
type Table<Entry> = Map<Class, Map<string | undefined, Entry>>;

interface Storage {
  _typeMetadatas: Table<TypeEntry>;
  _exposeMetadatas: Table<{ options?: DecoratorOptions }>;
  _excludeMetadatas: Table<{ options?: DecoratorOptions }>;
  _transformMetadatas: Table<TransformEntry[]>;
  addTransformMetadata(entry: TransformEntry): void;
}

let loaded: { storage: Storage | undefined } | undefined;

export function transformerStorage(): Storage | undefined {
  return (loaded ??= { storage: loadStorage() as Storage | undefined }).storage;
}

export function isTwoWay(options: DecoratorOptions = {}): boolean {
  return Boolean(options.toClassOnly) === Boolean(options.toPlainOnly);
}

export function appliesTo(direction: Direction, options: DecoratorOptions = {}): boolean {
  return isTwoWay(options) || options[`${direction}Only`] === true;
}

const isUsersOwn = (entry: TransformEntry): boolean => entry.carried === undefined;

export function* transformerFields(owner: Class): Iterable<Claim> {
  const storage = transformerStorage();
  if (storage === undefined) return;
  for (const [name, entry] of storage._typeMetadatas.get(owner) ?? []) {
    if (name !== undefined)
      yield { name, ofTransformer: true, type: () => targetOfType(entry, name) };
  }
  for (const [name, { options }] of storage._exposeMetadatas.get(owner) ?? []) {
    if (name === undefined) continue;
    yield {
      name,
      ofTransformer: true,
      exposed: appliesTo('toPlain', options),
      exposedPlainly: Object.keys(options ?? {}).length === 0,
      isLimited:
        appliesTo('toPlain', options) &&
        Boolean(options?.groups?.length || options?.until || options?.since),
      alias: appliesTo('toClass', options) ? options?.name : undefined,
      groups: isTwoWay(options) ? options?.groups : undefined,
    };
  }
  for (const [name, { options }] of storage._excludeMetadatas.get(owner) ?? []) {
    if (name === undefined) continue;
    const excluded = appliesTo('toPlain', options);
    const fromInput = excluded ? 'also' : 'only';
    const excludedFromInput = appliesTo('toClass', options) ? fromInput : undefined;
    yield { name, ofTransformer: true, excluded, excludedFromInput };
  }
  for (const entries of storage._transformMetadatas.get(owner)?.values() ?? []) {
    if (!entries.some(isUsersOwn)) continue;
    const own = entries.filter(isUsersOwn);
    yield {
      name: own[0].propertyName,
      ofTransformer: true,
      transformsInput: own.some(({ options }) => appliesTo('toClass', options)),
      transformsOutput: own.some(({ options }) => appliesTo('toPlain', options)),
    };
  }
}

/** All of class-transformer's decorators on one field, inherited ones included. */
export interface FieldDecorators {
  /** The options of each, the nearest class first. */
  readonly exposes: readonly DecoratorOptions[];
  readonly excludes: readonly DecoratorOptions[];
  /** In the order in which class-transformer runs them: base classes first, then from the top down. */
  readonly transforms: readonly TransformEntry[];
  readonly type: TypeEntry | undefined;
}

export function decoratorsOf(type: Class, name: string): FieldDecorators {
  const storage = transformerStorage();
  const owners = ancestry(type);
  const find = <Entry>(table: Table<Entry> | undefined): Entry[] =>
    owners.map((owner) => table?.get(owner)?.get(name)).filter((entry) => entry !== undefined);
  return {
    exposes: find(storage?._exposeMetadatas).map(({ options }) => options ?? {}),
    excludes: find(storage?._excludeMetadatas).map(({ options }) => options ?? {}),
    transforms: find(storage?._transformMetadatas).flat().filter(isUsersOwn).reverse(),
    type: find(storage?._typeMetadatas).at(0),
  };
}

/** What `@Exclude()` or `@Expose()` on this very class says. */
export function strategyOf(type: Class): 'excludeAll' | 'exposeAll' | undefined {
  const storage = transformerStorage();
  if (storage?._excludeMetadatas.get(type)?.has(undefined)) return 'excludeAll';
  return storage?._exposeMetadatas.get(type)?.has(undefined) ? 'exposeAll' : undefined;
}

/** class-transformer does not inherit a class's `@Exclude()` or `@Expose()`, so a stand-in needs its own. */
export function copyStrategy(from: Class, to: Class): void {
  const storage = transformerStorage();
  for (const table of storage ? [storage._excludeMetadatas, storage._exposeMetadatas] : []) {
    const entry = table.get(from)?.get(undefined);
    if (entry !== undefined) table.set(to, new Map([[undefined, entry]]));
  }
}

/** Whether class-transformer, with these options, takes a key that has no `@Expose`. */
export function takesUnexposed(
  type: Class,
  key: string,
  options: ClassTransformerOptions = {},
): boolean {
  return (
    !options.excludeExtraneousValues &&
    (strategyOf(type) ?? options.strategy) !== 'excludeAll' &&
    !options.excludePrefixes?.some((prefix) => key.startsWith(prefix))
  );
}

/** What the nearest class of its chain says that has `@Exclude()` or `@Expose()`. */
export function inheritedStrategyOf(type: Class): 'excludeAll' | 'exposeAll' | undefined {
  for (const owner of ancestry(type)) {
    const strategy = strategyOf(owner);
    if (strategy !== undefined) return strategy;
  }
  return undefined;
}
