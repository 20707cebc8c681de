import type { FieldPlan, ObjectPlan } from '../../plan/plan.js';
import type { MapFn } from '../run.js';
import type { TargetContext } from '../targets/target-context.js';

/** The field that a step belongs to. */
export interface FieldSite extends TargetContext {
  readonly plan: ObjectPlan;
  readonly field: FieldPlan;
  /** Gives the field's value for a null or a missing one. */
  readonly absent: MapFn;
}
