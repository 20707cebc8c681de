import { type FieldPlan, isRequest, type ObjectPlan } from '../plan/plan.js';
import type { Fields } from '../values/kinds.js';
import type { BuildRecord, Stamp } from './build-records.js';
import { type Compilation, PLAIN } from './compilation.js';
import { recordsOfValues } from './hooks.js';
import type { Run } from './run.js';
import type { Site } from './site.js';

/** `passed` says for each of the watched fields whether the call let it through. */
export type RecordMaker = (
  destination: Fields,
  source: unknown,
  run: Run,
  passed: readonly unknown[],
) => BuildRecord;

function keepsSource({ planner }: Compilation, plan: ObjectPlan): boolean {
  if (plan.node.intent !== 'send' || !planner.models.look(plan.destination).usesTransformer)
    return false;
  return planner
    .outputOf(plan)
    .fields.some(({ steps }) =>
      steps.some(
        (step) =>
          step.kind === 'transform' && step.transforms.some((each) => each.takesFirstSource),
      ),
    );
}

/** The record that all of a plan's instances share, or the function that makes one for each. */
function recordFor(
  compilation: Compilation,
  plan: ObjectPlan,
  watched: readonly FieldPlan[],
): BuildRecord | RecordMaker {
  const isOfRequest = isRequest(plan.node.intent);
  const hasSource = keepsSource(compilation, plan);
  if (watched.length === 0 && !isOfRequest && !hasSource) return { plan };
  const asked = new Set(watched.flatMap(({ when }) => when));
  // A response asks the same groups again, and a constructed object's values are not known here.
  const keepsInitial = plan.node.intent === 'map' && plan.construct === undefined;
  return (destination, source, run, passed) => {
    const withheld: string[] = [];
    let initial: Map<string, unknown> | undefined;
    for (let index = 0; index < watched.length; index++) {
      if (passed[index]) continue;
      const { name, hasInitialValue } = watched[index];
      withheld.push(name);
      if (hasInitialValue && keepsInitial) (initial ??= new Map()).set(name, destination[name]);
    }
    return {
      plan: isOfRequest ? undefined : plan,
      asked,
      withheld,
      initial,
      source: hasSource ? source : undefined,
      groups: isOfRequest ? run.groups : undefined,
    };
  };
}

/** How an object that the site has built gets its record, if it needs one. `watched` are the fields whose gates are noted. */
export function recordingFor(
  { compilation, plan, mode }: Site,
  watched: readonly FieldPlan[],
): Recording | undefined {
  if (mode & PLAIN || plan.node.entry !== undefined || plan.destination === Object)
    return undefined;
  if (!plan.isRecorded && watched.length === 0) return undefined;
  const { records } = compilation;
  const record = recordFor(compilation, plan, watched);
  if (plan.construct !== undefined)
    return { record, write: (values, made) => void recordsOfValues.set(values, made) };
  if (typeof plan.creation === 'object')
    return { record, write: (object, made) => records.set(object, made) };
  return { record, write: records.stampOf(plan.destination).write };
}

export interface Recording {
  readonly record: BuildRecord | RecordMaker;
  readonly write: Stamp['write'];
}

export function isNotedInRecord({ when, hasInitialValue }: FieldPlan): boolean {
  return when.length > 0 || hasInitialValue;
}
