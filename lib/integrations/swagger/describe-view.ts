import { nullItemsByDepth } from '../../core/door/declarations.js';
import { isHiddenProperty } from '../../core/door/documents.js';
import { hasStep } from '../../core/door/plan-reader.js';
import { escapesLimits, isChanged } from './changed-values.js';
import { describeShape, remarksOf, withoutLimits, withShapeLimits } from './describe-shape.js';
import { describeValue } from './describe-value.js';
import { nearestSetting } from './nearest-setting.js';
import { defaultOf, isNullable, isRequired, placeInside } from './presence.js';
import { ANY, anyOf, orNull, type Schema, withItems } from './schema.js';
import {
  keepsOwnType,
  namedType,
  NOTHING_WRITTEN,
  userProperty,
  type UserProperty,
} from './user-properties.js';
import { withValidatorLimits } from './validator-limits.js';
import { keyOf, type SchemaContext, type Tag, type View, type ViewField } from './views.js';

export interface Property {
  readonly field: ViewField;
  /** The name in the JSON. */
  readonly key: string;
  readonly schema: Schema;
  /** What validators add to a type that the user wrote. */
  readonly limits: Schema;
  readonly nullable: boolean;
  /** Descriptions and the like. They are apart from the schema, as a `$ref` takes no siblings. */
  readonly remarks: Schema;
  readonly required: boolean;
  readonly user: UserProperty;
}

function isTransformedForOutput({ plans, others }: ViewField): boolean {
  return [...plans.map(([own]) => own), ...others].some(({ steps }) =>
    steps.some((step) => step.kind === 'transform' && step.direction === 'toPlain'),
  );
}

/**
 * Whether a function stands between the field's type and its JSON: a `@Transform` of a response,
 * or `parse`. Only `@ApiProperty` is a word about the JSON itself.
 */
export function hidesItsJson({ usage }: View, field: ViewField, user: UserProperty): boolean {
  if (user.isDecorated) return false;
  return usage === 'response'
    ? isTransformedForOutput(field)
    : hasStep(field.plans[0][0], 'parse') && !field.declared.facts.checks.holdsObject;
}

/** Validators see the DTO's value, which a transform sets apart from the one in the JSON. */
function withLimits(schema: Schema, view: View, field: ViewField): Schema {
  const limited = withValidatorLimits(schema, field.declared.facts.checks);
  const isUnlimited =
    view.usage === 'response'
      ? escapesLimits(view, field, limited)
      : field.declared.facts.transformer.transformsInput;
  return isUnlimited ? schema : limited;
}

function withNullItems(schema: Schema, [holdsNull, ...deeper]: readonly boolean[]): Schema {
  if (holdsNull === undefined) return schema;
  return withItems(schema, (items) => {
    const inner = withNullItems(items, deeper);
    return holdsNull ? orNull(inner) : inner;
  });
}

function describeTarget(
  view: View,
  field: ViewField,
  user: UserProperty,
  context: SchemaContext,
): Schema {
  const { usage, version, settings, type } = view;
  const { selection, declared } = field;
  const schema = anyOf(
    field.plans.map((planned) => {
      const [{ value }] = planned;
      const dateFormat =
        usage === 'response' ? undefined : nearestSetting('dateFormat', view, planned);
      const place = {
        selection,
        version,
        settings,
        ...placeInside(view, field, context.views.reader),
      };
      return describeValue(value, { ...place, dateFormat, listDepth: user.listDepth }, context);
    }),
  );
  const fromSchema = declared.facts.schema;
  if (fromSchema === undefined)
    return usage === 'query' ? schema : withNullItems(schema, nullItemsByDepth(type, field.name));
  const { input, output } = fromSchema.shape;
  if (usage === 'response') {
    if (declared.options.type) return schema;
    // A codec runs backwards, so what is sent is what the schema would take.
    if (fromSchema.encode && input)
      return describeShape(isChanged(field) ? withoutLimits(input) : input);
    const limited = withShapeLimits(schema, output);
    return escapesLimits(view, field, limited)
      ? withShapeLimits(schema, withoutLimits(output))
      : limited;
  }
  if (input === undefined) return schema;
  return fromSchema.transforms ? describeShape(input) : withShapeLimits(schema, input);
}

const WRITTEN_TYPES = new Map<unknown, Schema['type']>([
  [String, 'string'],
  ['string', 'string'],
  [Number, 'number'],
  ['number', 'number'],
  ['integer', 'integer'],
  ['array', 'array'],
]);

function limitsFor(view: View, field: ViewField, { options, listDepth }: UserProperty): Schema {
  const type = listDepth ? 'array' : WRITTEN_TYPES.get(namedType(options?.type));
  return type === undefined || options?.enumName ? ANY : withLimits({ type }, view, field);
}

function remarksFor(view: View, field: ViewField): Schema {
  const [{ usage }, { declared }] = [view, field];
  const shape = declared.facts.schema?.shape.output;
  const oneWay = usage === 'response' ? 'readOnly' : 'writeOnly';
  return {
    ...defaultOf(view, field),
    ...(shape && remarksOf(shape)),
    ...(declared.options[oneWay] && { [oneWay]: true }),
  };
}

function describeTag({ values }: Tag): Omit<Property, 'field' | 'key' | 'user' | 'remarks'> {
  return { schema: { type: 'string', enum: values }, limits: ANY, nullable: false, required: true };
}

/** The tag of a union, where the class has no field for it. */
function describeUndeclaredTag(
  { type, tag, fields, selection }: View,
  { views }: SchemaContext,
): Property[] {
  if (tag === undefined || fields.some(({ name }) => name === tag.name)) return [];
  const declared = views.reader.modelOf(type).field(tag.name);
  const field = { name: tag.name, declared, selection, plans: [], others: [] };
  return [{ field, key: tag.key, user: NOTHING_WRITTEN, remarks: ANY, ...describeTag(tag) }];
}

function describeField(view: View, field: ViewField, context: SchemaContext): Property {
  const given = userProperty(field);
  const isUnknown = hidesItsJson(view, field, given);
  const user = isUnknown ? { ...given, givesShape: false, namesType: false } : given;
  const planned = keyOf(field);
  const key = planned === field.name ? ((user.options?.name as string) ?? planned) : planned;
  const common = { field, key, user, remarks: remarksFor(view, field) };
  if (view.tag?.name === field.name) return { ...common, ...describeTag(view.tag) };
  const target = isUnknown ? ANY : describeTarget(view, field, user, context);
  const isWrittenList = user.options?.isArray === true || user.options?.type === Array;
  const known: Schema =
    target === ANY && isWrittenList && !user.namesType ? { type: 'array', items: ANY } : target;
  const schema = keepsOwnType(user, known) ? known : withLimits(known, view, field);
  const mayBeNull = isNullable(view, field, user, context.views.reader);
  const isOmitted = mayBeNull && context.views.omitsNull(view);
  const nullable = mayBeNull && !isOmitted;
  return {
    ...common,
    schema: nullable ? orNull(schema) : schema,
    limits: limitsFor(view, field, user),
    nullable,
    required: !isOmitted && isRequired(view, field, user, context.views.reader),
  };
}

export function describeView(view: View, context: SchemaContext): Property[] {
  const declared = view.fields
    .filter(({ name }) => !isHiddenProperty(view.type, name))
    .map((field) => describeField(view, field, context));
  return [...declared, ...describeUndeclaredTag(view, context)];
}
