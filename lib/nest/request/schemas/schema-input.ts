import type { SchemaField } from '../../../core/door/declarations.js';
import type { ValueNode } from '../../../core/door/plan-reader.js';
import type { RequestField } from '../../routes/request-fields.js';
import type { RequestPlans, Spelling } from '../request-plans.js';
import type { RequestScope } from '../request-scope.js';
import { type Site, Walker } from '../walker.js';

/** What the field is given. A plan tells what a schema's transform makes of that. */
export function inputNodeOf(
  plans: RequestPlans,
  { facts: { schema } }: RequestField,
  declared: ValueNode,
): ValueNode {
  if (!schema?.transforms || schema.inputTarget === undefined) return declared;
  return plans.reader.resolve(schema.inputTarget, 'request').node;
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
export class SchemaInput extends Walker {
  constructor(
    private readonly scope: RequestScope,
    spelling: Spelling,
    private isText: boolean,
  ) {
    super(scope.plans, spelling);
  }

  override value(node: ValueNode, value: unknown, site: Site): unknown {
    if (node.kind === 'enum' && this.isText)
      return node.members.find(([, member]) => String(member) === value)?.[1] ?? value;
    if (node.kind !== 'scalar') return this.inside(node, value, site, undefined);
    const isCarriedAsText =
      node.type === 'date' || (this.isText && (node.type === 'number' || node.type === 'boolean'));
    const converts = node.type === 'bigint' || (isCarriedAsText && typeof value === 'string');
    return (converts ? this.scope.convertIfPossible(value, node.target) : value) ?? value;
  }

  protected override field(
    field: RequestField,
    declared: ValueNode,
    value: unknown,
    site: Site,
  ): unknown {
    const { isText, plans } = this;
    const {
      facts: { schema },
      plan: { sentAs },
    } = field;
    if (schema === undefined) return value;
    const input = inputNodeOf(plans, field, declared);
    const takesBlank =
      input.kind === 'untyped' ||
      input.kind === 'json' ||
      (input.kind === 'scalar' && input.type === 'string');
    // An empty input of a form is how a client leaves a number out.
    if (isText && value === '' && !takesBlank) return schema.nullable ? null : undefined;
    const isOpen = isText && (input.kind === 'untyped' || input.kind === 'either');
    this.isText = sentAs === undefined ? isText : sentAs === 'commas';
    const result = this.value((isOpen && nodeInUnion(plans, schema, value)) || input, value, site);
    this.isText = isText;
    return result;
  }
}
