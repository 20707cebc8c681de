import {
  asBuiltIn,
  enumMembers,
  isModelClass,
  type ScalarType,
  scalarTypeOf,
} from '../../declarations/target-kinds.js';
import { AnyScalar, type BuiltInTarget, Either, Unspecified } from '../../declarations/targets.js';
import { takesUnexposed } from '../../interop/class-transformer/strategy.js';
import {
  ChosenType,
  Discriminated,
  OneOrMany,
} from '../../interop/class-transformer/transformer-types.js';
import { Problem } from '../../issues/problem.js';
import { isRequest } from '../../plan/nodes.js';
import {
  type Intent,
  JSON_NODE,
  type ObjectNode,
  type ScopeEntry,
  UNTYPED,
  type ValueNode,
} from '../../plan/plan.js';
import { inKeyCase } from '../../policies/words.js';
import type { Class } from '../../values/class.js';
import { isMap, isObject, NONE } from '../../values/kinds.js';
import { remember } from '../../values/memo.js';
import { parsePath } from '../../values/path.js';
import { keyOf } from '../../values/value-objects.js';
import { checkMapId } from '../mapping/select-mappings.js';
import type { PlanningContext } from '../planning-context.js';
import { UNDEFINED_TARGET } from './find-target.js';

/** What a call or a field says about the objects inside its value. */
export interface NodeRequest extends Partial<
  Pick<ObjectNode, 'transformer' | 'role' | 'converters'>
> {
  readonly from?: Class;
  readonly mapId?: string;
  readonly intent: Intent;
  readonly scope?: readonly ScopeEntry[];
  /** For a value for which a `@Type` function names no class. */
  readonly unchosen?: ValueNode;
  /** The class that such a function has picked for a value before, where the value shows it. */
  readonly chosenBefore?: (value: unknown) => Class | undefined;
  report(problem: Problem): void;
}

const NOT_A_TARGET = new Problem(
  'invalid_target',
  'Expected a target: a class, String, Number, Boolean, BigInt, Date, [T] or one made by the library. For free-form data use Json.',
);

export function classNode(
  context: PlanningContext,
  type: Class,
  request: NodeRequest,
  entry?: ValueNode,
): ObjectNode {
  const { from, mapId, intent, scope = NONE, transformer, role, converters } = request;
  const unknown =
    mapId === undefined || (type === Object && from) ? undefined : checkMapId(context, type, mapId);
  if (unknown !== undefined) request.report(unknown);
  return context.objectNode({
    type,
    from,
    mapId: unknown ? undefined : mapId,
    intent,
    scope,
    entry,
    transformer,
    role,
    converters,
  });
}

/** Finds the node for an instance whose own class shows it to be a DTO. */
export function dtoByClass(
  context: PlanningContext,
  request: NodeRequest,
): (type: Class) => ObjectNode | undefined {
  return (type) => {
    const model = isModelClass(type) ? context.models.look(type) : undefined;
    return model?.usesTransformer || model?.decorated || model?.isDescribedDto
      ? classNode(context, type, request)
      : undefined;
  };
}

function enumNode({
  members,
  table,
  from,
  fallback,
}: Extract<BuiltInTarget, { kind: 'enum' }>): ValueNode {
  const own = enumMembers(members);
  const byName = new Map([
    ...own.map(([name, value]) => [name.toLowerCase(), value] as const),
    ...own,
  ]);
  const paired = enumMembers(from ?? {}).map(
    ([name, value]) => [value, byName.get(name) ?? byName.get(name.toLowerCase())] as const,
  );
  // An object turns a number key into text; the reverse mapping should give the number again.
  const listed = isMap(table)
    ? [...table]
    : Object.entries(table ?? {}).map(([key, member]) => [keyOf(key), member] as const);
  const pairs = [...listed, ...paired.filter(([, member]) => member !== undefined)];
  return { kind: 'enum', members: own, pairs, pairsOnly: from !== undefined, fallback };
}

function unionNode(
  context: PlanningContext,
  union: Extract<BuiltInTarget, { kind: 'union' }>,
  request: NodeRequest,
  writesTag = false,
): ValueNode {
  const tagPath = parsePath(union.tag);
  if (tagPath instanceof Problem) return invalid(tagPath, request);
  const classes = Object.entries(union.classes);
  const bad = classes.find(([, type]) => !isModelClass(type));
  if (bad !== undefined)
    return invalid(bad[1] === undefined ? UNDEFINED_TARGET : NOT_A_TARGET, request);
  return {
    kind: 'union',
    tag: union.tag,
    tagPath,
    tagKey: tagPath.length === 1 ? inKeyCase(union.tag, context.keyCase) : union.tag,
    options: classes.map(([tag, type]) => [tag, classNode(context, type, request)]),
    fallback: union.fallback && classNode(context, union.fallback, request),
    writesTag,
  };
}

function discriminatedNode(
  context: PlanningContext,
  union: Discriminated,
  request: NodeRequest,
): ValueNode {
  const { tag, classes, base, keepsTag } = union;
  const replaces = request.transformer?.isInside && request.transformer.replaces;
  // A base class with no fields only gives the others a common type.
  const fallback =
    replaces === 'plainToInstance' &&
    isModelClass(base) &&
    context.models.look(base).fields.size > 0
      ? base
      : undefined;
  // `plainToInstance` takes the tag off the data, unless it is told to keep it.
  const dropsTag = replaces === 'plainToInstance' && !keepsTag;
  const scope = dropsTag
    ? [...(request.scope ?? NONE), { path: [tag], effect: 'skip' } as const]
    : request.scope;
  const node = unionNode(
    context,
    { kind: 'union', tag, classes, fallback },
    { ...request, scope },
    !dropsTag,
  );
  if (node.kind !== 'union') return node;
  if (!replaces)
    return {
      ...node,
      keepsTag: keepsTag && (request.intent === 'map' || isRequest(request.intent)),
    };
  const untagged = Object.values(classes).filter(
    (type) =>
      !context.models.look(type).fields.has(tag) && !takesUnexposed(type, tag, request.transformer),
  );
  return {
    ...node,
    untagged,
    keepsTag: replaces === 'plainToInstance' && request.intent === 'map',
  };
}

function chosenNode(context: PlanningContext, chosen: ChosenType, request: NodeRequest): ValueNode {
  const { unchosen = UNTYPED, chosenBefore } = request;
  const nodes = new Map<unknown, ValueNode>();
  const forClass = (type: unknown): ValueNode =>
    remember(nodes, type, () => {
      const target = chosen.targetOfItem(type);
      return target === undefined ? unchosen : nodeFor(context, target, request);
    });
  const choose = (holder: unknown, value?: unknown): ValueNode =>
    forClass(chosenBefore?.(value) ?? chosen.itemFor(holder));
  try {
    return { kind: 'chosen', choose, forClass, likely: choose({}) };
  } catch {
    // The function was written for real data, and may not take an empty object.
    return { kind: 'chosen', choose, forClass, likely: UNTYPED };
  }
}

/** Lists of different items become one list, whose items each choose their member. */
function eitherNode(
  context: PlanningContext,
  { members }: Either,
  request: NodeRequest,
): ValueNode {
  const flat = members.flatMap((member) => (member instanceof Either ? member.members : [member]));
  const items = flat.filter(Array.isArray).map(([item]) => item as unknown);
  const lists = items.length === 0 ? [] : [items.length === 1 ? items : [new Either(items)]];
  const all = [...new Set([...flat.filter((member) => !Array.isArray(member)), ...lists])];
  const nodes = all.map((member) => nodeFor(context, member, request));
  return nodes.length === 1 ? nodes[0] : { kind: 'either', members: nodes };
}

function scalarNode(
  context: PlanningContext,
  type: ScalarType,
  target: unknown,
  request: NodeRequest,
): ValueNode {
  const shared = context.scalarNode(type, target);
  const own = request.converters?.filter(({ to }) => to === target) ?? NONE;
  return own.length === 0 ? shared : { ...shared, converters: [...own, ...shared.converters] };
}

function invalid(problem: Problem, request: NodeRequest): ValueNode {
  request.report(problem);
  return UNTYPED;
}

function builtInNode(
  context: PlanningContext,
  builtIn: BuiltInTarget,
  request: NodeRequest,
): ValueNode {
  switch (builtIn.kind) {
    case 'enum':
      return isObject(builtIn.members) ? enumNode(builtIn) : invalid(UNDEFINED_TARGET, request);
    case 'set':
      return { kind: 'set', item: nodeFor(context, builtIn.item, request) };
    case 'map':
    case 'record': {
      // `from` and `mapId` are about the entries if those are objects, else about the dictionary.
      const forItems = isModelClass(builtIn.item);
      const own = { ...request, from: undefined, mapId: undefined };
      const item = nodeFor(context, builtIn.item, forItems ? request : own);
      const rules = classNode(
        context,
        builtIn.kind === 'map' ? Map : Object,
        forItems ? own : request,
        item,
      );
      return { kind: builtIn.kind, item, rules };
    }
    case 'union':
      return unionNode(context, builtIn, request);
    case 'json':
      return JSON_NODE;
    case 'date-only':
      return scalarNode(context, 'date-only', builtIn, request);
  }
}

export function nodeFor(
  context: PlanningContext,
  target: unknown,
  request: NodeRequest,
): ValueNode {
  const type = scalarTypeOf(target);
  if (type !== undefined) return scalarNode(context, type, target, request);
  if (isModelClass(target)) return classNode(context, target, request);
  if (Array.isArray(target) && target.length === 1)
    return { kind: 'list', item: nodeFor(context, target[0], request) };
  if (target instanceof OneOrMany)
    return { kind: 'list', item: nodeFor(context, target.item, request), orSingle: true };
  if (target instanceof Discriminated) return discriminatedNode(context, target, request);
  if (target instanceof ChosenType) return chosenNode(context, target, request);
  if (target instanceof Either) return eitherNode(context, target, request);
  if (target === AnyScalar) return UNTYPED;
  if (target === Unspecified) return { kind: 'json', byClass: dtoByClass(context, request) };
  if (target instanceof Problem) return invalid(target, request);
  const builtIn = asBuiltIn(target);
  if (builtIn !== undefined) return builtInNode(context, builtIn, request);
  return invalid(target === undefined ? UNDEFINED_TARGET : NOT_A_TARGET, request);
}
