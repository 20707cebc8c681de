import type { FieldOptions } from '../../declarations/field-options.js';
import { isModelClass } from '../../declarations/target-kinds.js';
import { type ClassField, isGetterOnly } from '../../fields/class-field.js';
import type { ClassModel } from '../../fields/class-model.js';
import { appliesTo, isTwoWay } from '../../interop/class-transformer/decorators.js';
import { isResponse, type ObjectNode } from '../../plan/plan.js';
import type { ValueFunction } from '../../profile/declared-mapping.js';
import type { Class } from '../../values/class.js';
import { NONE } from '../../values/kinds.js';
import { formatPath, parsePath, type Path } from '../../values/path.js';
import { optionsIn, optionsThat, overlayOptions } from '../field/option-table.js';
import {
  fieldsWithRules,
  isIgnored,
  type MergedRule,
  mergeRules,
  type Rules,
} from '../mapping/inherit-rules.js';
import { layersFor } from '../mapping/select-mappings.js';
import type { PlanningContext } from '../planning-context.js';
import { targetOf } from '../target/find-target.js';

/** A field of the source, seen as the destination that it is in the other direction. */
export interface SourceField {
  readonly path: Path;
  readonly target: unknown;
  /** The options that hold in both directions. */
  readonly options: FieldOptions;
  /** The groups of each class of an intersection, which hold as well. */
  readonly restrictions: readonly FieldOptions[];
  readonly convertBack: ValueFunction | undefined;
  /** It is computed, conditional or one-way, so nothing is mapped back from it. */
  readonly blocked: boolean;
  /** Where its value comes from, and so where it goes back to. */
  readonly origin: Path | undefined;
  /** A rule names it, so it is mapped even under `implicit: false`. */
  readonly isListed: boolean;
}

/** How the source is being read, where that changes what its fields allow. */
interface Reading {
  readonly node: ObjectNode;
  readonly isClientData: boolean;
}

/** The decorators' options and aliases, with those of `@Expose` only where they hold. */
function declaredOn(
  field: ClassField,
  reading: Reading | undefined,
): Pick<ClassField, 'options' | 'aliases'> {
  if (reading === undefined || !field.facts.sources.includes('transformer')) return field;
  const { intent, transformer } = reading.node;
  const [expose] = field.facts.transformer.exposes;
  // To the serializer, a name is a JSON key and groups are about output.
  if (transformer?.replaces === 'serializer' && !field.decorated)
    return { options: isResponse(intent) ? { groups: expose?.groups } : {}, aliases: [] };
  const holds = !isTwoWay(expose) && appliesTo(isResponse(intent) ? 'toPlain' : 'toClass', expose);
  return holds
    ? { options: overlayOptions({ groups: expose.groups }, field.options), aliases: field.aliases }
    : field;
}

function intersectedGroups({
  facts: {
    transformer: { limits },
  },
}: ClassField): readonly FieldOptions[] {
  return limits.length > 1
    ? limits.filter((expose) => appliesTo('toClass', expose)).map(({ groups }) => ({ groups }))
    : NONE;
}

function sourceField(
  context: PlanningContext,
  field: ClassField,
  rule: MergedRule | undefined,
  rules: Rules,
  reading: Reading | undefined,
): SourceField {
  const { options: own, aliases } = declaredOn(field, reading);
  const path = rule?.path ?? [field.name];
  const isDotted = path.length > 1;
  const options = overlayOptions(
    isDotted ? { groups: own.groups, when: own.when, readOnly: own.readOnly } : own,
    rule?.options,
  );
  const alias = aliases.length > 0 && !isDotted ? parsePath(aliases[0]) : undefined;
  const origin =
    rule?.source?.kind === 'path' ? rule.source.path : Array.isArray(alias) ? alias : undefined;
  const convertBack =
    typeof options.convert === 'string'
      ? context.registry.converters.get(options.convert)?.back
      : undefined;
  const blocking = optionsThat('block', 'reverse', options).filter(
    (name) => name !== 'convert' || convertBack === undefined,
  );
  return {
    path,
    origin,
    isListed: rule !== undefined,
    convertBack,
    target:
      isDotted && options.type === undefined
        ? undefined
        : targetOf(context, field, options, {
            isRequest: reading !== undefined && !isResponse(reading.node.intent),
          }),
    restrictions: [
      ...field.restrictions,
      ...(rule?.restrictions ?? NONE),
      ...intersectedGroups(field),
    ],
    options: optionsIn('reverse', options),
    blocked:
      field.ignored ||
      field.facts.transformer.excludedFromInput === 'only' ||
      isIgnored(rules, path) ||
      isIgnored(rules, [field.name]) ||
      (rule?.source !== undefined && rule.source.kind !== 'path') ||
      blocking.length > 0 ||
      (reading?.isClientData === true && optionsThat('block', 'request', options).length > 0) ||
      (options.writeOnly === true && reading !== undefined && isResponse(reading.node.intent)) ||
      (rules.options.oneWay === true && origin !== undefined) ||
      (field.decorated && isGetterOnly(field) && rules.construct === undefined),
  };
}

export function sourceFields(
  context: PlanningContext,
  model: ClassModel,
  rules: Rules,
  reading?: Reading,
): Map<string, SourceField> {
  const classFields = fieldsWithRules(model, rules);
  const fields = new Map<string, SourceField>();
  for (const [name, field] of classFields)
    fields.set(name, sourceField(context, field, rules.fields.get(name), rules, reading));
  for (const [name, rule] of rules.fields) {
    const head = classFields.get(rule.path[0] as string);
    if (head !== undefined && rule.path.length > 1)
      fields.set(name, sourceField(context, head, rule, rules, reading));
  }
  return fields;
}

/** The fields of a DTO that lies inside a source, with the rules of its only mapping. */
export function nestedSourceFields(
  context: PlanningContext,
  type: Class,
): Map<string, SourceField> {
  const model = context.models.look(type);
  const [only, other] = context.registry
    .mappingsTo(type)
    .filter(({ options }) => options.mapId === undefined);
  const layers = other ? [] : layersFor(context, only?.source ?? Object, type, undefined);
  return sourceFields(context, model, mergeRules(layers, model));
}

/** A field read from `'.'` goes back as each field of its own class. */
export function spreadSelfReads(context: PlanningContext, fields: Map<string, SourceField>): void {
  for (const outer of Array.from(fields.values())) {
    if (outer.origin?.length !== 0 || outer.blocked || !isModelClass(outer.target)) continue;
    for (const inner of nestedSourceFields(context, outer.target).values()) {
      const path = [...outer.path, ...inner.path];
      const options = overlayOptions(inner.options, {
        groups: inner.options.groups ?? outer.options.groups,
      });
      fields.set(formatPath(path), { ...inner, path, options, origin: inner.origin ?? inner.path });
    }
  }
}
