import fc from 'fast-check';

// Classes as data, so that fast-check can shrink a failing one. They cover every decorator and
// option that class-transformer 0.5 has for a class or a field.

export type Direction = 'both' | 'toClassOnly' | 'toPlainOnly' | 'both flags';

export interface Scope {
  direction?: Direction;
  groups?: string[];
  since?: number;
  until?: number;
}

export const SCALARS = ['string', 'number', 'boolean', 'date', 'strings'] as const;
export const COMPUTED = ['getter', 'method'] as const;
/** `reflected` has no `@Type`. */
export const NESTED = [
  'object',
  'reflected',
  'list',
  'set',
  'map',
  'chosen',
  'union',
  'unions',
] as const;
export type Kind = (typeof SCALARS | typeof COMPUTED | typeof NESTED)[number];

export type TransformKind =
  'mark' | 'sibling' | 'arguments' | 'count' | 'nothing' | 'wrap' | 'same';

export interface Decorators {
  expose?: Scope & { renamed?: boolean };
  exclude?: Direction;
  transforms?: (Scope & { does: TransformKind })[];
}

export interface FieldSpec extends Decorators {
  kind: Kind;
  /** Its name starts with an underscore. */
  prefixed?: boolean;
  inherited?: boolean;
  initialised?: boolean;
  /** A scalar has `@Type`, as a nested field always does. */
  typed?: boolean;
  keepsTag?: boolean;
  /** What the base class says of a field that the class itself decorates again. */
  inBase?: Decorators;
  /** What the source holds. `other type`: a number for a string, and the other way round. */
  value?: 'null' | 'missing' | 'other type';
  nested?: ClassSpec;
}

export interface ClassSpec {
  decorator?: 'Exclude' | 'Expose';
  baseDecorator?: 'Exclude' | 'Expose';
  fields: FieldSpec[];
}

export interface Options {
  groups?: string[];
  version?: number;
  strategy?: 'excludeAll' | 'exposeAll';
  excludeExtraneousValues?: boolean;
  excludePrefixes?: string[];
  enableImplicitConversion?: boolean;
}

export interface Scenario {
  spec: ClassSpec;
  options: Options;
  /** Whether a new instance has every field, as with `useDefineForClassFields`. */
  classFields: boolean;
}

/** Absent but for one time in `times`, and shrinks to absent. */
function seldom<T>(times: number, value: fc.Arbitrary<T>): fc.Arbitrary<T | undefined> {
  return fc.oneof(
    { withCrossShrink: true },
    { weight: times - 1, arbitrary: fc.constant(undefined) },
    { weight: 1, arbitrary: value },
  );
}

const yes = fc.constant(true);
const direction = fc.constantFrom<Direction>('both', 'toClassOnly', 'toPlainOnly', 'both flags');
const groups = fc.subarray(['a', 'b'], { minLength: 1 });
const version = fc.integer({ min: 1, max: 3 });
const scope = {
  direction: seldom(2, direction),
  groups: seldom(4, groups),
  since: seldom(6, version),
  until: seldom(6, version),
};
const does = fc.constantFrom<TransformKind>(
  'mark',
  'sibling',
  'arguments',
  'count',
  'nothing',
  'wrap',
  'same',
);

const decorators = {
  expose: fc.option(fc.record({ ...scope, renamed: seldom(3, yes) }), {
    nil: undefined,
    freq: 3,
  }),
  exclude: seldom(6, direction),
  transforms: seldom(3, fc.array(fc.record({ ...scope, does }), { minLength: 1, maxLength: 3 })),
};
const classDecorator = fc.constantFrom('Exclude' as const, 'Expose' as const);

function fieldSpec(depth: number): fc.Arbitrary<FieldSpec> {
  const common = {
    prefixed: seldom(8, yes),
    inherited: seldom(4, yes),
    ...decorators,
    inBase: seldom(6, fc.record(decorators)),
    value: seldom(3, fc.constantFrom('null' as const, 'missing' as const, 'other type' as const)),
  };
  const flat = fc.record({
    kind: fc.constantFrom<Kind>(...SCALARS, ...COMPUTED),
    ...common,
    initialised: seldom(6, yes),
    typed: seldom(4, yes),
  });
  if (depth === 0) return flat;
  const nested = fc.record({
    kind: fc.constantFrom<Kind>(...NESTED),
    ...common,
    keepsTag: seldom(2, yes),
    nested: classSpec(depth - 1),
  });
  return fc.oneof({ withCrossShrink: true }, { weight: 3, arbitrary: flat }, nested);
}

function classSpec(depth: number): fc.Arbitrary<ClassSpec> {
  return fc.record({
    decorator: seldom(3, classDecorator),
    baseDecorator: seldom(8, classDecorator),
    fields: fc.array(fieldSpec(depth), { maxLength: 4 }),
  });
}

export const scenarios: fc.Arbitrary<Scenario> = fc.record({
  spec: classSpec(2),
  classFields: fc.boolean(),
  options: fc.record({
    groups: seldom(2, groups),
    version: seldom(2, version),
    strategy: seldom(4, fc.constantFrom('excludeAll' as const, 'exposeAll' as const)),
    excludeExtraneousValues: seldom(3, yes),
    excludePrefixes: seldom(3, fc.constant(['_'])),
    enableImplicitConversion: seldom(5, yes),
  }),
});
