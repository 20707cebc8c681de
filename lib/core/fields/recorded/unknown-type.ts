import { Problem } from '../../issues/problem.js';
import type { ClassFacts, FieldFact, TypeFact, UnsupportedReason } from './facts.js';
import { partsOf } from './recorded-targets.js';
import { recordedClass } from './store.js';

const GIVE_A_TARGET =
  'Give the field a target: @MapField(() => SomeDto), or @MapField(() => Json) for free-form data.';

const EXPLANATIONS: Record<UnsupportedReason, string> = {
  any: `says nothing of what may be sent. ${GIVE_A_TARGET}`,
  'type parameter':
    'is a type parameter. Fill it in with genericOf(), or with a subclass in a DTO file.',
  'mixed union': `is a union with no tag: a field that has a different literal in each member. ${GIVE_A_TARGET}`,
  'mixed scalars':
    'allows values of several types, so none is converted. Narrow the type, or give the field the one to send, as in @MapField(() => String).',
  'library class':
    'is a class from another package or from inside a function. Give the field a target: @MapField(() => SomeDto), or @MapField(() => String) for a decimal, an id or bytes.',
  'outside DTO files': `is not declared in a DTO file, so it may be a whole database row. Move it to one. ${GIVE_A_TARGET.replace('Give', 'Or give')}`,
  'part of a class':
    "is made from a class's fields, and would lose their decorators and rules. Use a class that extends a mapped type such as PickType().",
  'too large': `is nested too deeply or has too many parts. Use DTO classes for its parts.`,
  other: `has no matching target. ${GIVE_A_TARGET}`,
};

function explain(part: TypeFact): string | undefined {
  if (part.kind === 'unsupported') return `\`${part.text}\` ${EXPLANATIONS[part.reason]}`;
  if (part.kind !== 'class') return undefined;
  const name = part.id.slice(part.id.lastIndexOf('#') + 1);
  if (!part.inDtoFile)
    return `\`${name}\` is not in a DTO file and has no @MapField or mapping, so it may be an entity. Type the field as a DTO, or give it one: @MapField(() => SomeDto).`;
  return recordedClass(part.id) === undefined
    ? `\`${name}\` has not been loaded. Export it, and import its file before the app starts.`
    : undefined;
}

/** What to say if the field ends up with no target. */
export function unknownTypeOf(field: FieldFact, { objects = {} }: ClassFacts): Problem | undefined {
  if (field.location === undefined) return undefined;
  const explanation = partsOf(field.type)
    .map((part) => explain((part.kind === 'object' && objects[part.key].base) || part))
    .find((text) => text !== undefined);
  return explanation === undefined
    ? undefined
    : new Problem('unsupported_type', `The type ${explanation} (${field.location})`);
}
