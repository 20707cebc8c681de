import { ancestry, type Class, extendsClass } from '../../values/class.js';
import { type FieldDeclaration, ownDeclarations } from '../declarations.js';
import { transformerStorage } from './class-transformer.js';
import type { ForeignField } from './foreign-field.js';

// `PickType` and its kin keep no link to the original class, but they copy class-transformer's
// transform entries. So each declaration rides along in one that changes nothing.

const decoratedNames = new Set<string>();
const MAPPED_TYPE_NAME = /^(?:Pick|Omit|Partial|Intersection)+(.+)$/;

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

/** What the mapped types that built this very class say about its fields. */
export function mappedTypeFields(_owner: Class): ForeignField[] {
  return [];
}
