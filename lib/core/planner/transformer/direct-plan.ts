import type { FieldPlan, ObjectPlan, Step, Transform } from '../../plan/plan.js';
import { remember } from '../../values/memo.js';
import type { Planner } from '../planner.js';

/** An arrow function that takes its argument apart, and leaves `obj` in it, has no way to the DTO. */
const TAKES_NO_OBJECT =
  /^\(\s*\{(\s*(value|key|type|options)(\s*:\s*[\w$]+)?\s*,?)*\s*\}\s*\)\s*=>|^\(\s*\)\s*=>/;

const isBlind = ({ call }: Transform): boolean =>
  TAKES_NO_OBJECT.test(Function.prototype.toString.call(call));

/** The field with its last transforms run on the source's value, if that is the very value that the instance would hold. */
function directField(
  filled: FieldPlan,
  sent: FieldPlan | undefined,
  isOnInstance: boolean,
): FieldPlan | undefined {
  if (filled.read.kind === 'none') return filled.sent ? undefined : filled;
  if (filled.write !== 'assign' || filled.holders.length > 0) return undefined;
  if (!filled.sent || sent?.steps.length === 0) return filled;
  const [step, ...others] = sent?.steps ?? [];
  const isHeldAsItIs =
    filled.steps.length === 1 &&
    filled.steps[0].kind === 'reference' &&
    filled.inclusions.length === 0 &&
    filled.hidesOnlyOutput &&
    !filled.hasInitialValue;
  if (sent === undefined || step.kind !== 'transform' || others.length > 0 || !isHeldAsItIs)
    return undefined;
  if (!step.transforms.every(isBlind) || (step.onlyIfPresent && !isOnInstance)) return undefined;
  const steps: Step[] = [{ ...step, onlyIfPresent: false }];
  return { ...filled, steps, value: sent.value };
}

function withoutInstance(planner: Planner, plan: ObjectPlan): ObjectPlan {
  const { node, origin, creation, construct, after, settings, destination } = plan;
  const model = planner.models.look(destination);
  const isPlainlyFilled =
    node.transformer?.replaces === 'serializer' &&
    origin !== 'copy' &&
    creation === 'new' &&
    construct === undefined &&
    after.length === 0 &&
    settings.mapNull;
  if (!isPlainlyFilled || planner.isRecursive(plan)) return plan;
  const output = planner.outputOf(plan).fields;
  const fields = plan.fields.map((field) =>
    directField(
      field,
      output.find(({ name }) => name === field.name),
      model.instanceKeys.includes(field.name),
    ),
  );
  if (!fields.every((field) => field !== undefined)) return plan;
  return Object.freeze({ ...plan, fields, needsInstance: false, copiesKeysExcept: undefined });
}

const known = new WeakMap<ObjectPlan, ObjectPlan>();

/**
 * A fast path for plain output. Under the serializer's rules a transform is given the DTO, so one
 * must be built first. Most transforms read only their value, and then the result is the same without it.
 */
export function directPlan(planner: Planner, plan: ObjectPlan): ObjectPlan {
  return plan.needsInstance ? remember(known, plan, () => withoutInstance(planner, plan)) : plan;
}
