import { ancestry, type Class } from '../values/class.js';
import { type FieldOptions, NO_OPTIONS } from './field-options.js';

/** What our decorators said about one field of one class. */
export interface FieldDeclaration {
  readonly owner: Class;
  readonly name: string;
  options: FieldOptions;
  aliases: readonly string[];
  ignored: boolean;
}

// Kept on the class under a shared symbol, so the ESM and CommonJS builds see the same records.
const DECLARATIONS = Symbol.for('nestjs-mapto:fields');

type Declaring = Class & { [DECLARATIONS]?: Map<string, FieldDeclaration> };

export function ownDeclarations(type: Declaring): Map<string, FieldDeclaration> | undefined {
  return Object.hasOwn(type, DECLARATIONS) ? type[DECLARATIONS] : undefined;
}

/** Whether the class, or one that it extends, has `@MapIgnore` on the field. */
export function isIgnoredBy(type: Class, name: string): boolean {
  return ancestry(type).some((owner) => ownDeclarations(owner)?.get(name)?.ignored);
}

export function addDeclaration(owner: Class, name: string): FieldDeclaration {
  const declarations = ownDeclarations(owner) ?? new Map<string, FieldDeclaration>();
  const declaration: FieldDeclaration = {
    owner,
    name,
    options: NO_OPTIONS,
    aliases: [],
    ignored: false,
  };
  Object.defineProperty(owner, DECLARATIONS, { value: declarations.set(name, declaration) });
  return declaration;
}
