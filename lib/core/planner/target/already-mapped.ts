import type { ScalarType } from '../../declarations/target-kinds.js';
import { wasChosen } from '../../interop/class-transformer/transformer-types.js';
import {
  JSON_NODE,
  type ObjectNode,
  objectNodesIn,
  UNTYPED,
  type ValueNode,
} from '../../plan/plan.js';
import type { Class } from '../../values/class.js';
import { NONE } from '../../values/kinds.js';
import type { PlanningContext } from '../planning-context.js';

const CLASS_OF_RESULT: Readonly<Record<ScalarType, unknown>> = {
  string: String,
  number: Number,
  boolean: Boolean,
  bigint: BigInt,
  date: Date,
  'date-only': String,
  'object-id': String,
};

/**
 * The node for a value that is already mapped: no table or converter may change it again.
 * With `isChosen`, a `@Type` function has been asked for it already, with the real source.
 */
export function alreadyMapped(
  context: PlanningContext,
  node: ValueNode,
  isChosen: boolean,
): ValueNode {
  const inner = (child: ValueNode): ValueNode => alreadyMapped(context, child, isChosen);
  const object = (option: ObjectNode): ObjectNode =>
    option.type === Object ? option : context.objectNode({ ...option, from: undefined });
  switch (node.kind) {
    case 'untyped':
    case 'json':
      return node;
    case 'scalar':
      return {
        ...node,
        converters: node.converters.filter(({ from }) => from !== CLASS_OF_RESULT[node.type]),
      };
    case 'enum':
      return node.members.length === 0 ? UNTYPED : { ...node, pairs: [], pairsOnly: false };
    case 'object':
      return node.type === Object ? JSON_NODE : object(node);
    case 'list':
    case 'set':
      return { ...node, item: inner(node.item) };
    case 'map':
    case 'record':
      return { ...node, item: inner(node.item), rules: undefined };
    case 'union': {
      const options = node.options.map(([tag, option]) => [tag, object(option)] as const);
      return { ...node, options, fallback: node.fallback && object(node.fallback) };
    }
    case 'either':
      return { ...node, members: node.members.map(inner) };
    case 'transformed':
      return { ...node, declared: inner(node.declared) };
    case 'chosen': {
      if (!isChosen) return node;
      const byClass = (type: Class): ObjectNode | undefined =>
        wasChosen(type) ? objectNodesIn(node.forClass(type))[0] : undefined;
      return { kind: 'untyped', byClass, converters: NONE };
    }
  }
}
