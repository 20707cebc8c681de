import { type SchemaField, schemaOf } from '../../core/door/declarations.js';
import type { FieldPlan, ObjectPlan, ValueNode } from '../../core/door/plan-reader.js';
import type { RequestMapping } from '../routes/request-metadata.js';
import { valueFor, withValue } from './parameter-value.js';
import { mapItems, type RequestPlans, type Spelling } from './request-plans.js';
import type { RequestScope } from './request-scope.js';

export function schemaFieldOf(
  plans: RequestPlans,
  plan: ObjectPlan,
  field: FieldPlan,
): SchemaField | undefined {
  return plans.classField(plan, field).facts.schema;
}

/** What the field is given. A plan tells what a schema's transform makes of that. */
export function inputNodeOf(plans: RequestPlans, plan: ObjectPlan, field: FieldPlan): ValueNode {
  const described = schemaFieldOf(plans, plan, field);
  if (!described?.transforms || described.inputTarget === undefined) return field.value;
  return plans.reader.resolve(described.inputTarget, 'request').node;
}

/** For text in a union such as `number | 'all'`: the type to convert it to, unless it may stay text. */
function nodeInUnion(
  plans: RequestPlans,
  { shape }: SchemaField,
  text: unknown,
): ValueNode | undefined {
  const variants = shape.input?.variants ?? [];
  const has = (...types: string[]): boolean => variants.some(({ type }) => types.includes(type));
  if (variants.some(({ type, values }) => type === 'string' && (values?.includes(text) ?? true)))
    return undefined;
  const isTruth = has('boolean') && (text === 'true' || text === 'false');
  const target = has('number', 'integer') && !isTruth ? Number : has('boolean') && Boolean;
  return target ? plans.reader.resolve(target, 'request').node : undefined;
}

/**
 * Converts what the request's format cannot carry: dates and bigints, and in text also numbers and
 * booleans. A value that does not convert is left for the schema to judge.
 */
export function convertForSchema(
  scope: RequestScope,
  root: ValueNode,
  given: unknown,
  spelling: Spelling,
  isText: boolean,
): unknown {
  const { plans } = scope;

  const convertLeaf = (node: ValueNode, value: unknown): unknown => {
    if (node.kind === 'enum' && isText)
      return node.members.find(([, member]) => String(member) === value)?.[1] ?? value;
    if (node.kind !== 'scalar') return value;
    const isCarriedAsText =
      node.type === 'date' || (isText && (node.type === 'number' || node.type === 'boolean'));
    const converts = node.type === 'bigint' || (isCarriedAsText && typeof value === 'string');
    return (converts ? scope.convertIfPossible(value, node.target) : value) ?? value;
  };

  const convert = (node: ValueNode, data: unknown): unknown => {
    const items = mapItems(node, data, convert);
    if (items !== undefined) return items.value;
    return plans.mapFields(node, convertLeaf(node, data), spelling, (field, value, plan) => {
      const described = schemaFieldOf(plans, plan, field);
      if (described === undefined) return value;
      const input = inputNodeOf(plans, plan, field);
      const takesBlank =
        input.kind === 'untyped' ||
        input.kind === 'json' ||
        (input.kind === 'scalar' && input.type === 'string');
      // An empty input of a form is how a client leaves a number out.
      if (isText && value === '' && !takesBlank) return described.nullable ? null : undefined;
      return convert(
        isText && input.kind === 'untyped'
          ? (nodeInUnion(plans, described, value) ?? input)
          : input,
        value,
      );
    });
  };
  return convert(root, given);
}

/** The same for a parameter whose own class has a schema, as a pipe may be about to run that. */
export function toSchemaInput(
  scope: RequestScope,
  mapping: RequestMapping,
  part: unknown,
  isText: boolean,
): unknown {
  if (schemaOf(mapping.dto) === undefined) return part;
  const given = valueFor(mapping, part);
  return withValue(
    mapping,
    part,
    convertForSchema(scope, scope.nodeOf(mapping), given, 'key', isText),
  );
}
