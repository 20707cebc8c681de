import { overlay, settingsIn } from '../../convert/settings.js';
import { bareField, type ClassField } from '../../fields/class-field.js';
import { isExcluded } from '../../fields/class-model.js';
import {
  foreignKeysOf,
  keyFieldsOf,
  primaryKeyOf,
  watchedMembersOf,
} from '../../interop/orm/entities.js';
import type { ObjectPlan } from '../../plan/plan.js';
import { NONE } from '../../values/kinds.js';
import { identityOf, remember } from '../../values/memo.js';
import type { Path } from '../../values/path.js';
import { gettersOf } from '../../values/properties.js';
import { pairFaults } from '../checks/check-destination.js';
import {
  findSkippedGetters,
  findSkippedHooks,
  findSkippedRules,
} from '../checks/find-skipped-rules.js';
import { findUnmapped } from '../checks/find-unmapped.js';
import { withColumnSteps } from '../field/column-steps.js';
import { FieldContext } from '../field/field-context.js';
import { parsedNeeds } from '../field/guard-functions.js';
import { planFields } from '../field/plan-fields.js';
import { scopeKey } from '../field/scope.js';
import type { PlanningContext } from '../planning-context.js';
import { ReadableSource } from '../read/readable-source.js';
import { addUnseenFields } from '../reverse/invert-rules.js';
import { fieldsWithRules } from './inherit-rules.js';
import {
  copiedKeys,
  creationOf,
  hiddenAbove,
  isRecorded,
  needsInstance,
} from './instance-needs.js';
import type { Pair } from './pair.js';

function destinationFields(pair: Pair): ReadonlyMap<string, ClassField> {
  const { node, source, destination, rules, restrictions, reverse, builder } = pair;
  const { type } = destination;
  const isOnlyTheClass =
    rules.fields.size + restrictions.length + destination.entityMembers.size === 0;
  if (isOnlyTheClass && !rules.construct && !reverse?.isReverse) return destination.fields;
  const fields = fieldsWithRules(destination, rules, ...restrictions);
  const add = (name: string): unknown => remember(fields, name, () => bareField(type, name));
  if (reverse?.isReverse && node.entry === undefined)
    addUnseenFields(fields, destination, source, reverse);
  // An entity's columns are its fields, though an instance compiled for ES2021 shows none. A response gets no field unasked.
  else if (
    node.intent === 'update' ||
    isRelated(node) ||
    (node.intent === 'map' && fields.size === 0)
  )
    for (const name of destination.entityMembers.keys()) add(name);
  // A class that keeps its state private shows it through getters, and `construct` needs those values.
  if (rules.construct && pair.isMapped === undefined) gettersOf(type.prototype).forEach(add);
  for (const { path, sent } of builder?.destination === type && builder.isReverse
    ? builder.fields
    : NONE)
    if (sent && pair.isSameCall) add(path[0] as string);
  return fields;
}

/** The source paths that are never offered. A dictionary also leaves out what its source's class restricts. */
function hiddenPaths({ node, source, rules }: Pair): readonly Path[] {
  if (node.entry === undefined && node.scope.length === 0) return rules.hidden;
  const scoped = (wanted: string): Path[] =>
    node.scope.filter(({ effect }) => effect === wanted).map(({ path }) => path);
  const hidden = [...rules.hidden, ...scoped('hide')];
  if (node.entry === undefined) return hidden;
  const restricted = [...source.fields.values()].filter(
    (field) =>
      field.options.groups ||
      field.options.writeOnly ||
      isExcluded(source, field) ||
      field.facts.transformer.isLimited,
  );
  return [
    ...hidden,
    ...rules.ignored,
    ...scoped('ignore'),
    ...restricted.map(({ name }) => [name]),
  ];
}

function isRelated({ role }: Pair['node']): boolean {
  return role === 'relation' || role === 'part';
}

function referenceRule({ node, destination }: Pair): ObjectPlan['isReferenceWith'] {
  if (!isRelated(node)) return undefined;
  if (node.role === 'part') return 'key, in updates';
  return primaryKeyOf(destination.type).length > 0 ? 'key' : 'key alone';
}

function neededByHooks({
  rules: { before, after, construct, create },
  isMapped,
}: Pair): readonly Path[] {
  if (isMapped !== undefined || (before.length + after.length === 0 && !construct && !create))
    return NONE;
  return [...before, ...after, construct, create].flatMap((hook) => parsedNeeds(hook?.needs));
}

export function buildPlan(planning: PlanningContext, pair: Pair): ObjectPlan {
  const { node, source, destination, layers, rules, reverse, builder } = pair;
  const readable = new ReadableSource(planning, pair, hiddenPaths(pair));
  const context = new FieldContext(planning, pair, destinationFields(pair), readable);
  const fields = withColumnSteps(context, planFields(context));
  const isWritten = node.intent === 'update' || node.intent === 'back' || isRelated(node);
  const wantsInstance = needsInstance(pair, fields);
  let identity = `${identityOf(node.type)} ${node.mapId} ${scopeKey(node.scope)}`;
  for (const { mapping } of layers) identity += ` ${identityOf(mapping)}`;
  return Object.freeze({
    node,
    source: source.type,
    destination: destination.type,
    origin: pair.origin,
    isReverse: reverse?.isReverse === true,
    fields,
    settings: overlay(planning.settings, settingsIn(rules.options)),
    hidden: readable.hidden,
    implicit: rules.options.implicit !== false,
    creation: creationOf(pair),
    construct: pair.isOutput ? undefined : rules.construct,
    before: rules.before,
    after: rules.after,
    watchedNeeds: context.readsRow ? neededByHooks(pair) : NONE,
    isOutput: pair.isOutput === true,
    needsInstance: wantsInstance,
    copiesKeysExcept: copiedKeys(pair, fields, readable.hidden),
    hiddenAbove: hiddenAbove(pair),
    isRecorded: isRecorded(planning, pair, fields),
    identity: pair.isMapped ? `${identity} copy ${identityOf(builder)} ${pair.isOutput}` : identity,
    isShareable: !node.scope.some(({ effect }) => effect === 'skip' || effect === 'write'),
    keyFields: isWritten ? keyFieldsOf(destination.type) : NONE,
    watchedKeys: isWritten ? watchedMembersOf(destination.type) : NONE,
    isReferenceWith: referenceRule(pair),
    foreignKeys: isWritten ? foreignKeysOf(destination.type) : NONE,
    faults: [...context.faults, ...pairFaults(planning, pair, context.fields, fields)],
    warnings: [
      ...context.warnings,
      ...findSkippedHooks(pair),
      ...findSkippedGetters(planning, pair),
    ],
    unmapped: findUnmapped(planning, pair, readable.keys, fields),
    skippedRules: findSkippedRules(pair, context.fields),
  });
}
