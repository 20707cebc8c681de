import { isModelClass, scalarTypeOf } from '../../declarations/target-kinds.js';
import { Json } from '../../declarations/targets.js';
import { isOfScalars } from '../../fields/claimed-target.js';
import { OneOrMany, type TypeEntry } from '../../interop/class-transformer/transformer-types.js';
import type { UntypedNode } from '../../plan/nodes.js';
import {
  containsNode,
  objectNodesIn,
  type TransformerMode,
  type ValueNode,
} from '../../plan/plan.js';
import type { TypeConverter } from '../../profile/declared-mapping.js';
import { type Class, classOf } from '../../values/class.js';
import { isObject, NONE } from '../../values/kinds.js';
import type { PlanningContext } from '../planning-context.js';
import { dtoByClass, nodeFor, type NodeRequest } from '../target/build-node.js';

const FROM_TIMESTAMP: TypeConverter = {
  from: Number,
  to: Date,
  convert: (time) => new Date(time as number),
};

/** The target of a field that the option `classTransformer` governs, given the one that it would have otherwise. */
export function governedTarget(
  { models }: PlanningContext,
  entry: TypeEntry | undefined,
  declared: unknown,
  reflected: unknown,
): unknown {
  // `@Type(() => Object)` is how that library's users declare free-form data.
  if (
    (declared === undefined || declared === reflected || isOfScalars(declared)) &&
    entry?.typeFunction?.length === 0 &&
    entry.typeFunction() === Object &&
    !entry.options?.discriminator
  )
    return Json;
  const target =
    declared ??
    (isModelClass(reflected) && models.look(reflected).usesTransformer ? reflected : undefined);
  // class-transformer applies a `@Type` to a single value and to each item of a list alike.
  if (entry === undefined) return target;
  return scalarTypeOf(target) === undefined || scalarTypeOf(reflected) !== undefined
    ? target
    : new OneOrMany(target);
}

/** class-transformer chooses the keys of free-form data too, and finds none of them exposed. */
export function omittedPrefixes(mode: TransformerMode | undefined): readonly string[] | undefined {
  return mode?.strategy === 'excludeAll' ? [''] : mode?.excludePrefixes;
}

/**
 * An allow-list may have left out the key that a `@Type` function asks for, so a filled DTO cannot
 * be asked again. Its value keeps its class, if only the exposed fields of that are sent.
 */
export function classOfFilled(
  { models }: PlanningContext,
  mode: TransformerMode | undefined,
  value: unknown,
): Class | undefined {
  const item: unknown = Array.isArray(value) ? value.find(isObject) : value;
  const type = isObject(item) ? classOf(item) : undefined;
  if (!isModelClass(type)) return undefined;
  const { usesTransformer, strategy = mode?.strategy } = models.look(type);
  const isAllowList = mode?.excludeExtraneousValues === true || strategy === 'excludeAll';
  return usesTransformer && isAllowList ? type : undefined;
}

/** class-transformer converts a scalar only when asked to, and maps an instance with no `@Type` by its own class. */
export function governedValue(
  planning: PlanningContext,
  target: unknown,
  request: NodeRequest,
  convertsScalars: boolean,
): ValueNode {
  const hasOwn = planning.registry.convertersTo(Date).some(({ from }) => from === Number);
  const converters = [...(request.converters ?? NONE), ...(hasOwn ? NONE : [FROM_TIMESTAMP])];
  const byClass = dtoByClass(planning, request);
  const unchosen: ValueNode = { kind: 'untyped', byClass, converters: NONE };
  const described =
    target === undefined
      ? undefined
      : nodeFor(planning, target, { ...request, converters, unchosen });
  const omitsPrefixes = omittedPrefixes(request.transformer);
  if (described?.kind === 'json' && omitsPrefixes) return { ...described, omitsPrefixes };
  if (described === undefined) return unchosen;
  return convertsScalars ? described : withoutConversion(described, byClass);
}

/** The same form, whose scalars are only described. Objects and dictionaries keep their targets. */
export function withoutConversion(node: ValueNode, byClass: UntypedNode['byClass']): ValueNode {
  if (objectNodesIn(node).length > 0 || containsNode(node, 'json') || containsNode(node, 'chosen'))
    return node;
  if ('item' in node && (containsNode(node, 'record') || containsNode(node, 'map')))
    return {
      ...node,
      item: withoutConversion(node.item, byClass),
      ...('rules' in node && { rules: undefined }),
    };
  const converters =
    node.kind === 'scalar' ? node.converters.filter(({ from }) => isModelClass(from)) : NONE;
  return { kind: 'untyped', described: node, byClass, converters };
}
