import type { Type } from '@nestjs/common';
import { Type as TypeOf } from 'class-transformer';
import * as is from 'class-validator';
import fc from 'fast-check';
import { DateOnly, dtoOf, enumOf, MapField, recordOf, type Target } from 'nestjs-mapto';
import { z } from 'zod';

const Size = { Small: 's', Large: 'l' } as const;
const DATES = fc.date({ min: new Date(0), max: new Date(4e12), noInvalidDate: true });

/** One type of field, as decorators and as a schema say it. */
interface Kind {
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
    target: Number,
    validators: [is.IsInt(), is.Min(1), is.Max(50)],
    schema: z.int().min(1).max(50),
    stored: fc.integer({ min: 1, max: 50 }).chain((n) => fc.constantFrom<unknown>(n, `${n}`)),
    sent: fc.oneof(fc.integer({ min: 0, max: 51 }), fc.constantFrom(1, 50, 51, 2.5)),
  },
  {
    target: String,
    validators: [is.IsString(), is.Length(1, 4)],
    schema: z.string().min(1).max(4),
    stored: fc.oneof(fc.string({ minLength: 1, maxLength: 4 }), fc.nat(999)),
    sent: fc.string({ maxLength: 5 }),
  },
  {
    target: String,
    validators: [is.IsEmail()],
    schema: z.email(),
    stored: fc.constant('a@example.com'),
    sent: fc.constantFrom('a@example.com', 'b.c@example.org', 'd@example.net', 'nobody'),
  },
  {
    target: Boolean,
    validators: [is.IsBoolean()],
    schema: z.boolean(),
    stored: fc.constantFrom<unknown>(true, 0, 'yes'),
    sent: fc.boolean(),
  },
  {
    target: enumOf(Size),
    validators: [is.IsEnum(Size)],
    schema: z.enum(Size),
    stored: fc.constantFrom('s', 'l'),
    sent: fc.constantFrom('s', 'l', 's', 'l', 'xl'),
  },
  {
    target: DateOnly,
    validators: [is.Matches(/^\d{4}-\d\d-\d\d$/)],
    schema: z.iso.date(),
    stored: DATES,
    sent: DATES.map((date) => date.toISOString().slice(0, 10)),
  },
  {
    target: Date,
    validators: [TypeOf(() => Date), is.IsDate()],
    schema: z.date(),
    stored: DATES,
    sent: DATES.map((date) => date.toISOString()),
  },
  {
    target: [Number],
    validators: [is.IsArray(), is.ArrayMaxSize(2), is.IsInt({ each: true })],
    schema: z.array(z.int()).max(2),
    stored: fc.array(fc.nat(), { maxLength: 2 }),
    sent: fc.array(fc.constantFrom(1, 2, 3, 4, 0.5), { maxLength: 3 }),
  },
  {
    target: recordOf(Boolean),
    validators: [is.IsObject()],
    schema: z.record(z.string(), z.boolean()),
    stored: fc.dictionary(fc.constantFrom('some_key', 'otherKey'), fc.constantFrom(0, 1)),
    sent: fc.dictionary(fc.constantFrom('some_key', 'otherKey'), fc.boolean()),
  },
];

interface FieldModel {
  type: number | { fields: FieldModel[]; isList: boolean };
  presence: 'always' | 'optional';
  option: 'none' | 'as' | 'groups' | 'readOnly' | 'writeOnly';
}

function fieldModels(depth: number): fc.Arbitrary<FieldModel[]> {
  const scalar = fc.nat(SCALARS.length - 1);
  const field = fc.record<FieldModel>({
    type:
      depth === 0
        ? scalar
        : fc.oneof(
            scalar,
            scalar,
            fc.record({ fields: fieldModels(depth - 1), isList: fc.boolean() }),
          ),
    presence: fc.constantFrom('always', 'optional'),
    option: fc.constantFrom('none', 'none', 'as', 'groups', 'readOnly', 'writeOnly'),
  });
  return fc.array(field, { minLength: 1, maxLength: 3 });
}

export const MODELS = fieldModels(2);

export type Style = 'decorators' | 'schema';
type Built = Pick<Kind, 'schema' | 'stored' | 'sent'> & { dto: Type };
let count = 0;

function kindOf({ type }: FieldModel, style: Style): Kind {
  if (typeof type === 'number') return SCALARS[type];
  const { dto, schema, stored, sent } = build(type.fields, style);
  const validators = [TypeOf(() => dto), is.ValidateNested(), is.IsDefined()];
  const many = (item: fc.Arbitrary<unknown>) => fc.array(item, { maxLength: 2 });
  return type.isList
    ? { target: [dto], validators, schema: z.array(schema), stored: many(stored), sent: many(sent) }
    : { target: dto, validators, schema, stored, sent };
}

/** A DTO, with rows for it and bodies for an application whose `keyCase` is snake. */
export function build(fields: FieldModel[], style: Style): Built {
  const decorated = class {};
  const shape: Record<string, z.ZodType> = { rowId: z.int().optional() };
  const stored: Record<string, fc.Arbitrary<unknown>> = { rowId: fc.nat(), secret: fc.nat() };
  const sent: Record<string, fc.Arbitrary<unknown>> = {};
  for (const decorate of [MapField(() => Number), is.IsOptional()])
    decorate(decorated.prototype, 'rowId');

  for (const [index, field] of fields.entries()) {
    const word = ['first', 'second', 'third'][index];
    const name = `${word}Field`;
    const kind = kindOf(field, style);
    const isOptional = field.presence === 'optional';
    const option = style === 'schema' ? 'none' : field.option;
    const options = {
      none: {},
      as: { as: `${word}-alias` },
      groups: { groups: ['staff'] },
      readOnly: { readOnly: true },
      writeOnly: { writeOnly: true },
    }[option];
    const isValidated = option !== 'readOnly' && option !== 'groups';
    const decorators = [
      MapField(() => kind.target, options),
      ...(isValidated ? kind.validators : []),
      ...(isOptional ? [is.IsOptional()] : []),
    ];
    for (const decorate of decorators) decorate(decorated.prototype, name);
    shape[name] = isOptional ? kind.schema.nullish() : kind.schema;

    const absent = fc.constantFrom(null, undefined);
    stored[name] = isOptional ? fc.oneof(kind.stored, absent) : kind.stored;
    const value = fc.oneof({ arbitrary: kind.sent, weight: isOptional ? 2 : 8 }, absent);
    if (isValidated) sent[option === 'as' ? `${word}-alias` : `${word}_field`] = value;
  }

  const schema = z.object(shape);
  const dto = style === 'schema' ? class extends dtoOf(schema) {} : decorated;
  Object.defineProperty(dto, 'name', { value: `Generated${++count}` });
  return { dto, schema, stored: fc.record(stored), sent: fc.record(sent) };
}
