import { expected, Problem } from '../../issues/problem.js';
import { unite } from '../../objects/unite.js';
import { keyPathIn, unknownKey } from '../../plan/item-key.js';
import type { ListNode, ObjectPlan, ValueNode } from '../../plan/plan.js';
import { LAZY_DESTINATION } from '../destinations.js';
import { type MapFn, Run } from '../run.js';
import { whenReady } from '../scheduler.js';
import { stageAction } from '../staging.js';
import { classOf } from '../../values/class.js';
import { KeyIndex, NOT_FOUND } from '../../values/key-index.js';
import { isList, isObject, isThenable } from '../../values/kinds.js';
import { remember } from '../../values/memo.js';
import { isOrmCollection, isUnloaded, NOT_LOADED } from '../../values/orm-wrappers.js';
import type { Path } from '../../values/path.js';
import { readPath } from '../../values/properties.js';
import { convertAt, type TargetContext } from './target-context.js';
import { optionFor } from './unions.js';

const REPEATED_KEY = expected('each key only once in the list', 'Remove the repeated item.');

const refuseRepeatedKey: MapFn = (_, run) => run.report(REPEATED_KEY);

interface KeyReader {
  readonly path: Path;
  readonly read: MapFn;
}

/** Maps just an item's key, which decides what the rest of it is mapped into. */
function keyReaders(
  item: ValueNode,
  key: string,
  { compilation, mode }: TargetContext,
): (value: unknown) => KeyReader | Problem | undefined {
  const readers = new WeakMap<ObjectPlan, KeyReader | Problem>();
  let last: { node: ValueNode; type: unknown; reader: KeyReader | Problem } | undefined;
  return (value) => {
    if (!isObject(value)) return undefined;
    const node = item.kind === 'union' ? optionFor(item, value) : item;
    if (node === undefined) return undefined;
    if (node.kind !== 'object') return { path: key.split('.'), read: (source) => source };
    const type = classOf(value);
    if (last?.node === node && last.type === type) return last.reader;
    const plan = compilation.planner.planFor(node, type);
    if (plan instanceof Problem) return undefined;
    const reader = remember(readers, plan, () => {
      const path = keyPathIn(plan, key);
      if (path === undefined) return unknownKey(key);
      const fields = plan.fields
        .filter((field) => field.path[0] === path[0])
        .map((field) => ({
          ...field,
          write: 'assign' as const,
          options: { ...field.options, set: undefined },
        }));
      const keyOnly = {
        ...plan,
        destination: Object,
        fields,
        construct: undefined,
        before: [],
        after: [],
      };
      return { path, read: compilation.compile(keyOnly, mode, type) };
    });
    last = { node, type, reader };
    return reader;
  };
}

function matchingByKey(
  node: ListNode,
  item: MapFn,
  key: string,
  removeOrphans: boolean,
  context: TargetContext,
): MapFn {
  const readerFor = keyReaders(node.item, key, context);
  return (incoming, run, stored) => {
    const old = stored as unknown[];
    const result = [...old];
    // What goes wrong with a key is reported when the whole item is mapped.
    const scratch = new Run(run.limits, run.kind);
    scratch.groups = run.groups;
    scratch.context = run.context;
    scratch.settings = run.settings;
    const items = incoming as unknown[];
    const positions = new KeyIndex(old.length + items.length);
    const isMatched = old.map(() => false);
    let isIndexed = false;
    for (let index = 0; index < items.length; index++) {
      const value = items[index];
      const reader = readerFor(value);
      if (reader instanceof Problem) return run.report(reader);
      if (reader && !isIndexed) {
        old.forEach((child, position) => positions.set(readPath(child, reader.path), position));
        isIndexed = true;
      }
      const itemKey = reader && readPath(reader.read(value, scratch), reader.path);
      let position = positions.get(itemKey);
      if (position === NOT_FOUND) positions.set(itemKey, (position = result.length));
      const convert = isMatched[position] ? refuseRepeatedKey : item;
      result[position] = convertAt(index, convert, value, run, old[position]);
      isMatched[position] = true;
    }
    return removeOrphans ? result.filter((_, position) => isMatched[position]) : result;
  };
}

/** Gives a new list, so that the old one is whole until the update is committed. */
export function updatingList(
  node: ListNode,
  item: MapFn,
  replace: MapFn,
  context: TargetContext,
): MapFn {
  const { collection = 'replace' } = context;
  const combine: MapFn = isObject(collection)
    ? matchingByKey(node, item, collection.key, collection.removeOrphans === true, context)
    : (incoming, run, stored) =>
        whenReady(run, replace(incoming, run), (mapped) => {
          const [old, added] = [stored as unknown[], [...(mapped as Iterable<unknown>)]];
          return collection === 'union'
            ? unite(old, added)
            : collection === 'append'
              ? [...old, ...added]
              : added;
        });
  return (incoming, run, current) => {
    // A partial request is read as an update too, but has nothing to merge into.
    if (run.root === undefined || (collection === 'replace' && !isOrmCollection(current)))
      return replace(incoming, run);
    if (isThenable(current)) return run.report(LAZY_DESTINATION);
    if (isUnloaded(current)) return run.report(NOT_LOADED);
    const old = isList(current) ? [...current] : [];
    const items = combine(incoming, run, old) as unknown[] | undefined;
    if (items === undefined || !isOrmCollection(current))
      return items && node.kind === 'set' ? new Set(items) : items;
    stageAction(run, [], (undo) => {
      undo.push(() => current.set(old));
      current.set(items);
    });
    return undefined;
  };
}
