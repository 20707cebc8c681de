import { isUnloaded, NOT_LOADED } from '../../interop/orm/orm-wrappers.js';
import { expected } from '../../issues/problem.js';
import { isLeaf, type TransformedNode, type ValueNode } from '../../plan/plan.js';
import { isPlainObject } from '../../values/class.js';
import { isList, isMap, isObject, isSet } from '../../values/kinds.js';
import { isWholeValue } from '../../values/value-objects.js';
import { PLAIN } from '../compilation.js';
import { countingDepth } from '../cycles.js';
import type { MapFn } from '../run.js';
import { whenAll } from '../waiting.js';
import { asItIs, freeFormMapper } from './free-form.js';
import { convertAt, takingAnyValue, type TargetContext } from './target-context.js';

const NO_CLASS_FOR_RULES = expected(
  'a class for the object that the transform gives, since a rule hides something inside it',
  'Declare one with @Type(() => SomeDto).',
  'no_target',
);

const NOT_A_SCALAR = expected(
  'a scalar from the transform, as the target of the field says',
  'Give the field a class as its target, or Json for free-form data.',
);

/** Tries a conversion that runs no user code. A value that it refuses, or finds blank, goes to `otherwise`. */
export function ifPossible(convert: MapFn, otherwise: MapFn): MapFn {
  return (value, run) => {
    const trial = run.scratch();
    const result = convert(value, trial);
    return trial.issueCount === 0 && (result !== null || value === null)
      ? result
      : otherwise(value, run);
  };
}

function itemOf(node: ValueNode): ValueNode {
  return node.kind === 'list' || node.kind === 'set' ? itemOf(node.item) : node;
}

/** A transform may give any shape, so only the objects in its result are held to the field's class. */
export function transformedMapper(
  node: TransformedNode,
  context: TargetContext,
  mapperOf: (node: ValueNode) => MapFn,
): MapFn {
  const isPlain = (context.mode & PLAIN) !== 0;
  const item = itemOf(node.declared);
  const toItem = mapperOf(item);
  const toJson = freeFormMapper(
    {
      kind: 'json',
      byClass: item.kind === 'untyped' ? item.byClass : undefined,
      omitsPrefixes: node.omitsPrefixes,
    },
    context,
  );
  // JSON has no NaN, and writes null for it.
  const keep: MapFn = (value, run) =>
    typeof value === 'number' && !Number.isFinite(value)
      ? isPlain
        ? null
        : value
      : toJson(value, run);
  const lenient = node.convertsScalars && item.kind === 'scalar' ? ifPossible(toItem, keep) : keep;
  const scalar = node.checksScalars ? toItem : lenient;
  const toShape = node.forPlainData && mapperOf(node.forPlainData);

  const convert: MapFn = (value, run, _, holder) => {
    if (!isObject(value) || (!isPlainObject(value) && isWholeValue(value)))
      return scalar(value, run);
    if (!isList(value)) {
      if (!isLeaf(item)) return toItem(value, run, undefined, holder);
      if (toShape !== undefined && isPlainObject(value)) return toShape(value, run);
      if (node.refusesJson)
        return run.report(node.refusesJson === 'rule' ? NO_CLASS_FOR_RULES : NOT_A_SCALAR);
      return toJson(isMap(value) && isPlain ? Object.fromEntries(value) : value, run);
    }
    if (isUnloaded(value)) return run.report(NOT_LOADED);
    const each: MapFn = (part) => take(part, run, undefined, holder);
    // Only a list inside a list could go on without end.
    const inner = countingDepth(each);
    const items = Array.from(value, (part, index) =>
      convertAt(index, isList(part) ? inner : each, part, run),
    );
    return whenAll(run, items, isSet(value) && !isPlain ? (values) => new Set(values) : asItIs);
  };
  const take = takingAnyValue(node, convert);
  return convert;
}
