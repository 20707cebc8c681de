import { type ClassField, isGetterOnly } from '../../fields/class-field.js';
import { type ClassModel, isClosedToRequests, isExcluded } from '../../fields/class-model.js';
import type { FieldOptions } from '../../fields/field-options.js';
import type { MappingIssue } from '../../issues/issue.js';
import { Problem, ProblemError } from '../../issues/problem.js';
import type { Hook } from '../../profile/declared-mapping.js';
import { settingsIn } from '../../convert/settings.js';
import { type Class, nameOf } from '../../values/class.js';
import { identityOf } from '../../values/memo.js';
import { samePath } from '../../values/path.js';
import { gettersOf } from '../../values/properties.js';
import { checkDestination } from '../checks/check-destination.js';
import { declaredByLineage, relationOf } from './select-mappings.js';
import {
  effectsOn,
  fieldPlan,
  ignoredField,
  isOptions,
  scopeInside,
  visibility,
  writeOf,
} from '../field/build-field.js';
import { entityTarget, targetOf } from '../target/find-target.js';
import {
  fieldsWithRules,
  isIgnored,
  mergeRules,
  nestedOptionsOf,
  overlayOptions,
  type Rules,
} from './inherit-rules.js';
import {
  type FieldPlan,
  isRequest,
  type ObjectNode,
  type ObjectPlan,
  type ScopeEntry,
  type ValueNode,
} from '../../plan/plan.js';
import type { PlanningContext } from '../planning-context.js';
import { JSON_NODE, nodeFor, alreadyMapped, UNTYPED } from '../target/build-node.js';

const NOT_COPYABLE = new Problem(
  'needs_construct',
  'The class keeps its state private, and its `construct` reads another kind of source. Declare a mapping from the class to itself, or use `byReference`.',
);

/** A path that all of a class's mappings ignore stays hidden. With any other, a value may be meant. */
function rulesOfAnyMapping(context: PlanningContext, node: ObjectNode, model: ClassModel): Rules[] {
  return declaredByLineage(context, node.type, node.mapId).flatMap((mappings) => {
    const relation = relationOf(mappings[0].destination, node.type);
    const all = mappings.map((mapping) => mergeRules([{ mapping, relation }], model));
    const overridden = context.registry
      .mappingsTo(node.type)
      .flatMap(({ rules }) => (relation === 'own' ? [] : rules));
    const ignored = all[0].ignored.filter(
      (path) =>
        all.every((rules) => isIgnored(rules, path)) &&
        !overridden.some((rule) => rule.source !== undefined && samePath(rule.path, path)),
    );
    return all.map((rules) => ({ ...rules, ignored }));
  });
}

/** Plans a class from its own field names: a value that is already mapped, or a client's data. */
class CopyPlanner {
  readonly faults: MappingIssue[] = [];
  readonly #scope: ScopeEntry[];
  readonly #isRequest: boolean;

  constructor(
    private readonly context: PlanningContext,
    private readonly node: ObjectNode,
    private readonly model: ClassModel,
    private readonly basis: readonly Rules[],
  ) {
    this.#isRequest = isRequest(node.intent);
    this.#scope = [
      ...node.scope,
      ...basis.flatMap(({ ignored }) =>
        ignored.map((path): ScopeEntry => ({ path, effect: 'ignore' })),
      ),
      ...basis.flatMap(nestedOptionsOf),
    ];
  }

  fields(constructs: boolean): FieldPlan[] {
    const fields = fieldsWithRules(this.model, ...this.basis);
    return [...fields.values()].map((field) => this.#field(field, constructs));
  }

  #field(field: ClassField, constructs: boolean): FieldPlan {
    const { name } = field;
    const effects = effectsOn(this.#scope, name);
    const ruled = this.basis.flatMap((rules) => rules.fields.get(name)?.options ?? []);
    const merged = [...ruled, ...effects.filter(isOptions)].reduce(overlayOptions, field.options);
    const options = this.#keptOptions(merged);
    if (
      field.ignored ||
      effects.includes('ignore') ||
      (this.#isRequest &&
        ((isGetterOnly(field) && !constructs) || isClosedToRequests(this.model, field)))
    ) {
      return ignoredField(name);
    }
    const perMapping =
      ruled.length > 0 ? ruled.map((own) => overlayOptions(field.options, own)) : [field.options];
    const { groups, when } = visibility([...perMapping, ...effects.filter(isOptions)]);
    return fieldPlan({
      path: [name],
      read: { kind: 'paths', candidates: [{ path: [name], via: 'own name' }] },
      value: this.#value(field, merged),
      write: writeOf(field, options, constructs),
      options,
      groups,
      when: this.node.intent === 'request-for-entity' ? [] : when,
      sent: !isExcluded(this.model, field),
      hasInitialValue: field.hasInitialValue,
    });
  }

  /** The options that fill a field have done their work already; those that write it still hold. */
  #keptOptions(options: FieldOptions): FieldOptions {
    const { collection, byReference, set, required, dateFormat, timeZone } = options;
    if (!this.#isRequest) return { collection, byReference, set, dateFormat, timeZone };
    return { ...settingsIn(options), set, required, default: options.default };
  }

  #value(field: ClassField, options: FieldOptions): ValueNode {
    const { context, node } = this;
    const isUpdate = node.intent === 'update';
    const target =
      targetOf(context, field, options) ?? (isUpdate ? entityTarget(context, field) : undefined);
    if (target === undefined) {
      const isAssembled = this.basis.some((rules) =>
        [...rules.fields.values()].some(
          ({ path, source }) => source && path.length > 1 && path[0] === field.name,
        ),
      );
      return isUpdate || (isAssembled && !this.#isRequest) ? JSON_NODE : UNTYPED;
    }
    const report = (problem: Problem): void =>
      void this.faults.push(problem.at(`${nameOf(node.type)}.${field.name}`));
    const intent = node.intent === 'back' ? 'map' : node.intent;
    const value = nodeFor(context, target, {
      intent,
      mapId: options.mapId,
      scope: scopeInside(this.#scope, field.name),
      report,
    });
    // A client's text still needs the converters; only an enum's table is about the entity.
    return this.#isRequest && value.kind === 'scalar' ? value : alreadyMapped(context, value);
  }
}

/** A `construct` that reads its source was written for an entity, and would misread a mapped value. */
function forMappedSource(type: Class, construct: Hook): Hook {
  if (construct.call.length <= 1) return construct;
  const call = (values: unknown): unknown => {
    if (gettersOf(type.prototype).some((name) => name in (values as object)))
      throw new ProblemError(NOT_COPYABLE);
    return Object.assign(Object.create(type.prototype), values);
  };
  return { call, needs: [] };
}

/** With `own`, it is the second pass of plain output, over what that mapping has just built. */
export function planCopy(context: PlanningContext, node: ObjectNode, own?: Rules): ObjectPlan {
  const looked = context.models.look(node.type);
  const basis = own ? [own] : rulesOfAnyMapping(context, node, looked);
  const declaredConstruct = basis.findLast((rules) => rules.construct !== undefined)?.construct;
  const construct = looked.sampled
    ? undefined
    : declaredConstruct && forMappedSource(node.type, declaredConstruct);
  const model = declaredConstruct ? looked : context.models.build(node.type);
  const planner = new CopyPlanner(context, node, model, basis);
  const fields = planner.fields(construct !== undefined);
  const ofClient = isRequest(node.intent);
  const declaredSettings =
    basis.length === 1 && ofClient ? settingsIn(basis[0].options) : undefined;
  // A value that is already mapped has been through the root's settings once.
  const asIs =
    node.intent === 'update' || ofClient ? undefined : { mapNull: true, mapEmptyString: true };
  return Object.freeze({
    node,
    source: node.type,
    destination: node.type,
    identity: `copy ${identityOf(own ?? node)}`,
    origin: ofClient ? 'request' : 'copy',
    fields,
    settings: { ...context.settings, ...declaredSettings, ...asIs },
    hidden: [],
    implicit: true,
    construct,
    before: [],
    after: [],
    needsInstance: false,
    isReverse: false,
    faults: [
      ...planner.faults,
      ...checkDestination(
        model,
        fields.length > 0,
        declaredConstruct !== undefined || node.converters.length > 0,
      ),
    ],
    unmapped: [],
  });
}
