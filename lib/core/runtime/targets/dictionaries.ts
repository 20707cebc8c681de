import { keysOf, readKey } from '../../access/read-key.js';
import { toText } from '../../convert/scalars.js';
import { expected, Problem } from '../../issues/problem.js';
import { candidatesOf, type DictionaryNode, type ObjectPlan } from '../../plan/plan.js';
import { isHidden } from '../../policies/candidates.js';
import { classOf } from '../../values/class.js';
import { isList, isMap, isObject } from '../../values/kinds.js';
import type { Segment } from '../../values/path.js';
import { isAtom } from '../../values/value-objects.js';
import { PLAIN } from '../compilation.js';
import type { MapFn, Run } from '../run.js';
import { whenAll } from '../waiting.js';
import { toRecord } from './free-form.js';
import { convertAt, type TargetContext } from './target-context.js';

const NOT_A_DICTIONARY = expected(
  'an object or a Map',
  'For a list use [T]; for any data use Json.',
);
const NOT_A_KEY = expected('keys that are strings or other scalars', 'Key the Map by an id.');

function keysIn(dictionary: object): unknown[] {
  return isMap(dictionary) ? [...dictionary.keys()] : keysOf(dictionary);
}

/** Whether a key is copied under its own name: not when a rule renames, replaces or hides it. */
function isCopied(plan: ObjectPlan, key: unknown): boolean {
  if (!plan.implicit || isHidden([key as Segment], plan.hidden)) return false;
  return !plan.fields.some(
    ({ name, read }) =>
      name === key || candidatesOf(read).some(({ path }) => path.length === 1 && path[0] === key),
  );
}

export function dictionaryMapper(node: DictionaryNode, item: MapFn, context: TargetContext): MapFn {
  const { compilation, mode, settingsOf, collection = 'replace' } = context;
  const isRecord = node.kind === 'record' || (mode & PLAIN) !== 0;

  const assemble = (values: unknown[], run: Run, names: unknown, old: unknown): unknown => {
    const ruled = Object.entries(values.pop() ?? {});
    const kept = isObject(old)
      ? keysIn(old).map((key) => [key, readKey(old, key as Segment)] as const)
      : [];
    const given = (names as unknown[]).map((name, index) => [name, values[index]] as const);
    const entries = new Map(
      [...kept, ...given, ...ruled].filter(([, value]) => value !== undefined),
    );
    return isRecord ? toRecord([...entries.values()], run, [...entries.keys()]) : entries;
  };

  return (value, run, current) => {
    if (!isObject(value) || isList(value) || isAtom(value)) return run.report(NOT_A_DICTIONARY);
    const type = classOf(value);
    const plan = node.rules && compilation.planner.planFor(node.rules, type);
    if (plan instanceof Problem) return run.report(plan);
    const keys = plan ? keysIn(value).filter((key) => isCopied(plan, key)) : keysIn(value);
    const texts = keys.map((key) => toText(key, settingsOf(run)));
    if (isRecord && texts.some((text) => text instanceof Problem)) return run.report(NOT_A_KEY);

    const old = collection === 'replace' ? undefined : current;
    const entry: MapFn = (key, _, stored) => item(readKey(value, key as Segment), run, stored);
    const values = keys.map((key, index) => {
      const text = texts[index];
      return convertAt(
        typeof text === 'string' ? text : index,
        entry,
        key,
        run,
        readKey(old, key as Segment),
      );
    });
    const hasRules =
      plan !== undefined && plan.fields.length + plan.before.length + plan.faults.length > 0;
    values.push(hasRules ? compilation.compile(plan, mode, type)(value, run) : undefined);
    return whenAll(run, values, assemble, isRecord ? texts : keys, old);
  };
}
