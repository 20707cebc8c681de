import { isSchemaField } from '../../core/door/declarations.js';
import { nameOf } from '../../core/door/helpers.js';
import type { ValueNode } from '../../core/door/plan-reader.js';
import type { MappingIssue } from '../../core/index.js';
import { describeView, type Property } from './describe-view.js';
import { ANY, type Schema } from './schema.js';
import { keepsOwnType } from './user-properties.js';
import type { SchemaContext, View } from './views.js';

function isUntyped(node: ValueNode): boolean {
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
    !field.declared.foreign.some((entry) => isSchemaField(entry) && entry.unknownType)
  );
}

/** One warning for all the fields that the document says nothing about. */
export function findUndocumented(context: SchemaContext): MappingIssue | undefined {
  const namesIn = (view: View): string[] =>
    describeView(view, context)
      .filter(isUndocumented)
      .map(({ field }) => `${nameOf(view.type)}.${field.name}`);
  const names = [...new Set([...context.views.all()].flatMap(namesIn))];
  const message = `These fields have no known type, and are documented as any value: ${names.join(', ')}. Name each one's type, as in @MapField(() => String).`;
  return names.length > 0 ? { path: 'OpenAPI', code: 'undocumented_field', message } : undefined;
}
