import { isUnloaded, NOT_LOADED } from '../../interop/orm/orm-wrappers.js';
import { expected } from '../../issues/problem.js';
import type { ListNode, ValueNode } from '../../plan/plan.js';
import { isList } from '../../values/kinds.js';
import { PLAIN, UPDATE } from '../compilation.js';
import type { MapFn, Run } from '../run.js';
import { whenAll } from '../waiting.js';
import { asItIs } from './free-form.js';
import { updatingList } from './list-updates.js';
import { convertAt, type TargetContext } from './target-context.js';

const NOT_A_LIST = expected(
  'a list',
  'Give it an array or another iterable, or use a target without brackets.',
);

const toSet = (values: unknown[]): Set<unknown> => new Set(values);
const toDistinct = (values: unknown[]): unknown[] => [...new Set(values)];

/** A test for a list of scalars that all have the item's type already, as most have. */
function readyTest(
  item: ValueNode,
  { settingsOf }: TargetContext,
): ((items: unknown[], run: Run) => boolean) | undefined {
  if (
    item.kind !== 'scalar' ||
    item.converters.length > 0 ||
    (item.type !== 'string' && item.type !== 'number')
  )
    return undefined;
  const isText = item.type === 'string';
  return (items, run) => {
    // The `slice` of an ORM's array would give another of its kind.
    if (
      items.constructor !== Array ||
      items.slice !== Array.prototype.slice ||
      settingsOf(run).trimStrings
    )
      return false;
    for (const value of items)
      if (isText ? typeof value !== 'string' : !Number.isFinite(value)) return false;
    return true;
  };
}

export function listMapper(node: ListNode, item: MapFn, context: TargetContext): MapFn {
  const { compilation, mode } = context;
  const finish = node.kind === 'list' ? asItIs : mode & PLAIN ? toDistinct : toSet;
  const isReady = readyTest(node.item, context);
  const each: MapFn = (items, run) =>
    isReady?.(items as unknown[], run)
      ? finish((items as unknown[]).slice())
      : whenAll(
          run,
          Array.from(items as unknown[], (value, index) => convertAt(index, item, value, run)),
          finish,
        );
  const isOfObjects =
    node.kind === 'list' && node.item.kind === 'object' && node.item.converters.length === 0;
  const replace = isOfObjects ? compilation.listOf(node.item, mode) : each;
  const convert = mode & UPDATE ? updatingList(node, item, replace, context) : replace;
  return (value, run, current) => {
    if (Array.isArray(value)) return convert(value, run, current);
    if (!isList(value)) return node.orSingle ? item(value, run, current) : run.report(NOT_A_LIST);
    return isUnloaded(value) ? run.report(NOT_LOADED) : convert([...value], run, current);
  };
}
