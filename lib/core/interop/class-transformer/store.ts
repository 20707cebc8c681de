import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import type { Class } from '../../values/class.js';
import { isObject } from '../../values/kinds.js';
import { unreadableStore, watching } from '../probing.js';
import { loadPackage, loadStorage } from './load-class-transformer.cjs';
import type { TypeEntry } from './transformer-types.js';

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
  /** On an entry that changes nothing, and only says which class a mapped type copied it from. */
  carrierOf?: Class;
}

/** An entry under `undefined` is about the class as a whole. */
export type Table<Entry> = Map<Class, Map<string | undefined, Entry>>;

export interface TransformerStore {
  readonly types: Table<TypeEntry>;
  readonly exposes: Table<{ options?: DecoratorOptions }>;
  readonly excludes: Table<{ options?: DecoratorOptions }>;
  readonly transforms: Table<TransformEntry[]>;
}

type Decorators = Record<
  'Type' | 'Expose' | 'Exclude' | 'Transform',
  (given?: unknown) => (prototype: object, name: string) => void
>;

const FIX =
  'Use class-transformer 0.5, and in a bundle treat it as you do nestjs-mapto: both external, or neither.';

function isNotInstalled(error: unknown): boolean {
  return isObject(error) && String(error.code).endsWith('MODULE_NOT_FOUND');
}

/** Undefined if the package is not installed. Any other failure is an error. */
function exportsOf(loaded: ReturnType<typeof loadPackage>, specifier: string): unknown {
  if ('exports' in loaded) return loaded.exports;
  if (isNotInstalled(loaded.error)) return undefined;
  try {
    // An ESM bundle has no `require` for the packages that it leaves outside.
    return createRequire(resolve(process.argv[1] ?? 'main.js'))(specifier);
  } catch (error) {
    if (isNotInstalled(error)) return undefined;
    throw unreadableStore('class-transformer', FIX, error);
  }
}

type Storage = Partial<Record<string, Table<never>>>;

let storage: { readonly found: Storage | undefined } | undefined;

/** The store of the CommonJS build, which is the application's too unless a bundler has picked another. */
function commonJsStorage(): Storage | undefined {
  storage ??= {
    found: (
      exportsOf(loadStorage(), 'class-transformer/cjs/storage.js') as
        { defaultMetadataStorage?: Storage } | undefined
    )?.defaultMetadataStorage,
  };
  return storage.found;
}

/** Decorates a class, and sees which table that goes into. */
function tableOf<Entry>(
  likelyKey: string,
  decorator: (prototype: object, name: string) => void,
): Table<Entry> {
  const isWrittenTo = (table: Table<Entry> | undefined, probe: Class): boolean =>
    table?.get?.(probe)?.has?.('probe') === true && table.delete(probe);
  class First {}
  class Second {}
  decorator(First.prototype, 'probe');
  const likely = commonJsStorage()?.[likelyKey] as Table<Entry> | undefined;
  if (likely && isWrittenTo(likely, First)) return likely;
  const seen: Table<Entry>[] = [];
  watching(
    Map.prototype,
    'set',
    (set) =>
      function (this: Table<Entry>, key, value) {
        if (key === Second) seen.push(this);
        return set.call(this, key, value);
      },
    () => decorator(Second.prototype, 'probe'),
  );
  const table = seen.find(
    (candidate) => isWrittenTo(candidate, Second) && isWrittenTo(candidate, First),
  );
  if (table === undefined) throw unreadableStore('class-transformer', FIX);
  return table;
}

/** The application's own copy of the package, if it has one. */
export function loadTransformer(): unknown {
  return exportsOf(loadPackage(), 'class-transformer');
}

function findStore(): TransformerStore | undefined {
  const library = loadTransformer() as Decorators | undefined;
  if (library === undefined) return undefined;
  if (typeof library.Expose !== 'function') throw unreadableStore('class-transformer', FIX);
  // Without reflect-metadata `@Type` throws, so the application has used none.
  const hasTypes = 'getMetadata' in Reflect;
  return {
    types: hasTypes ? tableOf('_typeMetadatas', library.Type()) : new Map(),
    exposes: tableOf('_exposeMetadatas', library.Expose()),
    excludes: tableOf('_excludeMetadatas', library.Exclude()),
    transforms: tableOf(
      '_transformMetadatas',
      library.Transform(() => undefined),
    ),
  };
}

let found: { store: TransformerStore | undefined; hasTypes: boolean } | undefined;

/** What the application's own copy of class-transformer writes to. Undefined if it has none. */
export function transformerStore(): TransformerStore | undefined {
  if (found === undefined || (!found.hasTypes && 'getMetadata' in Reflect))
    found = { store: findStore(), hasTypes: 'getMetadata' in Reflect };
  return found.store;
}

/** The transforms as Nest's mapped types see them. In a bundle that may be another table than the application's. */
export function copiedTransforms(): Table<TransformEntry[]> | undefined {
  return commonJsStorage()?.['_transformMetadatas'];
}
