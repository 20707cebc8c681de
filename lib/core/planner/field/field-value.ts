import type { FieldOptions } from '../../declarations/field-options.js';
import { asBuiltIn } from '../../declarations/target-kinds.js';
import { type ClassField, reflectedTypeOf } from '../../fields/class-field.js';
import { holdsOwnRows } from '../../interop/orm/entities.js';
import { Problem } from '../../issues/problem.js';
import { type Intent, type ScopeEntry, UNTYPED, type ValueNode } from '../../plan/plan.js';
import type { Pair } from '../mapping/pair.js';
import { reverseNode } from '../reverse/reverse-nodes.js';
import type { SourceField } from '../reverse/source-fields.js';
import { nodeFor, type NodeRequest } from '../target/build-node.js';
import type { TransformerTerms } from '../transformer/transformer-terms.js';
import type { FieldContext } from './field-context.js';

interface ValueRequest {
  readonly name: string;
  readonly field?: ClassField;
  readonly target: unknown;
  /** The DTO's field that the value comes from, in a reverse mapping. */
  readonly behind: SourceField | undefined;
  readonly options: FieldOptions;
  readonly scope: readonly ScopeEntry[];
  readonly terms?: TransformerTerms;
  /** The class that the value's objects stand for. */
  readonly from?: NodeRequest['from'];
  /** The value's objects only name rows, whatever the mapping's direction. */
  readonly isReference?: boolean;
}

/** `back` holds for a nested object only where the source's field shows that it is a DTO too. */
function intentInside({ node: { intent }, origin }: Pair): Intent {
  if (intent !== 'back') return intent;
  return origin === 'copy' ? 'map' : 'update';
}

/** The node that a field's value goes through. */
export function fieldValue(context: FieldContext, request: ValueRequest): ValueNode {
  const { planning, pair } = context;
  const { name, field, target, behind, options, scope, terms, from } = request;
  const isReverse = pair.reverse?.isReverse === true;
  const isToEntity = isReverse && pair.node.intent !== 'send' && pair.node.intent !== 'respond';
  const isRelated = isToEntity || pair.node.intent === 'update' || request.isReference;
  const isPart = isRelated && field !== undefined && holdsOwnRows(field.owner, field.name);
  const inside: NodeRequest = {
    intent: intentInside(pair),
    from,
    mapId: options.mapId,
    scope,
    transformer: terms ? terms.modeInside : pair.node.transformer,
    converters: pair.rules.converters,
    role: isPart ? 'part' : isRelated ? 'relation' : undefined,
    report: (problem) => context.report(name, problem),
  };
  const isConverted = options.convert !== undefined || behind?.convertBack !== undefined;
  if (
    behind?.target !== undefined &&
    !(behind.target instanceof Problem) &&
    (isReverse || asBuiltIn(behind.target)?.kind === 'enum') &&
    !isConverted
  ) {
    const entity = { target, reflected: field && reflectedTypeOf(field) };
    return reverseNode(planning, behind.target, entity, inside);
  }
  return (
    terms?.value(target, inside, options) ??
    (target === undefined ? UNTYPED : nodeFor(planning, target, inside))
  );
}
