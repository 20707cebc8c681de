import { Problem } from '../issues/problem.js';
import {
  type FieldPlan,
  hasStep,
  isConditional,
  isResponse,
  isVisible,
  type ObjectPlan,
} from '../plan/plan.js';
import { type Class, extendsClass } from '../values/class.js';
import type { Fields } from '../values/kinds.js';
import { remember } from '../values/memo.js';
import { accessorsOf } from '../values/properties.js';
import { type Compilation, OUTPUT, PLAIN, SEAL } from './compilation.js';
import { passesAgain } from './gates.js';
import type { MapFn, Run } from './run.js';

/** Whether a getter, a method or a transform of the DTO could show a field that this call hides. */
function leakTest(
  { planner, records }: Compilation,
  output: ObjectPlan,
): ((source: Fields, run: Run) => boolean) | undefined {
  const accessors = accessorsOf(output.source.prototype);
  const isComputed = (field: FieldPlan): boolean =>
    field.read.kind === 'method' || accessors.has(field.name);
  if (
    !output.fields.some((field) => field.sent && (isComputed(field) || hasStep(field, 'transform')))
  )
    return undefined;
  const isGated = (field: FieldPlan): boolean => isConditional(field) && !field.hidesOnlyOutput;
  const own = output.fields.filter((field) => isGated(field) && !isComputed(field));
  const below = planner.plansBelow(output).flatMap(({ fields }) => fields.filter(isGated));
  if (own.length + below.length + output.hiddenAbove.length === 0) return undefined;
  const isHidden = (field: FieldPlan, source: Fields, run: Run): boolean =>
    !isVisible(field, run) ||
    !field.when.every((ask) => passesAgain(ask, field.name, records.of(source), source, run));
  return (source, run) =>
    own.some((field) => source[field.name] !== undefined && isHidden(field, source, run)) ||
    output.hiddenAbove.some((name) => source[name] !== undefined) ||
    below.some((field) => !isVisible(field, run));
}

/** The function for an instance that `builder` built, or the application if there is none. */
function copying(
  compilation: Compilation,
  base: ObjectPlan,
  builder: ObjectPlan | undefined,
  mode: number,
  type: Class,
): MapFn {
  const { planner } = compilation;
  const isOwn =
    builder !== undefined &&
    isResponse(builder.node.intent) &&
    builder.destination === base.destination;
  const rebuild = (): MapFn =>
    compilation.compile(planner.copyOf(base, type, builder, false), mode, type);
  // Sealing writes to the instance, which must then be the response's own.
  if (!(mode & PLAIN) && !(mode & SEAL && isOwn)) return rebuild();
  const output = planner.copyOf(base, type, builder, true);
  const send = compilation.compile(output, mode, type);
  const couldLeak = isOwn || !output.isOutput ? undefined : leakTest(compilation, output);
  if (couldLeak === undefined) return send;
  let viaCopy: MapFn | undefined;
  return (source, run) =>
    (couldLeak(source as Fields, run) ? (viaCopy ??= rebuild()) : send)(source, run);
}

/** The function for objects that may be mapped already. Each is sent by the plan that built it. */
export function byBuildRecord(
  compilation: Compilation,
  plan: ObjectPlan,
  mode: number,
  type: Class,
): MapFn {
  const { planner, records } = compilation;
  const isCopy = plan.origin === 'copy';
  if (!isCopy && !(mode & OUTPUT && records.isUsedFor(type)))
    return compilation.compile(plan, mode, type);

  const choose = (builder: ObjectPlan | undefined): MapFn => {
    if (isCopy) return copying(compilation, plan, builder, mode, type);
    // This call built it a moment ago, so a mapping that is declared for its class must not run again.
    const isOwn =
      builder &&
      isResponse(builder.node.intent) &&
      extendsClass(builder.destination, plan.node.type);
    const base = isOwn ? planner.planFor(plan.node, builder.destination) : undefined;
    return base === undefined || base instanceof Problem
      ? compilation.compile(plan, mode, type)
      : copying(compilation, base, builder, mode, type);
  };
  const { read } = records.stampOf(type);
  const byBuilder = new WeakMap<ObjectPlan, MapFn>();
  let warning = plan.skippedRules;
  let lastBuilder: ObjectPlan | undefined;
  let last: MapFn | undefined;
  return (source, run, existing) => {
    const record = read(source as object);
    if (warning !== undefined && record === undefined) {
      compilation.warn(warning);
      warning = undefined;
    }
    const builder = record?.plan;
    if (last === undefined || builder !== lastBuilder) {
      last = remember(byBuilder, builder ?? plan, () => choose(builder));
      lastBuilder = builder;
    }
    return last(source, run, existing);
  };
}
