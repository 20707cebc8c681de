import type { Claim } from '../declarations/claim.js';
import { type FieldDeclaration, ownDeclarations } from '../declarations/field-declarations.js';
import { ancestry, type Class, extendsClass } from '../values/class.js';
import { type TransformEntry, transformerStorage } from './class-transformer/decorators.js';

// Mapped types such as `PickType` keep no link to the original class, but they copy class-transformer's
// transform entries. So each declaration rides along in one that changes nothing.

const decoratedNames = new Set<string>();
const MAPPED_TYPE_NAME = /^(?:Pick|Omit|Partial|Intersection)+(.+)$/;

interface Carrier extends TransformEntry {
  /** The mapped types that have copied the entry, innermost first. */
  copiedBy?: readonly Class[];
}

/**
 * A field's transform entries. Mapped types copy them with `map`, which is the only moment at
 * which `PickType(PartialType(Dto))` can be told from `PickType(Dto)`.
 */
class TracedEntries extends Array<Carrier> {
  override map<T>(copy: (entry: Carrier, index: number, all: Carrier[]) => T): T[] {
    const copies = super.map(copy);
    for (const [index, entry] of (copies as (Carrier | undefined)[]).entries()) {
      if (entry?.carried !== undefined && entry.target !== this[index].target)
        entry.copiedBy = [...(entry.copiedBy ?? []), entry.target];
    }
    return copies;
  }
}

export function isPartialType(type: Class): boolean {
  return /^(?:Deep)?Partial/.test(type.name) && Object.getPrototypeOf(type) === Function.prototype;
}

export function carryThroughMappedTypes(declaration: FieldDeclaration): void {
  const storage = transformerStorage();
  if (storage === undefined) decoratedNames.add(declaration.owner.name);
  storage?.addTransformMetadata({
    target: declaration.owner,
    propertyName: declaration.name,
    transformFn: ({ value }) => value,
    options: {},
    carried: declaration,
  });
  const fields = storage?._transformMetadatas.get(declaration.owner);
  fields?.set(declaration.name, TracedEntries.from(fields.get(declaration.name) ?? []));
}

/** The declarations that a mapped type took from other classes, those of base classes first. */
export function carriedDeclarations(type: Class): FieldDeclaration[] {
  const carried: FieldDeclaration[] = [];
  if (ownDeclarations(type) !== undefined) return carried;
  for (const entries of transformerStorage()?._transformMetadatas.get(type)?.values() ?? []) {
    const declarations = entries.flatMap((entry) => (entry.carried as FieldDeclaration) ?? []);
    carried.push(...declarations.sort((a, b) => (extendsClass(a.owner, b.owner) ? 1 : -1)));
  }
  return carried;
}

/** Whether the class looks like a mapped type whose declarations had nothing to carry them. */
export function lostItsDeclarations(type: Class): boolean {
  if (transformerStorage() !== undefined || decoratedNames.size === 0) return false;
  const root = ancestry(type).at(-1);
  const rest = root && !ownDeclarations(root) ? MAPPED_TYPE_NAME.exec(root.name)?.[1] : undefined;
  if (rest === undefined) return false;
  return (
    /ClassType|TypeClass/.test(rest) || [...decoratedNames].some((name) => rest.includes(name))
  );
}

function isLifted({ carried, copiedBy = [], target }: Carrier): boolean {
  const isCopy = carried !== undefined && (carried as FieldDeclaration).owner !== target;
  return isCopy && [...copiedBy, target].some(isPartialType);
}

/** What the mapped types that built this very class say about its fields. */
export function mappedTypeFields(owner: Class): Claim[] {
  const remark = (name: string, liftsRequired: boolean): Claim => ({
    name,
    liftsRequired,
    remarkOnly: true,
  });
  const own = ownDeclarations(owner);
  if (own !== undefined) {
    // A subclass of a mapped type may require a field again.
    return [...own.values()]
      .filter(({ name, options }) => options.required && isLiftedInBase(owner, name))
      .map(({ name }) => remark(name, false));
  }
  const fields = transformerStorage()?._transformMetadatas.get(owner)?.values() ?? [];
  return [...fields].flatMap((entries) => {
    const carriers = entries.filter(({ carried }) => carried !== undefined);
    const isRequired = (entry: Carrier): boolean =>
      !isLifted(entry) && (entry.carried as FieldDeclaration).options.required === true;
    return carriers.some(isLifted) && !carriers.some(isRequired)
      ? [remark(carriers[0].propertyName, true)]
      : [];
  });
}

function isLiftedInBase(type: Class, name: string): boolean {
  return ancestry(type)
    .slice(1)
    .some((base) => transformerStorage()?._transformMetadatas.get(base)?.get(name)?.some(isLifted));
}
