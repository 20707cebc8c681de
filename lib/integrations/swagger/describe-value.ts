import type { ScalarType } from '../../core/door/declarations.js';
import { isDescribedInline } from '../../core/door/documents.js';
import { samePath } from '../../core/door/helpers.js';
import {
  candidatesOf,
  type DictionaryNode,
  type FieldPlan,
  isConditional,
  type ListNode,
  type ObjectNode,
  type ObjectPlan,
  type UnionNode,
  type ValueNode,
} from '../../core/door/plan-reader.js';
import type { CollectionStrategy } from '../../core/index.js';
import { keyFieldIn } from '../../nest/routes/request-fields.js';
import { ANY, anyOf, orNull, SCALARS, type Schema } from './schema.js';
import { userProperty } from './user-properties.js';
import type { Place, SchemaContext, Tag, View } from './views.js';

export interface ValuePlace extends Place {
  /** How a request may spell a date. Responses always hold ISO text. */
  readonly dateFormat?: string;
  /** How many lists deep the user's `@ApiProperty` says that the type is. */
  readonly listDepth?: number;
  /** How an update treats the field's own list or dictionary. */
  readonly collection?: CollectionStrategy;
}

const ANY_OBJECT: Schema = { type: 'object', additionalProperties: true };

function describeScalar(type: ScalarType, { dateFormat }: ValuePlace): Schema {
  if (dateFormat === undefined || (type !== 'date' && type !== 'date-only')) return SCALARS[type];
  return dateFormat.startsWith('epoch-') ? anyOf([SCALARS.number, SCALARS[type]]) : SCALARS.string;
}

function describeEnum(values: readonly (string | number)[]): Schema {
  return anyOf(
    (['string', 'number'] as const)
      .map((type) => ({
        type,
        enum: [...new Set(values)].filter((value) => typeof value === type),
      }))
      .filter((schema) => schema.enum.length > 0),
  );
}

function showsTag(field: FieldPlan, union: UnionNode): boolean {
  const { read, value, steps } = field;
  const isUnchanged =
    value.kind === 'untyped' ||
    (value.kind === 'scalar' && value.type === 'string') ||
    (value.kind === 'enum' &&
      value.pairs.length === 0 &&
      union.options.every(([tag]) => value.members.some(([, member]) => member === tag)));
  const [candidate] = candidatesOf(read);
  return (
    isUnchanged &&
    steps.length === 0 &&
    !isConditional(field) &&
    candidate !== undefined &&
    samePath(candidate.path, union.tagPath)
  );
}

type TagName = Pick<Tag, 'name' | 'key'>;

/** A request has the tag, and so has the output for `@Type`'s discriminator, though no field does. */
function undeclaredTag(
  union: UnionNode,
  { fields, node }: ObjectPlan,
  { usage }: Place,
): TagName | undefined {
  const isWritten =
    union.writesTag && node.intent === 'send' && !union.untagged?.includes(node.type);
  const hasTag = usage !== 'response' || isWritten;
  const isDeclared = fields.some(({ name, key }) => name === union.tag || key === union.tag);
  return hasTag && !isDeclared && union.tagPath.length === 1
    ? { name: union.tag, key: union.tagKey }
    : undefined;
}

/** Where every class of the union shows the source's tag as it is, if they all do in one place. */
function discriminatorOf(
  union: UnionNode,
  place: Place,
  { views }: SchemaContext,
): TagName | undefined {
  const found = union.options.flatMap(([, option]) => {
    const plans = views.reader.likelyPlans(option);
    if (plans.some(({ destination }) => destination !== option.type)) return [undefined];
    return plans.map(
      (plan) =>
        plan.fields.find((field) => field.sent && showsTag(field, union)) ??
        undeclaredTag(union, plan, place),
    );
  });
  const [first] = found;
  const isShared = found.every((field) => field?.name === first?.name && field?.key === first?.key);
  return isShared && first && place.selection.at([first.name]) ? first : undefined;
}

function tagsOf(union: UnionNode, option: ObjectNode): string[] {
  return union.options.filter(([, other]) => other === option).map(([tag]) => tag);
}

/** A PATCH may leave out any field of a partial object but the one that says its class. */
function tagOfPart(
  union: UnionNode,
  { fields }: ObjectPlan,
  { usage }: Place,
): TagName | undefined {
  const field = usage === 'partial' ? fields.find(({ name }) => name === union.tag) : undefined;
  return field && { name: field.name, key: field.key };
}

/** One class of a union that has no discriminator. It may have the tag, though another class has not. */
function describeOption(
  union: UnionNode,
  option: ObjectNode,
  place: Place,
  context: SchemaContext,
): Schema {
  const tags = context.views.reader
    .likelyPlans(option)
    .map((plan) => undeclaredTag(union, plan, place) ?? tagOfPart(union, plan, place));
  const [tag] = tags;
  const hasTag = tag !== undefined && !tags.includes(undefined) && place.selection.at([tag.name]);
  return describeObject(
    option,
    place,
    context,
    hasTag ? { ...tag, values: tagsOf(union, option) } : undefined,
  );
}

function describeUnion(union: UnionNode, place: Place, context: SchemaContext): Schema {
  // A fallback takes any tag, which a discriminator cannot say.
  const shown = union.fallback ? undefined : discriminatorOf(union, place, context);
  if (shown === undefined) {
    return anyOf([
      ...union.options.map(([, option]) => describeOption(union, option, place, context)),
      ...(union.fallback ? [describeObject(union.fallback, place, context)] : []),
    ]);
  }

  const { name, key } = shown;
  const viewOf = (option: ObjectNode): View => {
    const tag: Tag = { name, key, values: tagsOf(union, option) };
    return context.views.of(option, place, tag)[0];
  };
  const options = union.options.map(([tag, option]) => [tag, viewOf(option)] as const);
  const mapping = Object.fromEntries(options.map(([tag, view]) => [tag, context.pathOf(view)]));
  const branches = [...new Set(Object.values(mapping))].map(($ref) => ({ $ref }));
  // Only a tag that we narrow to its own values makes sure that just one branch fits.
  const overlaps = options.some(([, { fields }]) =>
    fields.some((field) => field.name === name && userProperty(field).givesShape),
  );
  return {
    [overlaps ? 'anyOf' : 'oneOf']: branches,
    discriminator: { propertyName: key, mapping },
  };
}

const entered = new Set<ObjectNode>();

/**
 * An object that the user's own decorator writes out, and that has no schema of its own. That decorator
 * is kept, unless the route leaves a part out. Then this stands in for it, and demands nothing.
 */
function describeInline(node: ObjectNode, place: Place, context: SchemaContext): Schema {
  if (entered.has(node)) return ANY_OBJECT;
  entered.add(node);
  try {
    const fields = context.views.reader.likelyPlans(node).flatMap((plan) => plan.fields);
    const properties = fields.flatMap(({ key, path, value, sent }) => {
      const selection = sent || place.usage !== 'response' ? place.selection.at(path) : undefined;
      const inside = selection && { ...place, selection, listDepth: undefined };
      return inside ? [[key, orNull(describeValue(value, inside, context))] as const] : [];
    });
    return { type: 'object', properties: Object.fromEntries(properties) };
  } finally {
    entered.delete(node);
  }
}

function describeObject(node: ObjectNode, place: Place, context: SchemaContext, tag?: Tag): Schema {
  if (node.type === Object) return ANY_OBJECT;
  if (isDescribedInline(node.type)) return describeInline(node, place, context);
  const views = context.views.of(node, place, tag);
  return anyOf(views.map((view) => ({ $ref: context.pathOf(view) })));
}

/** The function may pick any class, so the likely one tells only whether the field is a list. */
function describeChosen(likely: ValueNode): Schema {
  if (likely.kind === 'object') return ANY_OBJECT;
  if (likely.kind !== 'list' && likely.kind !== 'set') return ANY;
  const items = describeChosen(likely.item);
  return likely.orSingle ? anyOf([{ type: 'array', items }, items]) : { type: 'array', items };
}

/** An update replaces an item, or adds it, unless its key names one that is there. Only then may it be partial. */
function describeItem(
  { kind, item }: ListNode | DictionaryNode,
  given: ValuePlace,
  context: SchemaContext,
): Schema {
  const { collection = 'replace', ...place } = given;
  const isMerged = (kind === 'map' || kind === 'record') && collection !== 'replace';
  if (place.usage !== 'partial' || isMerged) return describeValue(item, place, context);
  const whole = describeValue(item, { ...place, usage: 'patch' }, context);
  const { reader } = context.views;
  const hasKey = reader
    .plansInside(item, Object)
    .some((plan) => keyFieldIn(reader, plan, collection));
  return hasKey
    ? anyOf([whole, describeValue(item, { ...place, keyedBy: collection }, context)])
    : whole;
}

/** The JSON that stands for a value. */
export function describeValue(node: ValueNode, place: ValuePlace, context: SchemaContext): Schema {
  switch (node.kind) {
    case 'untyped':
      return node.described ? describeValue(node.described, place, context) : ANY;
    case 'json':
      return ANY;
    case 'transformed':
      return describeValue(node.declared, place, context);
    case 'chosen':
      return describeChosen(node.likely);
    case 'either':
      return anyOf(
        node.members.map((member) =>
          describeValue(member, { ...place, listDepth: undefined }, context),
        ),
      );
    case 'scalar':
      return describeScalar(node.type, place);
    case 'enum':
      return describeEnum(node.members.map(([, value]) => value));
    case 'object':
      return describeObject(node, place, context);
    case 'union':
      return describeUnion(node, place, context);
    case 'list':
    case 'set': {
      const { listDepth } = place;
      const inside = { ...place, listDepth: listDepth && listDepth - 1 };
      const list: Schema = { type: 'array', items: describeItem(node, inside, context) };
      if (!node.orSingle || (listDepth ?? 0) > 0) return list;
      const single = describeValue(node.item, inside, context);
      return listDepth === undefined ? anyOf([list, single]) : single;
    }
    case 'map':
    case 'record':
      return { type: 'object', additionalProperties: describeItem(node, place, context) };
  }
}
