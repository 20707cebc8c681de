import type { Type } from '@nestjs/common';
import { Expose, Transform, Type as TypeOf } from 'class-transformer';
import * as is from 'class-validator';
import fc from 'fast-check';
import { DateOnly, dtoOf, enumOf, genericOf, MapField, recordOf, type Target } from 'nestjs-mapto';
import { z } from 'zod';

const Size = { Small: 's', Large: 'l' } as const;
const DATES = fc.date({ min: new Date(0), max: new Date(4e12), noInvalidDate: true });

/** One type of field, as TypeScript, decorators and a schema say it. */
interface Kind {
  type: string;
  target: Target;
  validators: PropertyDecorator[];
  schema: z.ZodType;
  /** What a database may hold. */
  stored: fc.Arbitrary<unknown>;
  /** What a client may send: of the right JSON type, but not always within the limits. */
  sent: fc.Arbitrary<unknown>;
}

const SCALARS: Kind[] = [
  {
    type: 'number',
    target: Number,
    validators: [is.IsInt(), is.Min(1), is.Max(50)],
    schema: z.int().min(1).max(50),
    stored: fc.integer({ min: 1, max: 50 }).chain((n) => fc.constantFrom<unknown>(n, `${n}`)),
    sent: fc.oneof(fc.integer({ min: 0, max: 51 }), fc.constantFrom(1, 50, 51, 2.5)),
  },
  {
    type: 'string',
    target: String,
    validators: [is.IsString(), is.Length(1, 4)],
    schema: z.string().min(1).max(4),
    stored: fc.oneof(fc.string({ minLength: 1, maxLength: 4 }), fc.nat(999)),
    sent: fc.string({ maxLength: 5 }),
  },
  {
    type: 'string',
    target: String,
    validators: [is.IsEmail()],
    schema: z.email(),
    stored: fc.constant('a@example.com'),
    sent: fc.constantFrom('a@example.com', 'b.c@example.org', 'd@example.net', 'nobody'),
  },
  {
    type: 'boolean',
    target: Boolean,
    validators: [is.IsBoolean()],
    schema: z.boolean(),
    stored: fc.constantFrom<unknown>(true, 0, 'yes'),
    sent: fc.boolean(),
  },
  {
    type: "'s' | 'l'",
    target: enumOf(Size),
    validators: [is.IsEnum(Size)],
    schema: z.enum(Size),
    stored: fc.constantFrom('s', 'l'),
    sent: fc.constantFrom('s', 'l', 's', 'l', 'xl'),
  },
  {
    type: 'string',
    target: DateOnly,
    validators: [is.Matches(/^\d{4}-\d\d-\d\d$/)],
    schema: z.iso.date(),
    stored: DATES,
    sent: DATES.map((date) => date.toISOString().slice(0, 10)),
  },
  {
    type: 'Date',
    target: Date,
    validators: [TypeOf(() => Date), is.IsDate()],
    schema: z.date(),
    stored: DATES,
    sent: DATES.map((date) => date.toISOString()),
  },
  {
    type: 'number[]',
    target: [Number],
    validators: [is.IsArray(), is.ArrayMaxSize(2), is.IsInt({ each: true })],
    schema: z.array(z.int()).max(2),
    stored: fc.array(fc.nat(), { maxLength: 2 }),
    sent: fc.array(fc.constantFrom(1, 2, 3, 4, 0.5), { maxLength: 3 }),
  },
  {
    type: 'Record<string, boolean>',
    target: recordOf(Boolean),
    validators: [is.IsObject()],
    schema: z.record(z.string(), z.boolean()),
    stored: fc.dictionary(fc.constantFrom('some_key', 'otherKey'), fc.constantFrom(0, 1)),
    sent: fc.dictionary(fc.constantFrom('some_key', 'otherKey'), fc.boolean()),
  },
];

const SCALARS_AS_TEXT = Transform(
  ({ value }) => (typeof value === 'object' ? value : `<${value}>`),
  {
    toPlainOnly: true,
  },
);

/** What else a field may declare. A request never fills those that are `closed`. */
const OPTIONS: Record<string, { field?: object; decorator?: PropertyDecorator; closed?: boolean }> =
  {
    none: {},
    as: {},
    groups: { field: { groups: ['staff'] }, closed: true },
    readOnly: { field: { readOnly: true }, closed: true },
    writeOnly: { field: { writeOnly: true } },
    since: { decorator: Expose({ since: 2, toPlainOnly: true }) },
    transform: { decorator: SCALARS_AS_TEXT },
    chosen: {},
  };

interface FieldModel {
  type: number | { fields: FieldModel[]; holder: 'one' | 'list' | 'page' };
  isOptional: boolean;
  option: string;
}

function fieldModels(depth: number): fc.Arbitrary<FieldModel[]> {
  const scalar = fc.nat(SCALARS.length - 1);
  const nested = () =>
    fc.record({ fields: fieldModels(depth - 1), holder: fc.constantFrom('one', 'list', 'page') });
  const field = fc.record<FieldModel>({
    type: depth === 0 ? scalar : fc.oneof(scalar, scalar, nested()),
    isOptional: fc.boolean(),
    option: fc.constantFrom('none', ...Object.keys(OPTIONS)),
  });
  return fc.array(field, { minLength: 1, maxLength: 3 });
}

export const MODELS = fieldModels(2);

const WORDS = ['first', 'second', 'third'];

/** The classes as TypeScript with no decorators, for the compiler plugin. */
export function sourceOf(fields: FieldModel[], name: string): string {
  const inner: string[] = [];
  const lines = fields.map(({ type, isOptional }, index) => {
    const item = `${name}_${index}`;
    if (typeof type !== 'number') inner.push(sourceOf(type.fields, item));
    const text =
      typeof type === 'number'
        ? SCALARS[type].type
        : { one: item, list: `${item}[]`, page: `Page<${item}>` }[type.holder];
    return `${WORDS[index]}Field${isOptional ? `?: ${text} | null` : `: ${text}`};`;
  });
  return [...inner, `export class ${name} { rowId?: number | null; ${lines.join(' ')} }`].join(
    '\n',
  );
}

export const PAGE_SOURCE = 'export class Page<T> { pageItems: T[] }';

class Page<T> {
  pageItems: T[];
}

/** Or the classes that the plugin compiled, which then get only what a type cannot say. */
export type Style = 'decorators' | 'schema' | Record<string, Type>;
type Built = Pick<Kind, 'schema' | 'stored' | 'sent'> & { dto: Type };

function kindOf({ type }: FieldModel, style: Style, name: string): Omit<Kind, 'type'> {
  if (typeof type === 'number') return SCALARS[type];
  const { dto, schema, stored, sent } = build(type.fields, style, name);
  const holding = (inner: Type) => [TypeOf(() => inner), is.ValidateNested(), is.IsDefined()];
  if (type.holder === 'one') return { target: dto, validators: holding(dto), schema, stored, sent };

  const many = (item: fc.Arbitrary<unknown>) => fc.array(item, { maxLength: 2 });
  const list = { schema: z.array(schema), stored: many(stored), sent: many(sent) };
  if (type.holder === 'list') return { ...list, target: [dto], validators: holding(dto) };

  const base = typeof style === 'object' ? (style.Page as typeof Page) : Page;
  const page = genericOf(base, { pageItems: [dto] });
  for (const decorate of holding(dto)) decorate(page.prototype, 'pageItems');
  return {
    target: page,
    validators: holding(page),
    schema: z.object({ pageItems: list.schema }),
    stored: fc.record({ pageItems: list.stored, secret: fc.nat() }),
    sent: fc.record({ page_items: list.sent }),
  };
}

/** A DTO, with rows for it and bodies for an application whose `keyCase` is snake. */
export function build(fields: FieldModel[], style: Style, name: string): Built {
  const hasTypes = typeof style === 'object';
  const decorated = hasTypes ? style[name] : class {};
  const shape: Record<string, z.ZodType> = { rowId: z.int().optional() };
  const stored: Record<string, fc.Arbitrary<unknown>> = { rowId: fc.nat(), secret: fc.nat() };
  const sent: Record<string, fc.Arbitrary<unknown>> = {};
  for (const decorate of [MapField(() => Number), is.IsOptional()])
    decorate(decorated.prototype, 'rowId');

  for (const [index, field] of fields.entries()) {
    const word = WORDS[index];
    const fieldName = `${word}Field`;
    const kind = kindOf(field, style, `${name}_${index}`);
    const option = style === 'schema' ? 'none' : field.option;
    const isChosen = option === 'chosen' && typeof field.type !== 'number';
    const { closed, decorator, field: given } = isChosen ? OPTIONS.readOnly : OPTIONS[option];
    const key = option === 'as' ? `${word}-alias` : `${word}_field`;
    const options = { ...given, ...(option === 'as' && { as: key }) };
    const needsTarget = !isChosen && (!hasTypes || kind.target === DateOnly);
    const decorators = [
      needsTarget ? MapField(() => kind.target, options) : MapField(options),
      ...(isChosen ? [TypeOf((help) => help?.object && ([kind.target].flat()[0] as Type))] : []),
      ...(decorator ? [decorator] : []),
      ...(closed ? [] : kind.validators),
      ...(field.isOptional ? [is.IsOptional()] : []),
    ];
    for (const decorate of decorators) decorate(decorated.prototype, fieldName);
    shape[fieldName] = field.isOptional ? kind.schema.nullish() : kind.schema;

    const absent = fc.constantFrom(null, undefined);
    stored[fieldName] = field.isOptional ? fc.oneof(kind.stored, absent) : kind.stored;
    const weight = field.isOptional ? 2 : 8;
    if (!closed) sent[key] = fc.oneof({ arbitrary: kind.sent, weight }, absent);
  }

  const schema = z.object(shape);
  const dto = style === 'schema' ? class extends dtoOf(schema) {} : decorated;
  Object.defineProperty(dto, 'name', { value: name });
  return { dto, schema, stored: fc.record(stored), sent: fc.record(sent) };
}
