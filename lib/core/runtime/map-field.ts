import { isGetterOnly } from '../fields/class-field.js';
import { expected } from '../issues/problem.js';
import { type FieldPlan, objectNodesIn, type ObjectPlan } from '../plan/plan.js';
import { alreadyMapped } from '../planner/target/build-node.js';
import type { MapFn, Run } from './run.js';
import { whenLoaded, whenReady, whenResolved } from './scheduler.js';
import { instantiate } from '../values/class.js';
import { isList, isMap, isNil, isObject, isThenable } from '../values/kinds.js';
import { unwrapReference } from '../values/orm-wrappers.js';
import { readPath } from '../values/properties.js';
import { isAtom } from '../values/value-objects.js';
import { type Compilation, PLAIN, UPDATE } from './compilation.js';
import { settingsFor } from './targets/target-context.js';
import { valueMapper } from './targets/map-value.js';

const REQUIRED = expected(
  'a value',
  'The field is `required`, and its source is missing or null.',
  'required',
);

/** Plain output holds the results of getters too, and those say nothing about the source. */
function isEmptyObject(value: unknown, getters: ReadonlySet<string>): boolean {
  if (!isObject(value) || isList(value) || isAtom(value)) return false;
  return [...(isMap(value) ? value : Object.entries(value))].every(
    ([key, part]) => isNil(part) || getters.has(key as string),
  );
}

function underPath({ path }: FieldPlan, convert: MapFn): MapFn {
  return (value, run, existing) => {
    const mark = run.count;
    try {
      return convert(value, run, existing);
    } finally {
      if (run.count !== mark) run.nest(mark, path);
    }
  };
}

function targetMapper(
  compilation: Compilation,
  plan: ObjectPlan,
  field: FieldPlan,
  mode: number,
): MapFn {
  const { byReference, collection } = field.options;
  if (byReference && !(mode & PLAIN)) return (value) => value;
  const settingsOf = settingsFor(plan.settings, field.settings);
  const convert = valueMapper(field.value, { compilation, mode, settingsOf, collection });
  if (field.sent || field.value.kind !== 'untyped') return convert;
  // On the way to plain output it is only there for getters and hooks to read.
  return (value, run) => (run.kind.plain ? value : convert(value, run));
}

/** All that happens between reading a field's value and writing it. In an update it also takes the destination. */
export function fieldMapper(
  compilation: Compilation,
  plan: ObjectPlan,
  field: FieldPlan,
  mode: number,
): MapFn {
  const { read, convert, options, onlyObjects } = field;
  const isUpdate = (mode & UPDATE) !== 0;
  const settingsOf = settingsFor(plan.settings, field.settings);
  const toTarget = targetMapper(compilation, plan, field, mode);

  const nested = options.nullIfEmpty ? objectNodesIn(field.value) : [];
  const getters = new Set(
    nested.flatMap(({ type }) =>
      [...compilation.planner.models.look(type).fields.values()]
        .filter(isGetterOnly)
        .filter(({ decorated }) => decorated && mode & PLAIN)
        .map(({ name }) => name),
    ),
  );

  const absent = (value: null | undefined, run: Run): unknown => {
    const fallback: unknown = isUpdate
      ? undefined
      : typeof options.default === 'function'
        ? options.default()
        : options.default;
    if (!isNil(fallback)) return toTarget(fallback, run);
    if (options.required && (value === null || !isUpdate)) return run.report(REQUIRED);
    return (value === null || fallback === null) && settingsOf(run).mapNull ? null : undefined;
  };

  const conclude: MapFn = (result, run, current) => {
    if (result === null) return absent(null, run);
    // Updated in place, so there is nothing to write.
    if (isUpdate && isObject(result) && result === unwrapReference(current)) return undefined;
    return options.nullIfEmpty && isEmptyObject(result, getters) ? absent(null, run) : result;
  };

  const converted: MapFn = (value, run, current) => {
    if (isNil(value)) return absent(value, run);
    if (convert !== undefined && isThenable(value))
      return whenResolved(run, value, converted, current);
    return whenReady(run, toTarget(value, run, current), conclude, current);
  };

  const start: MapFn = (raw, run, current) => {
    if (isThenable(raw)) return whenResolved(run, raw, start, current);
    let value = options.byReference ? raw : unwrapReference(raw);
    if (typeof value === 'string') {
      const { trimStrings, mapEmptyString } = settingsOf(run);
      if (trimStrings) value = value.trim();
      if (value === '' && !mapEmptyString) value = undefined;
    }
    if (typeof value === 'function' || (onlyObjects && typeof value !== 'object'))
      value = undefined;
    return converted(
      convert === undefined || isNil(value) ? value : convert(value, run.context),
      run,
      current,
    );
  };

  const first: MapFn =
    read.kind === 'batch'
      ? (key, run, current) =>
          isNil(key) ? absent(key, run) : whenLoaded(run, read.batch, key, start, current)
      : start;
  const readsCurrent =
    isUpdate &&
    field.value.kind !== 'scalar' &&
    field.value.kind !== 'enum' &&
    field.value.kind !== 'untyped';
  if (!readsCurrent) return underPath(field, (raw, run) => first(raw, run));
  // Only when there is something to merge into it, since reading a lazy relation runs a query.
  return underPath(field, (raw, run, existing) =>
    first(raw, run, isNil(raw) ? null : (readPath(existing, field.path) ?? null)),
  );
}

/** Plain output has no instance to keep a field's initial value, so it is fetched from a new one. */
export function initialValueMapper(
  compilation: Compilation,
  plan: ObjectPlan,
  field: FieldPlan,
  mode: number,
): MapFn {
  const value = alreadyMapped(compilation.planner, field.value);
  const convert = valueMapper(value, {
    compilation,
    mode,
    settingsOf: settingsFor(plan.settings, field.settings),
  });
  const orInitial: MapFn = (result, run) =>
    result === undefined ? convert(instantiate(plan.destination)[field.name], run) : result;
  return underPath(field, (result, run) => whenReady(run, result, orInitial));
}
