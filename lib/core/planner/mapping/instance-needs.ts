import { appliesTo } from '../../interop/class-transformer/decorators.js';
import { strategyOf } from '../../interop/class-transformer/strategy.js';
import {
  containsNode,
  type FieldPlan,
  hasStep,
  isConditional,
  isResponse,
  type ObjectPlan,
} from '../../plan/plan.js';
import { NONE } from '../../values/kinds.js';
import type { Path } from '../../values/path.js';
import type { PlanningContext } from '../planning-context.js';
import type { Pair } from './pair.js';

function replacesOf({ node: { transformer }, destination }: Pair): string | undefined {
  return transformer?.isInside || destination.usesTransformer ? transformer?.replaces : undefined;
}

/** Whether one of the field's output transforms is still to run, and so will be given the DTO. */
function awaitsTransform(pair: Pair, { name, sent, transformsDone, steps }: FieldPlan): boolean {
  const model = pair.subclass ?? pair.destination;
  if (!sent || !model.usesTransformer || pair.node.intent !== 'send') return false;
  const ranOnInput = steps.some(
    (step) => step.kind === 'transform' && step.direction === 'toClass',
  );
  const output = model
    .field(name)
    .facts.transformer.transforms.filter(({ options }) =>
      ranOnInput ? !appliesTo('toClass', options) : appliesTo('toPlain', options),
    );
  return output.length > transformsDone;
}

function isComputed(pair: Pair, field: FieldPlan): boolean {
  const isGetter = field.read.kind === 'none' && field.read.reason === 'getter';
  return (isGetter && field.sent) || awaitsTransform(pair, field);
}

export function needsInstance(pair: Pair, fields: readonly FieldPlan[]): boolean {
  const { node, rules } = pair;
  if (pair.isOutput || node.entry !== undefined || node.type === Object) return false;
  if (rules.construct !== undefined || rules.create !== undefined || rules.after.length > 0)
    return true;
  const keepsInitialValues = replacesOf(pair) === 'plainToInstance';
  return fields.some(
    (field) =>
      isComputed(pair, field) ||
      (field.read.kind !== 'none' && (field.write !== 'assign' || field.holders.length > 0)) ||
      (keepsInitialValues && field.hasInitialValue && isConditional(field)),
  );
}

export function creationOf({
  node,
  rules,
  destination,
  restrictions,
  origin,
}: Pair): ObjectPlan['creation'] {
  if (rules.create !== undefined) return rules.create;
  // `create` is given an entity, and a copy or a request has none.
  const lacksSource =
    restrictions.some(({ create }) => create !== undefined) && !destination.sampled;
  const wantsArguments = destination.constructorError !== undefined;
  return lacksSource || (wantsArguments && isResponse(node.intent) && origin !== 'request')
    ? 'prototype'
    : 'new';
}

export function hiddenAbove({ node, origin }: Pair): readonly string[] {
  if (origin !== 'copy' || node.scope.length === 0) return NONE;
  return node.scope
    .filter(({ path, effect }) => path.length === 1 && (effect === 'ignore' || effect === 'hide'))
    .map(({ path }) => String(path[0]));
}

/**
 * A getter or a transform may read a key that is no field, such as one that the compiler left off
 * the class. It found that key on the application's own instance, or on class-transformer's.
 */
export function copiedKeys(
  pair: Pair,
  fields: readonly FieldPlan[],
  hidden: readonly Path[],
): ReadonlySet<string> | undefined {
  const { node, origin, destination } = pair;
  if (!isResponse(node.intent) || pair.isOutput) return undefined;
  const hiddenKeys = hidden.filter(({ length }) => length === 1).map(([key]) => String(key));
  if (origin === 'copy') {
    const isRead = ({ read }: FieldPlan): boolean =>
      read.kind !== 'none' || read.reason !== 'ignored';
    return new Set([
      ...fields.filter(isRead).map(({ name }) => name),
      ...hiddenKeys,
      ...hiddenAbove(pair),
    ]);
  }
  const replaces = replacesOf(pair);
  const isAllowList =
    node.transformer?.excludeExtraneousValues ||
    (strategyOf(destination.type) ?? node.transformer?.strategy) === 'excludeAll';
  const takesAll = replaces === 'serializer' || (replaces !== undefined && !isAllowList);
  return takesAll && node.intent === 'send' && fields.some((field) => isComputed(pair, field))
    ? new Set([...fields.map(({ name }) => name), ...hiddenKeys])
    : undefined;
}

/** An instance needs no record where a copy by its class alone would send the same. */
export function isRecorded(
  { registry }: PlanningContext,
  pair: Pair,
  fields: readonly FieldPlan[],
): boolean {
  const { node, destination, origin } = pair;
  if (node.entry !== undefined || node.type === Object) return false;
  return (
    isResponse(node.intent) ||
    origin === 'request' ||
    node.scope.length > 0 ||
    node.transformer !== undefined ||
    pair.subclass !== undefined ||
    pair.builder !== undefined ||
    destination.lineage.some((type) =>
      registry.mappingsTo(type).some(({ rules, ignored }) => rules.length + ignored.length > 0),
    ) ||
    fields.some(
      (field) =>
        (field.steps.length > 0 && hasStep(field, 'convert', 'reference')) ||
        field.when.length > 0 ||
        (field.hasInitialValue && isConditional(field)) ||
        (field.value.kind !== 'scalar' && containsNode(field.value, 'chosen')),
    )
  );
}
