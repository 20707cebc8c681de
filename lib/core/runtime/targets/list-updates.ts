import { watchedListOf } from '../../interop/orm/entities.js';
import { isUnloaded, NOT_LOADED } from '../../interop/orm/orm-wrappers.js';
import { unite } from '../../objects/unite.js';
import type { ListNode } from '../../plan/plan.js';
import { isList, isObject, isThenable } from '../../values/kinds.js';
import { LAZY_DESTINATION } from '../destinations.js';
import { writeItems } from '../orm/write-rows.js';
import type { MapFn } from '../run.js';
import { stageAction } from '../staging.js';
import { whenReady } from '../waiting.js';
import { matchingByKey } from './match-by-key.js';
import type { TargetContext } from './target-context.js';

/** Gives a new list, so that the old one is whole until the update is committed. */
export function updatingList(
  node: ListNode,
  item: MapFn,
  replace: MapFn,
  context: TargetContext,
): MapFn {
  const { collection = 'replace' } = context;
  const join: MapFn = (mapped, _, stored) => {
    const [old, added] = [stored as unknown[], [...(mapped as Iterable<unknown>)]];
    if (collection === 'union') return unite(old, added);
    return collection === 'append' ? [...old, ...added] : added;
  };
  const combine: MapFn = isObject(collection)
    ? matchingByKey(node.item, item, collection, context)
    : (incoming, run, old) => whenReady(run, replace(incoming, run), join, old);

  const store: MapFn = (combined, run, current) => {
    const items = combined as unknown[] | undefined;
    if (items === undefined || watchedListOf(current) === undefined)
      return items && node.kind === 'set' ? new Set(items) : items;
    stageAction(run, [], (undo) => writeItems(current, items, collection !== 'append', undo));
    return undefined;
  };

  return (incoming, run, current) => {
    // A partial request is read as an update too, but has nothing to merge into.
    if (
      run.root === undefined ||
      (collection === 'replace' && !watchedListOf(current)?.isPermanent)
    )
      return replace(incoming, run);
    if (isThenable(current)) return run.report(LAZY_DESTINATION);
    if (isUnloaded(current)) return run.report(NOT_LOADED);
    const old = Array.isArray(current) ? current : isList(current) ? [...current] : [];
    return whenReady(run, combine(incoming, run, old), store, current);
  };
}
