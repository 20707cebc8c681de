import { readPath } from '../access/read-key.js';
import { keepsNull } from '../declarations/missing-only.js';
import { unwrapReference } from '../interop/orm/orm-wrappers.js';
import { expected, Problem } from '../issues/problem.js';
import {
  type Absence,
  containsNode,
  type FieldPlan,
  hasStep,
  isLeaf,
  isResponse,
  type ObjectPlan,
} from '../plan/plan.js';
import { alreadyMapped } from '../planner/target/already-mapped.js';
import { type Class, classOf, instantiate } from '../values/class.js';
import { isNil, isObject, isThenable } from '../values/kinds.js';
import { remember } from '../values/memo.js';
import { type Compilation, OUTPUT, UPDATE } from './compilation.js';
import { watchingField } from './orm/loaded-parts.js';
import type { MapFn, Run } from './run.js';
import { type FieldSite, stepMapper } from './steps/map-step.js';
import { valueMapper } from './targets/map-value.js';
import { settingsFor } from './targets/target-context.js';
import { whenLoaded, whenReady, whenResolved } from './waiting.js';

const REQUIRED = expected(
  'a value',
  'The field is `required`, and its source is missing or null.',
  'required',
);

function underPath({ path }: FieldPlan, convert: MapFn): MapFn {
  return (value, run, existing, holder) => {
    const mark = run.count;
    try {
      return convert(value, run, existing, holder);
    } finally {
      if (run.count !== mark) run.nest(mark, path);
    }
  };
}

/** Whether an instance takes the value as it is. What is sent still goes through the target. */
export function takesAsItIs({ node }: ObjectPlan, field: FieldPlan, mode: number): boolean {
  if (mode & OUTPUT) return false;
  // A field that is never sent is only there for getters and hooks to read.
  return (
    hasStep(field, 'reference') ||
    (!field.sent && isResponse(node.intent) && containsNode(field.value, 'untyped'))
  );
}

export function absenceIn(field: FieldPlan, mode: number): Absence {
  if (!(mode & UPDATE)) return field.absence;
  return field.absenceInHolder?.onNull === 'issue'
    ? { ...field.absenceInUpdate, onNull: 'issue' }
    : field.absenceInUpdate;
}

/** The end of every field's steps: its target, and what happens when there is no value. */
function targetMapper({ compilation, plan, field, mode, settingsOf }: Omit<FieldSite, 'absent'>): {
  present: MapFn;
  absent: MapFn;
} {
  const { collection } = field;
  const toTarget: MapFn = takesAsItIs(plan, field, mode)
    ? (value) => value
    : valueMapper(field.value, { compilation, mode, settingsOf, collection });
  const { fallback, onMissing, onNull } = absenceIn(field, mode);

  const absent: MapFn = (value, run, _, holder) => {
    const given = value === null && keepsNull(fallback) ? undefined : fallback?.();
    if (!isNil(given)) return toTarget(given, run, undefined, holder);
    if ((value === null ? onNull : onMissing) === 'issue') return run.report(REQUIRED);
    return (value === null || given === null) && settingsOf(run).mapNull ? null : undefined;
  };
  const conclude: MapFn = (result, run, current, holder) => {
    if (result === null) return absent(null, run, undefined, holder);
    // Updated in place, so there is nothing to write.
    return mode & UPDATE && isObject(result) && result === unwrapReference(current)
      ? undefined
      : result;
  };
  const present: MapFn = (value, run, current, holder) =>
    isNil(value)
      ? absent(value, run, undefined, holder)
      : whenReady(run, toTarget(value, run, current, holder), conclude, current, holder);
  return { present, absent };
}

/** All that happens between reading a field's value and writing it. In an update it also takes the destination. */
export function fieldMapper(
  compilation: Compilation,
  plan: ObjectPlan,
  field: FieldPlan,
  mode: number,
): MapFn {
  const { read } = field;
  const settingsOf = settingsFor(plan.settings, field.settings);
  const { present, absent } = targetMapper({ compilation, plan, field, mode, settingsOf });
  const site: FieldSite = { compilation, plan, field, mode, settingsOf, absent };
  const steps = field.steps.reduceRight((next, step) => stepMapper(site, step, next), present);
  const keepsWrapper = hasStep(field, 'reference');

  const start: MapFn = (raw, run, current, holder) => {
    if (isThenable(raw)) return whenResolved(run, raw, start, current, holder);
    let value = keepsWrapper ? raw : unwrapReference(raw);
    if (typeof value === 'string') {
      const { trimStrings, mapEmptyString } = settingsOf(run);
      if (trimStrings) value = value.trim();
      if (value === '' && !mapEmptyString) value = undefined;
    }
    return steps(typeof value === 'function' ? undefined : value, run, current, holder);
  };

  const first: MapFn =
    read.kind === 'batch'
      ? (key, run, current, holder) =>
          isNil(key)
            ? absent(key, run, undefined, holder)
            : whenLoaded(run, read.batch, key, start, current, holder)
      : start;
  if (!(mode & UPDATE) || (isLeaf(field.value) && !hasStep(field, 'spare')))
    return underPath(field, (raw, run, _, holder) => first(raw, run, undefined, holder));
  // Only when there is something to merge into it, since reading a lazy relation runs a query.
  const update: MapFn = (raw, run, existing, holder) =>
    first(raw, run, isNil(raw) ? null : (readPath(existing, field.path) ?? null), holder);
  return underPath(field, watchingField(compilation, plan, field, update));
}

/** Takes the objects that `include` names, and gives the first value that one of them has for the field. */
export function inclusionMapper(
  compilation: Compilation,
  plan: ObjectPlan,
  field: FieldPlan,
  mode: number,
): MapFn {
  const whenNoneHasIt = fieldMapper(compilation, plan, field, mode);
  const mappers = field.inclusions.map(({ node }) => {
    const byClass = new WeakMap<Class, MapFn>();
    const compile = (type: Class): MapFn => {
      const inner = compilation.planner.planFor(node, type);
      if (inner instanceof Problem) return (_, run) => run.report(inner);
      const own = inner.fields.find(({ name }) => name === field.name);
      if (own === undefined) return () => undefined;
      // The outer field's default comes after every included object.
      const asked = { ...own, absence: own.absenceInUpdate, hasInitialValue: false };
      return compilation.compileField(inner, asked, mode & ~UPDATE, type);
    };
    const map: MapFn = (given, run) => {
      if (isThenable(given)) return whenResolved(run, given, map);
      const object = unwrapReference(given);
      if (!isObject(object)) return undefined;
      const type = classOf(object);
      return remember(byClass, type, () => compile(type))(object, run);
    };
    return map;
  });
  const tryFrom = (
    index: number,
    objects: unknown[],
    run: Run,
    existing: unknown,
    holder: unknown,
  ): unknown => {
    if (index === mappers.length) return whenNoneHasIt(undefined, run, existing, holder);
    const issuesBefore = run.issueCount;
    return whenReady(run, mappers[index](objects[index], run), (value) => {
      if (run.issueCount !== issuesBefore) return undefined;
      if (value === null) return whenNoneHasIt(null, run, existing, holder);
      return value === undefined ? tryFrom(index + 1, objects, run, existing, holder) : value;
    });
  };
  return (objects, run, existing, holder) =>
    tryFrom(0, objects as unknown[], run, existing, holder);
}

/** Plain output has no instance to keep a field's initial value, so it is fetched from a new one. */
export function initialValueMapper(
  compilation: Compilation,
  plan: ObjectPlan,
  field: FieldPlan,
  mode: number,
): MapFn {
  const value = alreadyMapped(compilation.planner, field.value, false);
  const convert = valueMapper(value, {
    compilation,
    mode,
    settingsOf: settingsFor(plan.settings, field.settings),
  });
  const orInitial: MapFn = (result, run) => {
    if (result !== undefined) return result;
    const instance = instantiate(plan.destination);
    return convert(instance[field.name], run, undefined, instance);
  };
  return underPath(field, (result, run) => whenReady(run, result, orInitial));
}
