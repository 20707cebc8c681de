import { instanceToPlain, plainToInstance } from 'class-transformer';
import { createMapper, type MapOptions } from 'nestjs-mapto';
import type { Options, Scenario } from './class-specs.js';
import { type Dto, GeneratedClass } from './generated-class.js';
import { lessIntendedDifferences, type Replaces } from './intended-differences.js';
import { asJson } from './support.js';

/** Only the mapper is given this, at every depth: it must never send an undeclared key. */
const UNDECLARED = { undeclared: 'SECRET' };

/** Without the options that are not set, as a caller would write them. */
export const given = (options: Options): Options => asJson(options) as Options;

function callOptions(replaces: Replaces, options: Options) {
  const { groups, version, ...rest } = given(options);
  return { groups, version, classTransformer: { replaces, ...rest } };
}

/** Instances as comparable data: class, defined fields, and the contents of Sets and Maps. */
function contentOf(value: unknown): unknown {
  if (typeof value !== 'object' || value === null || value instanceof Date) return value;
  if (Array.isArray(value)) return Array.from(value, contentOf);
  if (value instanceof Set) return { set: [...value].map(contentOf) };
  if (value instanceof Map) return { map: [...value].map(contentOf) };
  const entries = Object.entries(value).filter(([, part]) => part !== undefined);
  const fields = Object.fromEntries(entries.map(([key, part]) => [key, contentOf(part)]));
  return { type: value.constructor, ...fields };
}

export interface Comparison {
  theirs(): unknown;
  ours(): unknown;
}

const mapper = () =>
  createMapper({ ignoreWarnings: ['untyped_object', 'unexposed_field', 'skipped_rule'] });

/** By toPlain, which toJson must agree with. */
function sent(source: object, type: Dto, options: MapOptions): unknown {
  const own = mapper();
  const text = JSON.stringify(own.toPlain(source, type, options));
  const written = own.toJson(source, type, options);
  return written === text ? JSON.parse(text) : { toPlain: text, toJson: written };
}

type Compare = (scenario: Scenario) => Comparison;

const SERIALIZER: Record<string, Compare> = {
  'toPlain of an instance is instanceToPlain'({ spec, options, classFields }) {
    const dto = new GeneratedClass(spec, { classFields });
    return {
      theirs: () => asJson(instanceToPlain(dto.instance(), given(options))),
      ours: () =>
        sent(
          Object.assign(dto.instance(), UNDECLARED),
          dto.type,
          callOptions('serializer', options),
        ),
    };
  },

  'toPlain of a row is instanceToPlain of the filled class'({ spec, options, classFields }) {
    const dto = new GeneratedClass(spec, { classFields });
    return {
      theirs: () => asJson(instanceToPlain(dto.instance(), given(options))),
      ours: () => sent(dto.row('own', UNDECLARED), dto.type, callOptions('serializer', options)),
    };
  },
};

const PLAIN_TO_INSTANCE: Record<string, Compare> = {
  'map is plainToInstance'({ spec, options, classFields }) {
    const dto = new GeneratedClass(spec, { classFields });
    return {
      theirs: () => contentOf(plainToInstance(dto.type, dto.row('outer'), given(options))),
      ours: () =>
        contentOf(
          mapper().map(
            dto.row('outer', UNDECLARED),
            dto.type,
            callOptions('plainToInstance', options),
          ),
        ),
    };
  },

  'toPlain of a row is the JSON of plainToInstance': (scenario) =>
    afterPlainToInstance(scenario, (dto) => dto.row('outer', UNDECLARED)),

  "toPlain of plainToInstance's result is its JSON": (scenario) =>
    afterPlainToInstance(scenario, (dto) =>
      plainToInstance(dto.type, dto.row('outer'), given(scenario.options)),
    ),
};

function within(replaces: Replaces, comparisons: Record<string, Compare>): [string, Compare][] {
  return Object.entries(comparisons).map(([name, compare]) => [
    name,
    (scenario) => compare(lessIntendedDifferences(scenario, replaces)),
  ]);
}

export const COMPARISONS = Object.fromEntries([
  ...within('serializer', SERIALIZER),
  ...within('plainToInstance', PLAIN_TO_INSTANCE),
]);

function afterPlainToInstance(
  { spec, options, classFields }: Scenario,
  sourceOf: (dto: GeneratedClass) => object,
): Comparison {
  const dto = new GeneratedClass(spec, { classFields });
  const twin = new GeneratedClass(spec, { classFields, outputOnly: true });
  const { groups, version } = options;
  return {
    theirs() {
      const filled = plainToInstance(dto.type, dto.row('outer'), given(options));
      return asJson(instanceToPlain(dto.recast(filled, twin), { groups, version }));
    },
    ours: () => sent(sourceOf(dto), dto.type, callOptions('plainToInstance', options)),
  };
}
