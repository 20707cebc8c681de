import { expected, ProblemError } from '../issues/problem.js';
import type { FieldPlan } from '../plan/plan.js';
import { type Class, instantiate } from '../values/class.js';
import { abandon, type Fields, isList, isMap, isObject, isThenable } from '../values/kinds.js';
import { keepsOwnState, unwrapReference } from '../values/orm-wrappers.js';
import { remember } from '../values/memo.js';
import type { Segment } from '../values/path.js';
import { readKey } from '../values/properties.js';
import { assign, keepState, type UndoLog } from '../values/undo.js';
import { isAtom, keyOf } from '../values/value-objects.js';
import type { Run } from './run.js';
import { stageAction } from './staging.js';

export const LAZY_DESTINATION: ProblemError['problem'] = expected(
  'a loaded value in the destination, not a promise',
  'Await the lazy relation and update it by itself.',
  'not_loaded',
);

/** An instance with no initial values, which a save would take for data. */
export function createBlank(type: Class): Fields {
  const instance = instantiate(type);
  if (keepsOwnState(instance)) return instance;
  for (const key of Object.keys(instance))
    if (typeof instance[key] !== 'function') delete instance[key];
  return instance;
}

/** The object to update in place, or null when what is there cannot be. */
export function updatable(current: unknown): Fields | null {
  const object = unwrapReference(current);
  return isObject(object) &&
    !(isThenable(object) || isList(object) || isMap(object) || isAtom(object))
    ? object
    : null;
}

export function hasId(existing: Fields, id: unknown): boolean {
  return existing.id === id || keyOf(existing.id ?? null) === keyOf(id);
}

/** The relations that a null id has cleared in a call. Their other fields must not bring them back. */
const cleared = new WeakMap<Run, Map<object, Set<Segment>>>();

function writeDotted(
  destination: Fields,
  { holders, path, inverted }: FieldPlan,
  value: unknown,
  run: Run,
  isUpdate: boolean,
  undo?: UndoLog,
): void {
  const leaf = path[path.length - 1];
  let holder = destination;
  for (const [step, { key, type }] of holders.entries()) {
    let next = unwrapReference(readKey(holder, key));
    // An id names another object. It is never a change to the one that is there.
    const isNamed = leaf === 'id' && step === holders.length - 1 && (isUpdate || inverted);
    if (isNamed && isUpdate && value === null) {
      remember(
        remember(cleared, run, () => new Map()),
        holder,
        () => new Set(),
      ).add(key);
      return assign(holder, key, null, undo);
    }
    if (next === null && cleared.get(run)?.get(holder)?.has(key)) return;
    if (isNamed && undo !== undefined && isObject(next) && !hasId(next, value)) next = undefined;
    if (isThenable(next)) throw new ProblemError(LAZY_DESTINATION);
    if (!isObject(next)) {
      if (value === null && !run.kind.blank) return;
      next = isNamed || run.kind.blank ? createBlank(type) : instantiate(type);
      assign(holder, key, next, undo);
    }
    holder = next as Fields;
  }
  assign(holder, leaf, value, undo);
}

export type Writer = (destination: Fields, value: unknown, run: Run, inPlace: boolean) => void;

/** Writes a field that is more than an assignment: through a setter, a method or a dotted path. */
export function writerOf(field: FieldPlan, isUpdate: boolean): Writer {
  const { set } = field.options;
  const write = (destination: Fields, value: unknown, run: Run, undo?: UndoLog): void => {
    keepState(destination, undo);
    if (set === undefined) return writeDotted(destination, field, value, run, isUpdate, undo);
    const result = set(destination, value);
    if (!isThenable(result)) return;
    abandon(result);
    throw new ProblemError(
      expected(
        '`set` to finish at once',
        'Do async work in the rule or in `after`.',
        'async_value',
      ),
    );
  };
  return (destination, value, run, inPlace) => {
    if (inPlace)
      return stageAction(run, field.path, (undo) => write(destination, value, run, undo));
    try {
      write(destination, value, run);
    } catch (error) {
      run.failed(error, field.path, 'write_failed');
    }
  };
}
