import type { Claim } from '../../declarations/claim.js';
import { entityMembers } from '../../interop/orm/entities.js';
import { ancestry, type Class } from '../../values/class.js';
import { partsOf } from './fact-parts.js';
import type { ClassFacts, FieldFact } from './facts.js';
import { targetFor } from './recorded-targets.js';
import { classOfFact, ownFacts } from './store.js';
import { unknownTypeOf } from './unknown-type.js';

/** Each field with the facts of the nearest class that has it, those of base classes first. */
function factsByField(type: Class): Map<string, [FieldFact, ClassFacts]> {
  const found = new Map<string, [FieldFact, ClassFacts]>();
  for (const owner of ancestry(type).reverse()) {
    const facts = ownFacts(owner);
    // An entity is written as its ORM describes it, whether or not a DTO happens to mention it.
    if (facts?.fields === undefined || (!facts.inDtoFile && entityMembers(owner).size > 0))
      continue;
    for (const field of facts.fields) found.set(field.name, [field, facts]);
  }
  return found;
}

/** What the compiler plugin recorded about the fields of a class, the inherited ones included. */
export function recordedFields(type: Class): Claim[] {
  return Array.from(factsByField(type).values(), ([field, facts]) => ({
    name: field.name,
    type: (isDto) => targetFor(field.type, facts.objects ?? {}, isDto),
    optional: field.optional,
    nullable: field.nullable,
    neverSet: field.type.kind === 'never',
    unknownType: unknownTypeOf(field, facts),
    remarkOnly: field.accessor,
  }));
}

/** The classes that mapped types took its fields from. Their mappings' rules hold for it too. */
export function recordedOrigins(type: Class): Class[] {
  return ancestry(type)
    .flatMap((owner) => ownFacts(owner)?.origins ?? [])
    .flatMap((id) => classOfFact({ id, isPrebuilt: /\.d\.[cm]?ts#/.test(id) }) ?? [])
    .flatMap((origin) => [origin, ...recordedOrigins(origin)]);
}

/** For each list, Set or dictionary in the field, from the outermost in: whether it may hold null. */
export function nullItemsByDepth(type: Class, name: string): boolean[] {
  const [field] = factsByField(type).get(name) ?? [];
  return (field ? partsOf(field.type) : []).flatMap((part) =>
    'item' in part ? part.holdsNull === true : [],
  );
}
