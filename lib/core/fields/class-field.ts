import { type FieldOptions, NO_OPTIONS } from '../declarations/field-options.js';
import { reflectedType } from '../declarations/reflection.js';
import { isModelClass } from '../declarations/target-kinds.js';
import { originsWith } from '../interop/mapped-types/derivation.js';
import { ancestry, type Class } from '../values/class.js';
import { NONE } from '../values/kinds.js';
import { type Accessor, accessorsOf, findProperty } from '../values/properties.js';
import { type FieldFacts, NO_FACTS } from './field-facts.js';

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
  /** A `PickType` names it. */
  isPicked?: boolean;
  accessor: Accessor | undefined;
  /** The groups of each class of an intersection, which hold beside those in `options`. */
  restrictions: readonly FieldOptions[];
  /** Two classes of an intersection convert or parse it differently. */
  hasRivals: boolean;
  /** The classes that a mapped type took it from. None if a subclass declares it again. */
  originals: readonly Class[];
  /** A subclass of a mapped type declares it, and no original had it for that type to take. */
  isRestated: boolean;
  facts: FieldFacts;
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
    restrictions: NONE,
    hasRivals: false,
    originals: NONE,
    isRestated: false,
    facts: NO_FACTS,
  };
}

function reflectedBehind(type: Class, name: string): unknown {
  return originsWith(ancestry(type).at(-1) ?? type, name)
    .map((origin) => reflectedType(origin, name) ?? reflectedBehind(origin, name))
    .findLast(Boolean);
}

export function reflectedTypeOf({ owner, name, facts }: ClassField): unknown {
  const own = reflectedType(owner, name);
  if (own !== undefined || facts === NO_FACTS) return own;
  // A mapped type is meant to copy it with a validator. A class counts in any case, since it filters the value.
  const original = reflectedBehind(owner, name);
  return facts.sources.includes('validator') || isModelClass(original) || original === Array
    ? original
    : undefined;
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
