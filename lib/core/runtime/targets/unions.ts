import { expected } from '../../issues/problem.js';
import { type ObjectNode, objectNodesIn, type UnionNode } from '../../plan/plan.js';
import { updatable } from '../destinations.js';
import type { MapFn } from '../run.js';
import { classOf, extendsClass, isPlainObject } from '../../values/class.js';
import { isObject } from '../../values/kinds.js';
import { readPath } from '../../values/properties.js';

/** By the source's tag. A value that is already mapped may have none, and goes by its class. */
export function optionFor(node: UnionNode, value: unknown): ObjectNode | undefined {
  const tag = readPath(value, node.tagPath);
  const text = isObject(tag) || tag === undefined ? undefined : String(tag as string);
  const tagged = node.options.find(([name]) => name === text)?.[1];
  if (tagged !== undefined || !isObject(value) || isPlainObject(value))
    return tagged ?? node.fallback;
  const type = classOf(value);
  return (
    objectNodesIn(node).find((option) => option.type === type || option.from === type) ??
    node.fallback
  );
}

export function unionMapper(node: UnionNode, converterOf: (option: ObjectNode) => MapFn): MapFn {
  const converters = new Map(objectNodesIn(node).map((option) => [option, converterOf(option)]));
  const tags = node.options.map(([tag]) => tag).join(', ');
  const unknown = expected(
    `'${node.tag}' to be one of ${tags}`,
    'Add the tag to oneOf, or give it a fallback class.',
    'unknown_tag',
  );
  return (value, run, current) => {
    const old = current === undefined ? null : updatable(current);
    const oldOption = old === null ? undefined : optionFor(node, old);
    // An update may leave the tag out, and then means the kind that is there.
    const option =
      oldOption && readPath(value, node.tagPath) === undefined && isPlainObject(value)
        ? oldOption
        : optionFor(node, value);
    if (option === undefined) return run.report(unknown);
    const isSameKind =
      old !== null && (oldOption ? oldOption === option : extendsClass(classOf(old), option.type));
    return (converters.get(option) as MapFn)(value, run, isSameKind ? old : current && null);
  };
}
