import { foreignSays } from '../../fields/class-field.js';
import type { ClassModel } from '../../fields/class-model.js';
import type { Subtype } from '../../profile/declared-mapping.js';
import type { MappingOptions } from '../../profile/profile.js';
import { formatPath, type Path } from '../../values/path.js';
import { gettersOf } from '../../values/properties.js';
import { type Layer, layersFor, nearestDeclared } from '../mapping/select-mappings.js';
import {
  fieldsWithRules,
  mergeRules,
  nestedOptionsOf,
  overlayOptions,
  type Rules,
} from '../mapping/inherit-rules.js';
import type { Intent, ObjectNode, ScopeEntry } from '../../plan/plan.js';
import type { PlanningContext } from '../planning-context.js';
import { type SourceField, sourceFields, spreadSelfReads } from './source-fields.js';

/** What the mapping in the other direction means for this one. */
export interface Reverse {
  readonly fields: ReadonlyMap<string, SourceField>;
  /** When set, the source is a DTO: nothing but these keys is read, whatever else it holds. */
  readonly closedKeys: readonly string[] | undefined;
  readonly isReverse: boolean;
  readonly isDeclared: boolean;
  readonly options: MappingOptions;
  readonly ignored: readonly Path[];
  /** The options that dotted rules give to fields further down. */
  readonly nestedOptions: readonly ScopeEntry[];
  readonly subtypes: readonly Subtype[];
}

function isDescribed(model: ClassModel): boolean {
  return model.declarations.some((field) => field.foreign.length > 0);
}

/** Whether a DTO is going back to an entity. Neither need say which it is, so this weighs signs. */
function isReverse(
  source: ClassModel,
  destination: ClassModel,
  intent: Intent,
  onlyOppositeDeclared: boolean,
): boolean {
  if (intent === 'back') return true;
  if (source.entityMembers.size > 0) return false;
  const isWritten = intent === 'update' || destination.entityMembers.size > 0;
  if (onlyOppositeDeclared) return isWritten || source.decorated || !destination.decorated;
  if (source.decorated) return isWritten || !destination.decorated;
  return isDescribed(source) && (isWritten || !(destination.decorated || isDescribed(destination)));
}

export interface Pair {
  readonly node: ObjectNode;
  readonly source: ClassModel;
  readonly destination: ClassModel;
  readonly intent: Intent;
  readonly isDeclared: boolean;
}

function reverseLayers(context: PlanningContext, { node, source, destination }: Pair): Layer[] {
  if (destination.type === Object && node.entry === undefined) {
    // The entity's class is unknown, so what any of the DTO's mappings withholds is withheld.
    return nearestDeclared(context, source.type, node.mapId).map((mapping) => ({
      mapping,
      relation: 'own',
    }));
  }
  return layersFor(context, destination.type, source.type, node.mapId).filter(
    ({ mapping }) => source.type !== Object || mapping.source !== undefined,
  );
}

/** Whether a source is held to its class's fields, though nothing shows it to be a DTO going back. */
function isHeldToItsFields({ source, intent }: Pair): boolean {
  if (!source.complete || source.entityMembers.size > 0) return false;
  return source.decorated || intent === 'update';
}

function addOuterOptions(rules: Rules, scope: readonly ScopeEntry[]): void {
  for (const { path, effect, ofSource } of scope) {
    if (!ofSource || typeof effect === 'string') continue;
    const rule = rules.fields.get(formatPath(path));
    rules.fields.set(formatPath(path), {
      path,
      source: rule?.source,
      options: overlayOptions(rule?.options ?? {}, effect),
    });
  }
}

export function reverseOf(context: PlanningContext, pair: Pair): Reverse | undefined {
  const { node, source, destination, intent, isDeclared } = pair;
  const layers = reverseLayers(context, pair);
  const isToEntity =
    source.type !== Object &&
    isReverse(source, destination, intent, layers.length > 0 && !isDeclared);
  const isClosed =
    isHeldToItsFields(pair) ||
    (isToEntity && (intent === 'back' || (source.fields.size > 0 && source.type !== Map)));
  const hasAliases = source.declarations.some(
    (field) => field.decorated || foreignSays(field, 'alias'),
  );
  const hasOuterOptions = node.scope.some(({ ofSource, effect }) => ofSource && effect !== 'hide');
  if (layers.length === 0 && !(isToEntity || isClosed || hasAliases || hasOuterOptions))
    return undefined;

  const rules = mergeRules(layers, source);
  addOuterOptions(rules, node.scope);
  const fields = sourceFields(context, source, rules);
  spreadSelfReads(context, fields);
  const keys = [...fieldsWithRules(source, rules).keys(), ...gettersOf(source.type.prototype)];
  const { oneWay, ...options } = rules.options;
  return {
    fields,
    closedKeys: isClosed ? [...new Set(keys)] : undefined,
    isReverse: isToEntity,
    isDeclared:
      layers.some(({ mapping }) => mapping.options.mapId === node.mapId) && oneWay !== true,
    options: oneWay ? { implicit: options.implicit } : options,
    ignored: rules.ignored,
    nestedOptions: nestedOptionsOf(rules),
    subtypes: layers
      .flatMap(({ mapping }) => mapping.subtypes)
      .map((subtype) => ({ source: subtype.destination, destination: subtype.source })),
  };
}
