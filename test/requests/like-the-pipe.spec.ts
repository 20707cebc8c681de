import { ValidationPipe } from '@nestjs/common';
import { IntersectionType, OmitType, PartialType, PickType } from '@nestjs/mapped-types';
import { Type } from 'class-transformer';
import * as v15 from 'class-validator';
import fc from 'fast-check';
import { MapBody, MapField, type ValidateOptions } from 'nestjs-mapto';
import { EXPRESS, FASTIFY, serve } from './servers.js';

type Decorators = (options: v15.ValidationOptions) => PropertyDecorator[];

const isEven = (options: v15.ValidationOptions) =>
  v15.ValidateBy(
    {
      name: 'isEven',
      validator: {
        validate: (value) => value % 2 === 0,
        defaultMessage: () => '$property is odd: $value',
      },
    },
    options,
  );

@v15.ValidatorConstraint({ name: 'isFree', async: true })
class IsFree {
  async validate(value: unknown, { constraints }: v15.ValidationArguments) {
    return value !== constraints[0];
  }
  defaultMessage() {
    return '$property may not be $constraint1';
  }
}

const texts = ['abc', 'a', '', 'taken', 'a@b.co', 'abcdefgh'];
const numbers = [2, 4, 3, -2, 2.5, 100];

/** Each kind's validators cover its type, so that the pipe refuses all that the type does. */
const KINDS: { type: unknown; values: unknown[]; decorators: Decorators }[] = [
  { type: String, values: texts, decorators: (o) => [v15.IsString(o), v15.Length(2, 6, o)] },
  { type: String, values: texts, decorators: (o) => [v15.IsDefined(o), v15.IsEmail({}, o)] },
  {
    type: String,
    values: texts,
    decorators: (o) => [v15.IsString(o), v15.Validate(IsFree, ['taken'], o)],
  },
  {
    type: String,
    values: texts,
    decorators: (o) => [v15.IsIn(['abc', 'a'], { ...o, message: '$property of $target' })],
  },
  {
    type: Number,
    values: numbers,
    decorators: (o) => [v15.IsInt(o), v15.Min(0, o), v15.Max(9, o), isEven(o)],
  },
  { type: Boolean, values: [true, false], decorators: (o) => [v15.IsBoolean(o)] },
  {
    type: [Number],
    values: [[1, 2], [], [1, 1], [1, 'x'], [-1], [null]],
    decorators: (o) => [
      v15.IsArray(o),
      v15.ArrayUnique(o),
      v15.IsInt({ ...o, each: true }),
      v15.Min(0, { ...o, each: true }),
    ],
  },
];

const STRAYS = [undefined, undefined, null, 'x', '4', 7, true, {}, [], ['x']];

const fieldSpec = fc.record({
  kind: fc.nat(KINDS.length + 1),
  condition: fc.constantFrom('none', 'none', 'optional', 'if'),
  groups: fc.constantFrom(undefined, undefined, ['a'], ['b']),
});
const classSpec = fc.record({
  fields: fc.array(fieldSpec, { minLength: 1, maxLength: 3 }),
  derivation: fc.constantFrom('none', 'none', 'extend', 'partial', 'pick', 'omit', 'intersect'),
});

interface Made {
  type: any;
  /** What a client might send for each field, given whether it may stray from the type. */
  values: Record<string, fc.Arbitrary<unknown>>;
}

const bodyOf = ({ values }: Made) =>
  fc.record({ ...values, stray: fc.constantFrom(undefined, undefined, undefined, 1) });

function build(
  specs: (typeof classSpec extends fc.Arbitrary<infer T> ? T : never)[],
  groups: readonly string[] | undefined,
): Made {
  let last: Made | undefined;
  for (const [level, { fields, derivation }] of specs.entries()) {
    const earlier = last;
    const extendsIt = earlier !== undefined && derivation === 'extend';
    const type: any = extendsIt ? class extends earlier.type {} : class {};
    Object.defineProperty(type, 'name', { value: `Dto${level}` });
    const values: Made['values'] = extendsIt ? { ...earlier.values } : {};
    for (const [index, spec] of fields.entries()) {
      const name = `f${level}${index}`;
      const isNested = spec.kind >= KINDS.length && earlier !== undefined;
      const options = { groups: isNested ? ['a', 'b'] : spec.groups };
      const kind = KINDS[spec.kind % KINDS.length];
      const isList = spec.kind > KINDS.length;
      const decorators = isNested
        ? [
            isList ? v15.IsArray(options) : v15.IsObject(options),
            v15.ValidateNested({ ...options, each: isList }),
            Type(() => earlier.type),
            MapField(() => (isList ? [earlier.type] : earlier.type)),
          ]
        : [
            ...kind.decorators(options),
            MapField(() => kind.type as any),
            v15.Allow({ always: true }),
          ];
      if (spec.condition === 'optional') decorators.push(v15.IsOptional(options));
      if (spec.condition === 'if')
        decorators.push(v15.ValidateIf((object) => object[`f${level}0`] !== 'a', options));
      for (const decorate of decorators) decorate(type.prototype, name);
      // Where validators may be off, only the pipe lets a value of another type through.
      const isAlwaysChecked =
        spec.condition !== 'if' && (groups === undefined || options.groups?.includes('a'));
      const usual = isNested
        ? isList
          ? fc.array(bodyOf(earlier), { maxLength: 2 })
          : bodyOf(earlier)
        : fc.constantFrom(...(isAlwaysChecked ? kind.values : kind.values.slice(0, 3)));
      const strays = isNested ? [undefined, null, 'x', ...(isList ? [[5], [null]] : [])] : STRAYS;
      values[name] = fc.oneof(
        { arbitrary: usual, weight: 4 },
        {
          arbitrary: fc.constantFrom(...(isAlwaysChecked ? strays : [undefined, null])),
          weight: 1,
        },
      );
      // A condition turns off the validators inside, but not the types there.
      if (isNested && spec.condition === 'if')
        values[name] = fc.constantFrom(undefined, isList ? [{}] : {});
    }
    const [first, ...others] = Object.keys(values);
    if (derivation === 'partial') last = { type: class extends PartialType(type) {}, values };
    else if (derivation === 'pick')
      last = { type: class extends PickType(type, [first] as never) {}, values };
    else if (derivation === 'omit' && others.length > 0)
      last = { type: class extends OmitType(type, [others[0]] as never) {}, values };
    else if (derivation === 'intersect' && earlier)
      last = {
        type: class extends IntersectionType(earlier.type, type) {},
        values: { ...earlier.values, ...values },
      };
    else last = { type, values };
  }
  return last as Made;
}

const OPTIONS: [string, ValidateOptions, typeof EXPRESS][] = [
  ['no options', {}, EXPRESS],
  ['forbidNonWhitelisted', { forbidNonWhitelisted: true }, FASTIFY],
  ['stopAtFirstError', { stopAtFirstError: true }, FASTIFY],
  ['groups', { groups: ['a'] }, FASTIFY],
];

describe.each(OPTIONS)('validate with %s', (_name, options, server) => {
  it('answers as ValidationPipe does, for generated DTOs and bodies', async () => {
    const made = fc
      .sample(fc.array(classSpec, { minLength: 1, maxLength: 3 }), { seed: 21, numRuns: 40 })
      .map((specs) => build(specs, options.groups));
    const app = await serve(
      Object.fromEntries(made.map(({ type }, index) => [`r${index}`, MapBody(type)])),
      { server, root: { validate: options } },
    );
    const pipe = new ValidationPipe({
      ...options,
      groups: options.groups?.slice(),
      transform: true,
      whitelist: true,
    });
    const ends = { accepted: 0, refused: 0 };
    try {
      for (const [index, one] of made.entries()) {
        for (const sample of fc.sample(bodyOf(one), { seed: index, numRuns: 12 })) {
          const text = JSON.stringify(sample);
          const expected = await pipe
            .transform(JSON.parse(text), { type: 'body', metatype: one.type })
            .catch((error) => ({ refused: error.getResponse().message }));
          const outcome = await app.send(`/r${index}`, text);
          expect({ text, outcome }).toEqual({ text, outcome: expected });
          if (!outcome.refused)
            expect(
              await v15.validate(outcome, {
                groups: options.groups?.slice(),
                forbidUnknownValues: false,
              }),
            ).toEqual([]);
          ends[outcome.refused ? 'refused' : 'accepted']++;
        }
      }
    } finally {
      await app.close();
    }
    expect(ends.accepted).toBeGreaterThan(30);
    expect(ends.refused).toBeGreaterThan(100);
  });
});
