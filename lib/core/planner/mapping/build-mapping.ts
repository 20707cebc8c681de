import { overlay, settingsIn } from '../../convert/settings.js';
import { bareField, type ClassField } from '../../fields/class-field.js';
import { type ClassModel, isExcluded, mayHideFields } from '../../fields/class-model.js';
import type { MappingIssue } from '../../issues/issue.js';
import { suggest } from '../../issues/suggest.js';
import { type Class, nameOf } from '../../values/class.js';
import { identityOf, remember, structuralKey } from '../../values/memo.js';
import type { Path } from '../../values/path.js';
import { gettersOf } from '../../values/properties.js';
import { checkDestination } from '../checks/check-destination.js';
import { type Layer, layersFor, unknownMapId } from './select-mappings.js';
import { findUnmapped } from '../checks/find-unmapped.js';
import { addUnseenFields } from '../reverse/invert-rules.js';
import { fieldsWithRules, mergeRules, type Rules } from './inherit-rules.js';
import { type Reverse, reverseOf } from '../reverse/find-reverse.js';
import { FieldsPlanner } from '../field/build-fields.js';
import type { FieldPlan, ObjectNode, ObjectPlan, ScopeEntry } from '../../plan/plan.js';
import type { PlanningContext } from '../planning-context.js';
import { ReadableSource } from '../read/readable-source.js';

/** The declarations that hold for a pair, before its fields are planned. */
export interface ResolvedPair {
  readonly node: ObjectNode;
  readonly source: ClassModel;
  readonly destination: ClassModel;
  readonly layers: readonly Layer[];
  readonly rules: Rules;
  readonly reverse: Reverse | undefined;
}

export function resolvePair(
  context: PlanningContext,
  node: ObjectNode,
  sourceType: Class,
): ResolvedPair {
  const { models } = context;
  const { type, mapId } = node;
  const isUnknownClass = type === Object && node.entry === undefined;
  const layers = isUnknownClass ? [] : layersFor(context, sourceType, type, mapId);
  const rules = mergeRules(layers, models.look(type));
  const source = models.look(sourceType);
  const destination = rules.construct || node.entry ? models.look(type) : models.build(type);
  // In an update, `from` says what the data is allowed to hold.
  const intent =
    node.intent === 'update' && node.from !== undefined && source.fields.size > 0
      ? 'back'
      : node.intent;
  const pair = { node, source, destination, intent, isDeclared: layers.length > 0 };
  const reverse = sourceType === type ? undefined : reverseOf(context, pair);
  rules.options = { ...reverse?.options, ...rules.options };
  rules.subtypes.unshift(...(reverse?.subtypes ?? []));
  return { node, source, destination, layers, rules, reverse };
}

function destinationFields({
  node,
  source,
  destination,
  rules,
  reverse,
}: ResolvedPair): ReadonlyMap<string, ClassField> {
  const { type } = destination;
  if (rules.fields.size === 0 && !rules.construct && !reverse?.isReverse) return destination.fields;
  const fields = fieldsWithRules(destination, rules);
  if (reverse?.isReverse && node.entry === undefined)
    addUnseenFields(fields, destination, source, reverse);
  // A class that keeps its state private shows it through getters, and `construct` needs those values.
  for (const name of rules.construct ? gettersOf(type.prototype) : [])
    remember(fields, name, () => bareField(type, name));
  return fields;
}

function unknownIgnores(
  { destination, layers }: ResolvedPair,
  fields: ReadonlyMap<string, ClassField>,
): MappingIssue[] {
  if (!destination.complete) return [];
  return layers
    .flatMap(({ mapping, relation }) => (relation === 'own' ? mapping.ignored : []))
    .map(([head]) => head as string)
    .filter((name) => !fields.has(name) && !destination.keys.includes(name))
    .map((name) => ({
      path: `${nameOf(destination.type)}.${name}`,
      code: 'unknown_name',
      message: `There is no such field to ignore.${suggest(name, fields.keys())}`,
    }));
}

/** A dictionary takes every field of its source but these. */
function withheldEntries({ node, source, rules }: ResolvedPair): Path[] {
  if (node.entry === undefined) return [];
  const withheld = [...source.fields.values()].filter(
    (field) => field.options.groups || isExcluded(source, field),
  );
  const scoped = node.scope.filter(({ effect }) => effect === 'ignore').map(({ path }) => path);
  return [...rules.ignored, ...scoped, ...withheld.map(({ name }) => [name])];
}

function dictionaryFaults({ node, rules }: ResolvedPair): MappingIssue[] {
  if (node.entry === undefined || (rules.construct === undefined && rules.after.length === 0))
    return [];
  const message =
    'A mapping to a dictionary takes no `construct` or `after`. Use field rules, or map to a class.';
  return [{ path: nameOf(node.type), code: 'invalid_option', message }];
}

export function scopeKey(scope: readonly ScopeEntry[]): string {
  const keys = scope.map(({ path, effect, ofSource }) => structuralKey([path, effect, ofSource]));
  return keys.length === 0 ? '' : JSON.stringify([...new Set(keys)].sort());
}

function usesInstance({ write, read, holders, sent }: FieldPlan): boolean {
  if (read.kind === 'none') return sent && read.reason === 'getter';
  return write !== 'assign' || holders.length > 0;
}

export function planMapping(
  context: PlanningContext,
  pair: ResolvedPair,
  looseKeys: boolean,
): ObjectPlan {
  const { node, source, destination, layers, rules, reverse } = pair;
  const scopeHidden = node.scope.filter(({ effect }) => effect === 'hide').map(({ path }) => path);
  const view = new ReadableSource(
    context,
    source,
    reverse,
    [...rules.hidden, ...scopeHidden, ...withheldEntries(pair)],
    looseKeys,
  );
  const classFields = destinationFields(pair);
  const planner = new FieldsPlanner(context, {
    node,
    model: destination,
    fields: classFields,
    rules,
    source: view,
  });
  const fields = planner.plan();
  const { construct, before, after } = rules;

  const isNamed =
    reverse?.isDeclared || layers.some(({ mapping }) => mapping.options.mapId === node.mapId);
  const unknownName =
    node.mapId === undefined || isNamed || node.type === Object
      ? []
      : [unknownMapId(node.type, node.mapId).at(nameOf(node.type))];
  const hasFields =
    fields.length > 0 || node.entry !== undefined || (construct?.call.length ?? 0) > 1;
  const implicit = rules.options.implicit !== false;
  // A hook may fill any field, and a class whose keys are unknown may have any.
  const canTell =
    view.keys.length > 0 &&
    !mayHideFields(source, destination) &&
    source.type !== Map &&
    implicit &&
    after.length === 0 &&
    construct === undefined;
  return Object.freeze({
    node,
    source: source.type,
    destination: destination.type,
    identity: [
      identityOf(node.type),
      node.mapId,
      scopeKey(node.scope),
      ...layers.map(({ mapping }) => identityOf(mapping)),
    ].join(),
    origin:
      layers.length > 0
        ? 'declared'
        : reverse?.isDeclared || reverse?.isReverse
          ? 'derived'
          : 'conventions',
    fields: Object.freeze([...fields]),
    settings: overlay(context.settings, settingsIn(rules.options)),
    hidden: view.hidden,
    implicit,
    isReverse: reverse?.isReverse === true,
    construct,
    before,
    after,
    needsInstance:
      node.entry === undefined &&
      node.type !== Object &&
      (construct !== undefined || after.length > 0 || fields.some(usesInstance)),
    faults: [
      ...unknownName,
      ...planner.faults,
      ...unknownIgnores(pair, classFields),
      ...dictionaryFaults(pair),
      ...checkDestination(destination, hasFields, construct !== undefined),
    ],
    unmapped: canTell ? findUnmapped(source.type, view.keys, destination.type, fields) : [],
  });
}
