import type { Claim } from '../declarations/claim.js';
import { type FieldOptions, NO_OPTIONS } from '../declarations/field-options.js';
import { reflectedType } from '../declarations/reflection.js';
import type { Class } from '../values/class.js';
import { NONE } from '../values/kinds.js';
import { type Accessor, accessorsOf, findProperty } from '../values/properties.js';

/** All that decorators, reflection and a sample instance say about one field. */
export interface ClassField {
  readonly name: string;
  /** The class that holds its reflected type: the original, for a field of a mapped type. */
  owner: Class;
  options: FieldOptions;
  aliases: readonly string[];
  decorated: boolean;
  ignored: boolean;
  hasInitialValue: boolean;
  /** It is exposed, and a new instance holds a function there. */
  holdsMethod?: boolean;
  accessor: Accessor | undefined;
  /** What other libraries say, the strongest claim first. */
  foreign: readonly Claim[];
}

export function bareField(
  owner: Class,
  name: string,
  accessors: ReadonlyMap<string, Accessor> = accessorsOf(owner.prototype),
): ClassField {
  return {
    name,
    owner,
    options: NO_OPTIONS,
    aliases: NONE,
    decorated: false,
    ignored: false,
    hasInitialValue: false,
    accessor: accessors.get(name),
    foreign: NONE,
  };
}

export function reflectedTypeOf(field: ClassField): unknown {
  return reflectedType(field.owner, field.name);
}

export function foreignSays({ foreign }: ClassField, claim: keyof Claim): boolean {
  // Start-up asks this many times for each field, so it makes no closure.
  for (let index = 0; index < foreign.length; index++) if (foreign[index][claim]) return true;
  return false;
}

export function isMethod({ owner, name, holdsMethod }: ClassField): boolean {
  if (holdsMethod) return true;
  return (
    name in owner.prototype &&
    name !== 'constructor' &&
    typeof findProperty(owner.prototype, name)?.value === 'function'
  );
}

export function isGetterOnly(field: ClassField): boolean {
  return field.accessor !== undefined && !field.accessor.writable;
}
