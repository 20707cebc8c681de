import { readPath } from '../../access/read-key.js';
import { expected } from '../../issues/problem.js';
import { isVisible, type ObjectNode, objectNodesIn, type UnionNode } from '../../plan/plan.js';
import { classOf, extendsClass, isPlainObject } from '../../values/class.js';
import { isObject } from '../../values/kinds.js';
import { writeKey } from '../../values/properties.js';
import { PLAIN } from '../compilation.js';
import { updatable } from '../destinations.js';
import type { MapFn } from '../run.js';
import { whenReady } from '../waiting.js';
import type { TargetContext } from './target-context.js';

function textOf(tag: unknown): string | undefined {
  return isObject(tag) || tag === undefined ? undefined : String(tag as string);
}

/** By the source's tag. An instance of one of the classes is already mapped, and its tag field may hold anything. */
export function optionFor(
  node: UnionNode,
  value: unknown,
  tag: unknown = readPath(value, node.tagPath),
): ObjectNode | undefined {
  const text = textOf(tag);
  const tagged = node.options.find(([name]) => name === text)?.[1];
  if (!isObject(value) || isPlainObject(value)) return tagged ?? node.fallback;
  const type = classOf(value);
  const own = node.options.find(([, option]) => option.type === type)?.[1];
  if (tagged !== undefined)
    return own === undefined || extendsClass(tagged.type, type) ? tagged : own;
  return own ?? objectNodesIn(node).find((option) => option.from === type) ?? node.fallback;
}

/** Adds the tag, unless the option's own field has written it or hides it. */
function writingTag(
  node: UnionNode,
  option: ObjectNode,
  map: MapFn,
  { compilation, mode }: TargetContext,
): MapFn {
  const name = node.options.find(([, other]) => other === option)?.[0];
  if (name === undefined || node.untagged?.includes(option.type)) return map;
  const fields = compilation.planner.likelyPlans(option).flatMap((plan) => plan.fields);
  const own = fields.find((field) => field.name === node.tag);
  if (own !== undefined && (!own.sent || own.when.length > 0 || !(mode & PLAIN))) return map;
  const key = own?.key ?? node.tagKey;
  const addTag: MapFn = (result, run) => {
    const isWanted = run.selection.at(node.tagPath) && (own === undefined || isVisible(own, run));
    if (isWanted && isObject(result) && !Object.hasOwn(result, key)) writeKey(result, key, name);
    return result;
  };
  return (value, run) => whenReady(run, map(value, run), addTag);
}

export function unionMapper(
  node: UnionNode,
  context: TargetContext,
  mapperOf: (option: ObjectNode) => MapFn,
): MapFn {
  const writesTag = node.writesTag && (node.keepsTag || (context.mode & PLAIN) !== 0);
  const mappers = new Map(
    objectNodesIn(node).map((option) => [
      option,
      writesTag ? writingTag(node, option, mapperOf(option), context) : mapperOf(option),
    ]),
  );
  const tags = node.options.map(([tag]) => tag).join(', ');
  const unknown = expected(
    `'${node.tag}' to be one of ${tags}`,
    'Add the tag to oneOf, or give it a fallback class.',
    'unknown_tag',
  );
  return (value, run, current) => {
    const old = current === undefined ? null : updatable(current);
    const oldOption = old === null ? undefined : optionFor(node, old);
    const tag = readPath(value, node.tagPath);
    // An update may leave the tag out, and then means the kind that is there.
    const option =
      oldOption && tag === undefined && isPlainObject(value)
        ? oldOption
        : optionFor(node, value, tag);
    if (option === undefined) return run.report(unknown);
    const isSameKind =
      old !== null && (oldOption ? oldOption === option : extendsClass(classOf(old), option.type));
    return (mappers.get(option) as MapFn)(value, run, isSameKind ? old : current && null);
  };
}
