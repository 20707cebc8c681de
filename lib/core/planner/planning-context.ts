import type { Settings } from '../convert/settings.js';
import type { ScalarType } from '../declarations/target-kinds.js';
import type { TargetEvidence } from '../fields/claimed-target.js';
import type { FieldPlan, ObjectNode, ScalarNode, ValueNode } from '../plan/plan.js';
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
  /** For each target, the plan of one field that declares nothing else. */
  readonly sameNameFields: Map<ValueNode, FieldPlan>;
  scalarNode(type: ScalarType, target: unknown): ScalarNode;
  /** Gives the same node for the same request, so that plans and code are shared. */
  objectNode(request: NodeParts): ObjectNode;
}
