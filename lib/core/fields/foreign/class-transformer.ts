import { ancestry, type Class } from '../../values/class.js';
import { isModelClass, scalarTypeOf } from '../target-kinds.js';
import { mapOf, oneOf, setOf, type Target } from '../targets.js';
import type { ForeignField } from './foreign-field.js';
import { loadStorage } from './load-class-transformer.cjs';

interface Options {
  name?: string;
  groups?: string[];
  toClassOnly?: boolean;
  toPlainOnly?: boolean;
  discriminator?: { property: string; subTypes: { name: string; value: Class }[] };
}

export interface TransformEntry {
  target: Class;
  propertyName: string;
  transformFn(params: { value: unknown }): unknown;
  options?: Options;
  /** Set on the entries that only carry our own metadata. */
  carried?: unknown;
}

interface TypeEntry {
  reflectedType: unknown;
  typeFunction?: (help?: unknown) => unknown;
  options?: Options;
}

/** An entry under `undefined` is about the class as a whole. */
type Table<Entry> = Map<Class, Map<string | undefined, Entry>>;

interface Storage {
  _typeMetadatas: Table<TypeEntry>;
  _exposeMetadatas: Table<{ options?: Options }>;
  _excludeMetadatas: Table<{ options?: Options }>;
  _transformMetadatas: Table<TransformEntry[]>;
  addTransformMetadata(entry: TransformEntry): void;
}

let loaded: { storage: Storage | undefined } | undefined;

export function transformerStorage(): Storage | undefined {
  return (loaded ??= { storage: loadStorage() as Storage | undefined }).storage;
}

function typeOf({ reflectedType, typeFunction, options }: TypeEntry, name: string): unknown {
  const { discriminator } = options ?? {};
  const classes = discriminator?.subTypes.map((subType) => [subType.name, subType.value] as const);
  const item = discriminator
    ? oneOf(discriminator.property, Object.fromEntries(classes ?? []))
    : (typeFunction?.({ newObject: {}, object: {}, property: name }) as Target | undefined);
  if (!discriminator && !isModelClass(item) && scalarTypeOf(item) === undefined) return undefined;
  if (reflectedType === Array) return [item];
  if (reflectedType === Set) return setOf(item as Target);
  if (reflectedType === Map) return mapOf(item as Target);
  // `@Type` names the element and leaves the rest to reflection, which says `Object` for a union.
  return reflectedType === Object || reflectedType === undefined ? new OneOrMany(item) : item;
}

/** A target that is known for one value, where the field may also be a list of them. */
export class OneOrMany {
  constructor(readonly item: unknown) {}
}

function appliesTo(direction: 'toClassOnly' | 'toPlainOnly', options: Options = {}): boolean {
  return options[direction] === true || !(options.toClassOnly || options.toPlainOnly);
}

const isUsersOwn = (entry: TransformEntry): boolean => entry.carried === undefined;

export function* transformerFields(owner: Class): Iterable<ForeignField> {
  const storage = transformerStorage();
  if (storage === undefined) return;
  for (const [name, entry] of storage._typeMetadatas.get(owner) ?? []) {
    if (name !== undefined) yield { name, type: () => typeOf(entry, name) };
  }
  for (const [name, { options }] of storage._exposeMetadatas.get(owner) ?? []) {
    if (name === undefined) continue;
    const exposed = appliesTo('toPlainOnly', options);
    const alias = appliesTo('toClassOnly', options) ? options?.name : undefined;
    yield { name, exposed, alias, groups: options?.groups };
  }
  for (const [name, { options }] of storage._excludeMetadatas.get(owner) ?? []) {
    if (name === undefined) continue;
    const excluded = appliesTo('toPlainOnly', options);
    const excludedFromInput = appliesTo('toClassOnly', options)
      ? excluded
        ? 'also'
        : 'only'
      : undefined;
    yield { name, excluded, excludedFromInput, remarkOnly: true };
  }
  for (const entries of storage._transformMetadatas.get(owner)?.values() ?? []) {
    if (!entries.some(isUsersOwn)) continue;
    const own = entries.filter(isUsersOwn);
    yield {
      name: own[0].propertyName,
      transformsInput: own.some(({ options }) => appliesTo('toClassOnly', options)),
      transformsOutput: own.some(({ options }) => appliesTo('toPlainOnly', options)),
      remarkOnly: true,
    };
  }
}

/** Whether the class, or its nearest base that says either, has `@Exclude()` and not `@Expose()`. */
export function excludesByDefault(type: Class): boolean {
  const storage = transformerStorage();
  for (const owner of ancestry(type)) {
    if (storage?._excludeMetadatas.get(owner)?.has(undefined)) return true;
    if (storage?._exposeMetadatas.get(owner)?.has(undefined)) return false;
  }
  return false;
}
