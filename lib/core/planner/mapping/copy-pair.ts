import { settingsIn } from '../../convert/settings.js';
import type { MappingSettings } from '../../declarations/field-options.js';
import type { ClassField } from '../../fields/class-field.js';
import type { ClassModel } from '../../fields/class-model.js';
import { genericBehind } from '../../fields/generic-of.js';
import { Problem, ProblemError } from '../../issues/problem.js';
import { isResponse, type ObjectNode, type ObjectPlan } from '../../plan/plan.js';
import type { Hook } from '../../profile/declared-mapping.js';
import { type Class, extendsClass } from '../../values/class.js';
import { NONE } from '../../values/kinds.js';
import { samePath } from '../../values/path.js';
import { gettersOf } from '../../values/properties.js';
import { pendingConverters } from '../field/scope.js';
import type { PlanningContext } from '../planning-context.js';
import { isIgnored, mergeRules, type Rules } from './inherit-rules.js';
import { destinationModel, type Pair, subclassOf } from './pair.js';
import { declaredByLineage, layersFor, relationOf } from './select-mappings.js';

const NOT_COPYABLE = new Problem(
  'needs_construct',
  'The class keeps its state private, and its `construct` reads another kind of source. Declare a mapping from the class to itself, or use `byReference`.',
);

/** A plan that built an instance, with the rules that it sent the instance by. */
export interface Builder {
  readonly plan: ObjectPlan;
  readonly rules: readonly Rules[];
}

/**
 * For an instance that no plan built, every mapping to its class restricts it: all their `groups`
 * and `when` apply, and a path that all of them ignore stays hidden.
 */
function restrictionsOfClass(context: PlanningContext, node: ObjectNode): Rules[] {
  const model = context.models.look(node.type);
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

/** Of the rules that only restrict, the way to make the object still holds. */
function withCreation(
  context: PlanningContext,
  node: ObjectNode,
  rules: Rules,
  restrictions: readonly Rules[],
): ClassModel {
  const construct = restrictions.findLast((each) => each.construct !== undefined)?.construct;
  const create = restrictions.find((each) => each.create !== undefined)?.create;
  if (construct !== undefined && !context.models.look(node.type).sampled)
    rules.construct ??= forMappedSource(node.type, construct);
  return destinationModel(context, node, construct ? 'construct' : create && 'create');
}

const ONLY_WHO_SEES = new Set<string>(['groups', 'when', 'needs', 'as', 'readOnly', 'writeOnly']);

/** Whether a field gets its value in the same way in a class that the destination was made from. */
function isDeclaredAlike(field: ClassField, source: ClassModel): boolean {
  if (!source.keys.includes(field.name)) return false;
  const other = source.field(field.name);
  const names = Object.keys({
    ...field.options,
    ...other.options,
  }) as (keyof ClassField['options'])[];
  return (
    (field.accessor === undefined || field.accessor.writable) &&
    samePath(field.aliases, other.aliases) &&
    names.every((name) => ONLY_WHO_SEES.has(name) || field.options[name] === other.options[name])
  );
}

function settingsOfMapped(
  built: ObjectPlan | undefined,
  restrictions: readonly Rules[],
): MappingSettings {
  const { mapNull, mapEmptyString, timeZone, calendarZone } =
    built?.settings ?? (restrictions.length === 1 ? restrictions[0].options : {});
  return { mapNull, mapEmptyString, timeZone, calendarZone };
}

/** For a source that is already mapped. With no `builder`, the application made it. */
export function copyPair(
  context: PlanningContext,
  node: ObjectNode,
  actual: Class,
  builder: Builder | undefined,
  wantsOutput: boolean,
): Pair {
  const built = builder?.plan;
  const isSameCall = built !== undefined && isResponse(built.node.intent);
  const isItsOwnPlan =
    built?.destination === node.type &&
    !built.isReverse &&
    (isSameCall || built.node.mapId === node.mapId);
  const restrictions = [
    ...(isItsOwnPlan ? NONE : restrictionsOfClass(context, node)),
    ...(builder?.rules ?? NONE),
  ];

  const source = context.models.look(actual);
  const generic = genericBehind(node.type);
  const isWhole = extendsClass(actual, node.type) || node.from === node.type;
  // The class that a mapped type was made from may be an entity, so the mapped type's own rules are still to run.
  const layers =
    isWhole || built
      ? []
      : layersFor(context, Object, node.type, node.mapId).filter(
          ({ mapping, relation }) => relation === 'own' && mapping.source === undefined,
        );
  const rules = mergeRules(layers, context.models.look(node.type));
  const destination = withCreation(context, node, rules, restrictions);
  const isMapped = (field: ClassField): boolean => {
    if (
      isWhole ||
      (generic &&
        (generic.names.includes(field.name) ||
          (field.accessor && source.keys.includes(field.name))))
    )
      return true;
    const rule = rules.fields.get(field.name);
    if (rule?.source !== undefined || rule?.options.convert !== undefined) return false;
    // A field that only another source's rule names is declared nowhere else.
    return (
      !destination.fields.has(field.name) ||
      isDeclaredAlike(field, source) ||
      (generic !== undefined && !field.decorated && !field.accessor)
    );
  };
  const isAllMapped = layers.length === 0 && [...destination.fields.values()].every(isMapped);
  // What a mapped value holds has met the settings of its own mapping, and a getter's result meets the same.
  if (node.intent !== 'update' && isAllMapped)
    rules.options = settingsOfMapped(built, restrictions);
  return {
    node,
    origin: 'copy',
    source,
    destination,
    subclass: subclassOf(context, actual, node.type),
    layers,
    rules,
    restrictions,
    reverse: undefined,
    looseKeys: false,
    isMapped,
    builder: built,
    isSameCall,
    isOutput: wantsOutput && isAllMapped && pendingConverters(node.scope, built).length === 0,
  };
}

/** For a client's data. */
export function requestPair(context: PlanningContext, node: ObjectNode): Pair {
  const restrictions = restrictionsOfClass(context, node);
  const rules = mergeRules(NONE, context.models.look(node.type));
  const destination = withCreation(context, node, rules, restrictions);
  if (restrictions.length === 1) rules.options = settingsIn(restrictions[0].options) ?? {};
  return {
    node,
    origin: 'request',
    source: destination,
    destination,
    subclass: undefined,
    layers: NONE,
    rules,
    restrictions,
    reverse: undefined,
    looseKeys: false,
    isMapped: () => true,
  };
}
