import * as plain from '@nestjs/mapped-types';
import * as swagger from '@nestjs/swagger';
import { Exclude, Expose, Transform, Type } from 'class-transformer';
import { IsOptional, IsString } from 'class-validator';
import fc from 'fast-check';
import { genericOf, MapField, MapIgnore } from 'nestjs-mapto';

export const SECRET = 'SECRET';
const mask = () => 'masked';

class SafeDto {
  @MapField() @Expose() label: string;
}

/** One way to protect the field `guarded`: by decorators, or by a rule of a mapping between the DTO and an entity. */
export interface Protection {
  decorators?: () => PropertyDecorator[];
  ofClass?: () => ClassDecorator;
  rule?: (rules: any) => unknown;
  /** What the field holds, where that is no string. */
  value?: unknown;
}

const NESTED = { label: 'l', inner: SECRET };

export const OF_RESPONSES: Record<string, Protection> = {
  '@MapIgnore': { decorators: () => [MapIgnore()] },
  '@Exclude': { decorators: () => [Exclude()] },
  '@Exclude on the class': { ofClass: () => Exclude() },
  '@Expose groups': { decorators: () => [Expose({ groups: ['staff'] })] },
  '@Transform': { decorators: () => [Transform(mask)] },
  '@Type': { decorators: () => [Type(() => SafeDto)], value: NESTED },
  groups: { decorators: () => [MapField({ groups: ['staff'] })] },
  when: { decorators: () => [MapField({ when: () => false })] },
  writeOnly: { decorators: () => [MapField({ writeOnly: true })] },
  convert: { decorators: () => [MapField({ convert: mask })] },
  'a target': { decorators: () => [MapField(() => SafeDto)], value: NESTED },
  'a rule that ignores': { rule: (rules) => rules.ignore('guarded') },
  'a rule with groups': { rule: (rules) => rules.field('guarded', { groups: ['staff'] }) },
  'a rule with a function': { rule: (rules) => rules.field('guarded', mask) },
};

export const OF_REQUESTS: Record<string, Protection> = {
  '@MapIgnore': OF_RESPONSES['@MapIgnore'],
  '@Exclude toClassOnly': { decorators: () => [Exclude({ toClassOnly: true })] },
  '@Expose groups': OF_RESPONSES['@Expose groups'],
  groups: OF_RESPONSES.groups,
  readOnly: { decorators: () => [MapField({ readOnly: true })] },
  parse: { decorators: () => [MapField({ parse: mask })] },
  'a target': OF_RESPONSES['a target'],
  'a rule that ignores': OF_RESPONSES['a rule that ignores'],
  'a rule with a function': {
    rule: (rules) => rules.field('guarded', (dto: any) => `hash of ${dto.guarded.length}`),
  },
};

/** What declares a class's fields. */
const LIBRARIES: Record<string, (isText: boolean) => PropertyDecorator[]> = {
  mapper: () => [MapField()],
  swagger: () => [swagger.ApiProperty()],
  validator: (isText) => (isText ? [IsString(), IsOptional()] : [IsOptional()]),
  transformer: () => [Expose()],
};

const STEPS = ['subclass', 'pick', 'omit', 'partial', 'first of two', 'second of two'] as const;

export interface Model {
  protection: string;
  library: string;
  /** Its constructor throws without arguments. */
  needsArguments: boolean;
  steps: { step: (typeof STEPS)[number]; fromSwagger: boolean; otherLibrary: string }[];
  isInPage: boolean;
}

export function models(protections: Record<string, Protection>): fc.Arbitrary<Model> {
  const library = fc.constantFrom(...Object.keys(LIBRARIES));
  const step = fc.record({
    step: fc.constantFrom(...STEPS),
    fromSwagger: fc.boolean(),
    otherLibrary: library,
  });
  return fc.record({
    protection: fc.constantFrom(...Object.keys(protections)),
    library,
    needsArguments: fc.constantFrom(false, false, true),
    steps: fc.array(step, { minLength: 1, maxLength: 3 }),
    isInPage: fc.boolean(),
  });
}

function decorate(
  type: any,
  name: string,
  decorators: PropertyDecorator[],
  reflected: unknown,
): void {
  Reflect.defineMetadata('design:type', reflected, type.prototype, name);
  for (const decorator of decorators) decorator(type.prototype, name);
}

function originalOf(
  { library, needsArguments }: Model,
  { decorators, ofClass, value }: Protection,
): any {
  class Plain {}
  class Constructed {
    constructor(row: object) {
      Object.assign(this, Object.fromEntries(Object.entries(row)));
    }
  }
  const type = needsArguments ? Constructed : Plain;
  for (const name of ['open', 'spare'])
    decorate(type, name, [...LIBRARIES[library](true), ...(ofClass ? [Expose()] : [])], String);
  // This library's decorators and `@Expose` are what lets a field past a class's `@Exclude`.
  const declaring = ofClass && library !== 'swagger' ? 'validator' : library;
  decorate(
    type,
    'guarded',
    [...LIBRARIES[declaring](!value), ...(decorators?.() ?? [])],
    value ? Object : String,
  );
  ofClass?.()(type);
  return type;
}

function derive(
  type: any,
  { step, fromSwagger, otherLibrary }: Model['steps'][number],
  { value }: Protection,
): any {
  const mapped: any = fromSwagger ? swagger : plain;
  if (step === 'subclass') return class extends type {};
  if (step === 'pick') return class extends mapped.PickType(type, ['open', 'guarded']) {};
  if (step === 'omit') return class extends mapped.OmitType(type, ['spare']) {};
  if (step === 'partial') return class extends mapped.PartialType(type) {};
  class Bare {}
  decorate(Bare, 'guarded', LIBRARIES[otherLibrary](!value), value ? Object : String);
  return class extends mapped.IntersectionType(
    ...(step === 'first of two' ? [type, Bare] : [Bare, type]),
  ) {};
}

class Page {
  items: unknown[];
}

/** The class that has the protection, and the one that is derived from it. */
export function build(
  model: Model,
  protection: Protection,
): { original: any; derived: any; target: any } {
  const original = originalOf(model, protection);
  const derived = model.steps.reduce((type, step) => derive(type, step, protection), original);
  return {
    original,
    derived,
    target: model.isInPage ? genericOf(Page, { items: [derived] }) : derived,
  };
}
