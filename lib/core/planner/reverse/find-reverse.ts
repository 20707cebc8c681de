import type { ScopeEntry } from '../../plan/plan.js';
import type { Subtype, TypeConverter } from '../../profile/declared-mapping.js';
import type { MappingOptions } from '../../profile/profile.js';
import { formatPath, type Path } from '../../values/path.js';
import { gettersOf } from '../../values/properties.js';
import { overlayOptions } from '../field/option-table.js';
import {
  fieldsWithRules,
  mergeRules,
  nestedOptionsOf,
  type Rules,
} from '../mapping/inherit-rules.js';
import { type Layer, layersFor, nearestDeclared } from '../mapping/select-mappings.js';
import type { PlanningContext } from '../planning-context.js';
import { type Evidence, isClientData, isClosed, isReverse } from './detect-dto.js';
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
  /** The converters that only the mapping in the other direction has. */
  readonly converters: readonly TypeConverter[];
}

/** Whether the DTO has an object field of this name, which says what may be read from it. */
export function comesBackWhole(reverse: Reverse | undefined, name: string): boolean {
  const same = reverse?.isReverse ? reverse.fields.get(name) : undefined;
  return same !== undefined && same.origin === undefined && same.target !== undefined;
}

/** A field that the original computes has no way back, unless the mapped type's own mapping gives it one. */
function withoutComputed(layer: Layer): Layer {
  const rules = layer.mapping.rules.map((rule) =>
    rule.source?.kind === 'path' ? rule : { ...rule, source: undefined },
  );
  return { ...layer, mapping: { ...layer.mapping, rules } };
}

function reverseLayers(context: PlanningContext, evidence: Evidence): Layer[] {
  const { node, source, destination, isDeclared } = evidence;
  if (destination.type === Object && node.entry === undefined) {
    // The entity's class is unknown, so what any of the DTO's mappings withholds is withheld.
    return nearestDeclared(context, source.type, node.mapId).map((mapping) => ({
      mapping,
      relation: 'own',
    }));
  }
  return (
    layersFor(context, destination.type, source.type, node.mapId)
      .filter(({ mapping }) => source.type !== Object || mapping.source !== undefined)
      // How a request is stored says nothing of a response that was derived from it.
      .filter(({ lentTo }) => lentTo !== 'source')
      .map((layer) => (layer.lentTo && isDeclared ? withoutComputed(layer) : layer))
  );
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

export function reverseOf(context: PlanningContext, evidence: Evidence): Reverse | undefined {
  const { node, source, isDeclared } = evidence;
  const layers = reverseLayers(context, evidence);
  const isToEntity = isReverse(evidence, layers.length > 0 && !isDeclared);
  const readsOnlyFields = isClosed(evidence, isToEntity);
  const hasAliases = source.declarations.some(
    (field) => field.decorated || field.facts.transformer.alias !== undefined,
  );
  const hasOuterOptions = node.scope.some(({ ofSource, effect }) => ofSource && effect !== 'hide');
  if (layers.length === 0 && !(isToEntity || readsOnlyFields || hasAliases || hasOuterOptions))
    return undefined;

  const rules = mergeRules(layers, source);
  addOuterOptions(rules, node.scope);
  const fields = sourceFields(context, source, rules, {
    node,
    isClientData: isClientData(evidence),
  });
  spreadSelfReads(context, fields);
  const keys = [...fieldsWithRules(source, rules).keys(), ...gettersOf(source.type.prototype)];
  const { oneWay, ...options } = rules.options;
  return {
    fields,
    closedKeys: readsOnlyFields ? [...new Set(keys)] : undefined,
    isReverse: isToEntity,
    isDeclared:
      layers.some(({ mapping }) => mapping.options.mapId === node.mapId) && oneWay !== true,
    options: oneWay ? { implicit: options.implicit } : options,
    ignored: rules.ignored,
    converters: rules.converters,
    nestedOptions: nestedOptionsOf(rules),
    subtypes: layers
      .flatMap(({ mapping }) => mapping.subtypes)
      .map((subtype) => ({ source: subtype.destination, destination: subtype.source })),
  };
}
