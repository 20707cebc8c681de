import type { Settings } from '../convert/settings.js';
import type { ScalarType } from '../declarations/target-kinds.js';
import type { TargetEvidence } from '../fields/claimed-target.js';
import { ClassModel } from '../fields/class-model.js';
import type { FieldPlan, ObjectNode, ScalarNode } from '../plan/plan.js';
import type { PolicyChain } from '../policies/policy-chain.js';
import type { KeyCase } from '../policies/words.js';
import type { Registry } from '../profile/registry.js';

/** What tells one object node from another. `converters` may hold those of the mapping that has the field. */
export type NodeParts = Omit<ObjectNode, 'kind' | 'converters' | 'transformer' | 'role'> &
  Partial<Pick<ObjectNode, 'converters' | 'transformer' | 'role'>>;

/** What every step of planning may consult. */
export interface PlanningContext extends TargetEvidence {
  readonly registry: Registry;
  readonly policies: PolicyChain;
  readonly settings: Settings;
  readonly fallThrough: boolean;
  readonly keyCase: KeyCase | undefined;
  /** For each destination, by position: the plans of its fields that declare nothing but their names. */
  readonly sameNameFields: WeakMap<ClassModel, (FieldPlan | undefined)[]>;
  scalarNode(type: ScalarType, target: unknown): ScalarNode;
  /** Gives the same node for the same request, so that plans and code are shared. */
  objectNode(request: NodeParts): ObjectNode;
}
