import { nameOf } from '../../core/door/helpers.js';
import type { ValueNode } from '../../core/door/plan-reader.js';
import type { MappingIssue } from '../../core/index.js';
import type { Models } from './assign-models.js';
import { hidesItsJson, type Property } from './describe-view.js';
import { ANY, type Schema } from './schema.js';
import { keepsOwnType } from './user-properties.js';
import type { View } from './views.js';

function isUntyped(node: ValueNode): boolean {
  if (node.kind === 'transformed') return isUntyped(node.declared);
  return 'item' in node ? isUntyped(node.item) : node.kind === 'untyped';
}

function holdsAnything(schema: Schema): boolean {
  const item = schema.items ?? schema.additionalProperties;
  return typeof item === 'object' ? holdsAnything(item) : schema === ANY;
}

function isUndocumented({ field, schema, user }: Property): boolean {
  return (
    holdsAnything(schema) &&
    !keepsOwnType(user, schema) &&
    field.plans.some(([{ value }]) => isUntyped(value)) &&
    !field.declared.facts.schema?.unknownType
  );
}

/** One warning for all the fields that the document says nothing about. */
export function findUndocumented({ drafts }: Models): MappingIssue | undefined {
  const namesOf = (counts: (property: Property, view: View) => boolean): string => {
    const names = [...drafts].flatMap(([view, properties]) =>
      properties
        .filter((property) => counts(property, view))
        .map(({ field }) => `${nameOf(view.type)}.${field.name}`),
    );
    return [...new Set(names)].join(', ');
  };
  const isComputed = ({ field, schema, user }: Property, view: View): boolean =>
    schema === ANY && hidesItsJson(view, field, user);
  const computed = namesOf(isComputed);
  const untyped = namesOf(
    (property, view) => isUndocumented(property) && !isComputed(property, view),
  );
  const message = [
    untyped &&
      `These fields have no known type, and are documented as any value: ${untyped}. Name each one's type, as in @MapField(() => String).`,
    computed &&
      `A @Transform or \`parse\` may give these fields any JSON, and so does the document: ${computed}. Name the type of each one's JSON, as in @ApiProperty({ type: String }).`,
  ]
    .filter(Boolean)
    .join(' ');
  return message === '' ? undefined : { path: 'OpenAPI', code: 'undocumented_field', message };
}
