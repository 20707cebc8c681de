import { readPath } from '../../access/read-key.js';
import { rowsOf } from '../../interop/orm/entities.js';
import { expected, Problem } from '../../issues/problem.js';
import { INCOMPLETE_ITEM, REPEATED_KEY, UNKNOWN_KEY } from '../../objects/item-keys.js';
import { keyPathIn, unknownKey } from '../../plan/item-key.js';
import type { KeyedCollection, ObjectPlan, ValueNode } from '../../plan/plan.js';
import { type Class, classOf } from '../../values/class.js';
import { KeyIndex, NOT_FOUND } from '../../values/key-index.js';
import { type Fields, isNil, isObject } from '../../values/kinds.js';
import { remember } from '../../values/memo.js';
import { type Path, samePath } from '../../values/path.js';
import { ASYNC } from '../compilation.js';
import { isSameKey } from '../orm/same-key.js';
import type { MapFn, Run } from '../run.js';
import { whenAll } from '../waiting.js';
import { convertAt, type TargetContext } from './target-context.js';
import { optionFor } from './unions.js';

const refuseRepeatedKey: MapFn = (_, run) => run.report(REPEATED_KEY);
const refuseIncomplete: MapFn = (_, run) => run.report(INCOMPLETE_ITEM);
const refuseUnknownKey: MapFn = (_, run) => run.report(UNKNOWN_KEY);

const KEY_NOT_LOADED = expected(
  'the stored items to be loaded with the key that they are matched by',
  'Select it in the query.',
  'not_loaded',
);

interface PartReader {
  /** Where a stored item has its key. */
  readonly path: Path;
  /** Maps just an item's key, which decides what the rest of it is mapped into. */
  readonly read: MapFn;
}

interface KeyReader extends PartReader {
  /** The parts of an item's primary key, other than the list's key. */
  readonly primaryKey: readonly PartReader[];
}

function partReaderOf(
  plan: ObjectPlan,
  path: Path,
  type: Class,
  { compilation, mode }: TargetContext,
): PartReader {
  const filling = plan.fields.filter(
    (field) =>
      field.read.kind !== 'none' && field.path.every((step, index) => step === path[index]),
  );
  const readers = filling.toReversed().map((field): MapFn => {
    const read = compilation.compileField(plan, field, mode & ~ASYNC, type);
    const rest = path.slice(field.path.length);
    return rest.length === 0 ? read : (source, run) => readPath(read(source, run), rest);
  });
  const read: MapFn = (source, run) =>
    readers.reduce<unknown>((found, next) => found ?? next(source, run), undefined);
  return { path, read: readers.length === 1 ? readers[0] : read };
}

function keyReaderOf(
  plan: ObjectPlan,
  key: string,
  type: Class,
  context: TargetContext,
): KeyReader | Problem {
  const path = keyPathIn(plan, key);
  if (path === undefined) return unknownKey(key);
  const primaryKey = plan.keyFields
    .filter((name) => !samePath(path, [name]))
    .map((name) => partReaderOf(plan, [name], type, context));
  return { ...partReaderOf(plan, path, type, context), primaryKey };
}

function keyReaders(
  item: ValueNode,
  key: string,
  context: TargetContext,
): (value: unknown) => KeyReader | Problem | undefined {
  const readers = new WeakMap<ObjectPlan, KeyReader | Problem>();
  const path = key.split('.');
  const plainly = (at: Path): PartReader => ({ path: at, read: (source) => readPath(source, at) });
  const ofPlainData = { ...plainly(path), primaryKey: key === 'id' ? [] : [plainly(['id'])] };
  let last: { node: ValueNode; type: unknown; reader: KeyReader | Problem } | undefined;
  return (value) => {
    if (!isObject(value)) return undefined;
    const node = item.kind === 'union' ? optionFor(item, value) : item;
    if (node?.kind !== 'object') return node && ofPlainData;
    if (last?.node === node && last.type === value.constructor) return last.reader;
    const type = classOf(value);
    const plan = context.compilation.planner.planFor(node, type);
    if (plan instanceof Problem) return undefined;
    const reader = remember(readers, plan, () => keyReaderOf(plan, key, type, context));
    last = { node, type, reader };
    return reader;
  };
}

function withoutOrphans(items: unknown[], _run: Run, matched: unknown): unknown[] {
  return matched === undefined
    ? items
    : items.filter((_, position) => (matched as boolean[])[position]);
}

function inOrder(items: unknown[], _run: Run, positions: unknown): unknown[] {
  return (positions as number[]).map((position) => items[position]);
}

/** A save goes by the primary key, so an item that was matched by another key must not bring a foreign one. */
function hasAnotherPrimaryKey(
  reader: KeyReader,
  item: unknown,
  stored: unknown,
  trial: Run,
): boolean {
  return reader.primaryKey.some(({ path, read }) => {
    const given = read(item, trial);
    return !isNil(given) && !isSameKey(readPath(stored, path), given);
  });
}

/** Such an item would match nothing, and be added a second time. */
function lacksKey(item: unknown, [name]: Path, run: Run): boolean {
  return rowsOf(item)?.loaded(item as Fields, String(name), run.root) === 'none';
}

/** Maps each incoming item into the stored one that has its key. */
export function matchingByKey(
  node: ValueNode,
  item: MapFn,
  strategy: KeyedCollection,
  context: TargetContext,
): MapFn {
  const readerFor = keyReaders(node, strategy.key, context);
  const refusesUnknown = strategy.unknown === 'refuse';
  return (incoming, run, stored) => {
    const [items, old] = [incoming as unknown[], stored as unknown[]];
    const result = old.slice();
    // What goes wrong with a key is reported when the whole item is mapped.
    const trial = run.scratch();
    const positions = new KeyIndex(old.length + items.length);
    const matched = old.map(() => false);
    const sent: number[] | undefined = strategy.takesSentOrder ? [] : undefined;
    const { readAhead } = run;
    let isIndexed = false;
    let isKeyMissing = false;
    for (let index = 0; index < items.length; index++) {
      const value = items[index];
      const reader = readerFor(value);
      if (reader instanceof Problem) return run.report(reader);
      if (reader && !isIndexed) {
        for (let at = 0; at < old.length; at++) {
          const storedKey = readPath(old[at], reader.path);
          isKeyMissing ||= isNil(storedKey) && lacksKey(old[at], reader.path, run);
          positions.set(storedKey, at);
        }
        isIndexed = true;
      }
      trial.readAhead = readAhead;
      const key = reader?.read(value, trial);
      let position = positions.get(key);
      const isUnknown = position === NOT_FOUND;
      if (isUnknown && isKeyMissing && !isNil(key)) return run.report(KEY_NOT_LOADED);
      if (isUnknown) positions.set(key, (position = result.length));
      let convert = matched[position] ? refuseRepeatedKey : item;
      // A PATCH may send a part of a stored item, but only here does it show whether there is one.
      if (isUnknown && !run.kind.blank && context.compilation.records.of(value)?.isIncomplete)
        convert = refuseIncomplete;
      if (refusesUnknown && reader) {
        const isForeign =
          (isUnknown && !isNil(key)) || hasAnotherPrimaryKey(reader, value, old[position], trial);
        if (isForeign) convert = refuseUnknownKey;
      }
      run.readAhead = trial.readAhead;
      result[position] = convertAt(index, convert, value, run, old[position]);
      matched[position] = true;
      sent?.push(position);
    }
    run.readAhead = readAhead;
    if (sent) return whenAll(run, result, inOrder, sent);
    return whenAll(run, result, withoutOrphans, strategy.removeOrphans ? matched : undefined);
  };
}
