import { type FieldDeclaration, ownDeclarations } from '../declarations/field-declarations.js';
import { type FieldOptions, NO_OPTIONS } from '../declarations/field-options.js';
import { holdsJson } from '../declarations/target-kinds.js';
import { derivationOf } from '../interop/mapped-types/derivation.js';
import { schemaClaims } from '../interop/schemas/schema-classes.js';
import { ancestry, type Class } from '../values/class.js';
import { isThenable, NONE } from '../values/kinds.js';

/** What this library's decorators say about a field, over all the classes that it came through. */
export interface Declared extends FieldDeclaration {
  /** The groups of each class of an intersection. All of them hold. */
  readonly restrictions: readonly FieldOptions[];
  /** Two classes of an intersection convert or parse it differently. */
  readonly hasRivals: boolean;
}

type Extendable = { -readonly [Key in Exclude<keyof Declared, 'name' | 'owner'>]: Declared[Key] };

/** Adds a nearer declaration to what is known of the field. */
export function extendDeclared<Known extends Extendable>(
  known: Known,
  own: FieldDeclaration & Partial<Declared>,
): Known {
  const { options } = own;
  known.options = known.options === NO_OPTIONS ? options : { ...known.options, ...options };
  if (own.aliases.length > 0) known.aliases = own.aliases;
  // A subclass that declares the field again does not bring an ignored one back.
  known.ignored ||= own.ignored;
  if (own.restrictions?.length) known.restrictions = [...known.restrictions, ...own.restrictions];
  known.hasRivals =
    own.hasRivals || (known.hasRivals && (options.convert ?? options.parse) === undefined);
  return known;
}

/** The options of two unrelated declarations of one field. The later wins, but never by widening who sees or writes it. */
export function intersectOptions(earlier: FieldOptions, later: FieldOptions): FieldOptions {
  const both: { -readonly [Name in keyof FieldOptions]: FieldOptions[Name] } = {
    ...earlier,
    ...Object.fromEntries(Object.entries(later).filter(([, value]) => value !== undefined)),
  };
  for (const flag of ['readOnly', 'writeOnly', 'required', 'oneWay'] as const)
    if (earlier[flag]) both[flag] = true;
  if (earlier.needs && later.needs) both.needs = [...earlier.needs, ...later.needs];
  const [first, second] = [earlier.when, later.when];
  if (first && second && first !== second) {
    both.when = (source, context) => {
      const answer = first(source, context);
      // A promise is passed on, to be refused as it would be alone.
      return !answer || isThenable(answer) ? answer : second(source, context);
    };
  }
  const [earlierType, laterType] = [earlier.type, later.type];
  if (typeof earlierType === 'function' && typeof laterType === 'function')
    both.type = () => (holdsJson(laterType()) ? earlierType() : laterType());
  return both;
}

export function areRivals(earlier: FieldOptions, later: FieldOptions): boolean {
  return (['convert', 'parse'] as const).some(
    (name) => earlier[name] && later[name] && earlier[name] !== later[name],
  );
}

function intersect(earlier: Declared, later: Declared): Declared {
  const limits = [earlier, later].flatMap(({ options: { groups } }) => (groups ? { groups } : []));
  const both = extendDeclared({ ...earlier, owner: later.owner }, later);
  return {
    ...both,
    options: intersectOptions(earlier.options, later.options),
    restrictions: [...both.restrictions, ...limits],
    hasRivals: earlier.hasRivals || later.hasRivals || areRivals(earlier.options, later.options),
  };
}

const UNDECLARED: Extendable = {
  options: NO_OPTIONS,
  aliases: NONE,
  ignored: false,
  restrictions: NONE,
  hasRivals: false,
};

function declaredByChain(type: Class): Map<string, Declared> {
  const all = new Map<string, Declared>();
  for (const owner of ancestry(type).reverse()) {
    // A schema declares its fields when it is first read.
    schemaClaims(owner);
    for (const own of declaredBy(owner))
      all.set(
        own.name,
        extendDeclared(
          { ...UNDECLARED, ...all.get(own.name), name: own.name, owner: own.owner },
          own,
        ),
      );
  }
  return all;
}

/** The declarations of this very class, after those that it took from its originals as a mapped type. */
export function declaredBy(owner: Class): Iterable<FieldDeclaration & Partial<Declared>> {
  const own = ownDeclarations(owner)?.values() ?? NONE;
  const origins = derivationOf(owner)?.origins;
  if (origins === undefined) return own;
  const taken = new Map<string, Declared>();
  for (const { type, keeps } of origins) {
    for (const [name, later] of declaredByChain(type)) {
      const earlier = taken.get(name);
      if (keeps(name)) taken.set(name, earlier ? intersect(earlier, later) : later);
    }
  }
  return [...taken.values(), ...own];
}
