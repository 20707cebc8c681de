import { OneOrMany } from '../../fields/foreign/class-transformer.js';
import { asBuiltIn, enumMembers, isModelClass, scalarTypeOf } from '../../fields/target-kinds.js';
import type { BuiltInTarget } from '../../fields/targets.js';
import { Problem } from '../../issues/problem.js';
import type { Class } from '../../values/class.js';
import { isMap, isObject } from '../../values/kinds.js';
import { parsePath } from '../../values/path.js';
import { keyOf } from '../../values/value-objects.js';
import { checkMapId } from '../mapping/select-mappings.js';
import { UNDEFINED_TARGET } from './find-target.js';
import type { Intent, ObjectNode, ScopeEntry, ValueNode } from '../../plan/plan.js';
import type { PlanningContext } from '../planning-context.js';

/** What a call or a field says about the objects inside its value. */
export interface NodeRequest {
  readonly from?: Class;
  readonly mapId?: string;
  readonly intent: Intent;
  readonly scope?: readonly ScopeEntry[];
  report(problem: Problem): void;
}

export const UNTYPED: ValueNode = Object.freeze({ kind: 'untyped' });
export const JSON_NODE: ValueNode = Object.freeze({ kind: 'json' });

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
  const { from, mapId, intent, scope = [] } = request;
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
  });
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
  // An object turns a number key into text; the way back should give the number again.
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
    options: classes.map(([tag, type]) => [tag, classNode(context, type, request)]),
    fallback: union.fallback && classNode(context, union.fallback, request),
  };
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
    default:
      return JSON_NODE;
  }
}

export function nodeFor(
  context: PlanningContext,
  target: unknown,
  request: NodeRequest,
): ValueNode {
  const type = scalarTypeOf(target);
  if (type !== undefined) return context.scalarNode(type, target);
  if (isModelClass(target)) return classNode(context, target, request);
  if (Array.isArray(target) && target.length === 1)
    return { kind: 'list', item: nodeFor(context, target[0], request) };
  if (target instanceof OneOrMany)
    return { kind: 'list', item: nodeFor(context, target.item, request), orSingle: true };
  if (target instanceof Problem) return invalid(target, request);
  const builtIn = asBuiltIn(target);
  if (builtIn !== undefined) return builtInNode(context, builtIn, request);
  return invalid(target === undefined ? UNDEFINED_TARGET : NOT_A_TARGET, request);
}

const PRIMITIVES = {
  string: String,
  number: Number,
  boolean: Boolean,
  bigint: BigInt,
  date: Date,
  'date-only': String,
  'object-id': String,
};

/** The node for a value that is already mapped: no table or converter may change it again. */
export function alreadyMapped(context: PlanningContext, node: ValueNode): ValueNode {
  const mappedObject = (object: ObjectNode): ObjectNode =>
    object.type === Object ? object : context.objectNode({ ...object, from: undefined });
  switch (node.kind) {
    case 'scalar':
      return {
        ...node,
        converters: node.converters.filter(({ from }) => from !== PRIMITIVES[node.type]),
      };
    case 'enum':
      return node.members.length === 0 ? UNTYPED : { ...node, pairs: [], pairsOnly: false };
    case 'object':
      return node.type === Object ? JSON_NODE : mappedObject(node);
    case 'list':
    case 'set':
      return { ...node, item: alreadyMapped(context, node.item) };
    case 'map':
    case 'record':
      return { ...node, item: alreadyMapped(context, node.item), rules: undefined };
    case 'union': {
      const options = node.options.map(([tag, option]) => [tag, mappedObject(option)] as const);
      return { ...node, options, fallback: node.fallback && mappedObject(node.fallback) };
    }
    default:
      return node;
  }
}
