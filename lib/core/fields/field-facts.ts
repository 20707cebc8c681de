import type { Claim, Statements } from '../declarations/claim.js';
import { automapperClaims } from '../interop/automapper.js';
import {
  type FieldDecorators,
  type TransformerClaim,
  transformerClaims,
  UNDECORATED,
} from '../interop/class-transformer/decorators.js';
import { type FieldChecks, UNCHECKED, validatorClaims } from '../interop/class-validator/claims.js';
import { graphqlClaims } from '../interop/graphql.js';
import { schemaClaims } from '../interop/schemas/schema-classes.js';
import type { SchemaField } from '../interop/schemas/schema-field.js';
import { type Documentation, swaggerClaims } from '../interop/swagger/claims.js';
import type { Class } from '../values/class.js';
import { NONE } from '../values/kinds.js';

/** What the sources state beyond a field's type. */
interface Stated extends Statements {
  readonly schema?: SchemaField;
  readonly checks: FieldChecks;
  readonly documented?: Documentation;
  readonly transformer: FieldDecorators;
}

export type SourceClaim = Claim &
  Partial<Stated> &
  Partial<Pick<TransformerClaim, 'alias' | 'groups'>>;

/**
 * Every source of claims, the weakest first. Each is asked about each class of a chain, from the base
 * down, so whatever a subclass says is stronger than all that its base does. The compiler plugin's
 * record is weaker than any of them, and this library's own decorators and rules are stronger.
 */
export const SOURCES = {
  schema: schemaClaims,
  automapper: automapperClaims,
  graphql: graphqlClaims,
  validator: validatorClaims,
  swagger: swaggerClaims,
  transformer: transformerClaims,
} as const satisfies Record<string, (owner: Class, subject: Class) => Iterable<SourceClaim>>;

export type Source = keyof typeof SOURCES | 'plugin';

export interface TypeClaim extends Pick<Claim, 'isTypeGuessed'> {
  readonly source: Source;
  readonly target: NonNullable<Claim['type']>;
}

/** All that other libraries and the compiler plugin say about one field, with their conflicts settled. */
export interface FieldFacts extends Stated {
  /** Those that know the field. */
  readonly sources: readonly Source[];
  /** The strongest first. `claimedTarget` chooses among them, once all classes are ready. */
  readonly types: readonly TypeClaim[];
  /** A partial type made the field optional, so the option `required` no longer holds. */
  readonly isLifted: boolean;
}

export const NO_FACTS: FieldFacts = {
  sources: NONE,
  types: NONE,
  checks: UNCHECKED,
  transformer: UNDECORATED,
  isLifted: false,
};

/** The facts with a claim that is stronger than all before it. */
export function withClaim(facts: FieldFacts, source: Source, claim: SourceClaim): FieldFacts {
  const { type: target, isTypeGuessed } = claim;
  return {
    sources: facts.sources.includes(source) ? facts.sources : [...facts.sources, source],
    types: target === undefined ? facts.types : [{ source, target, isTypeGuessed }, ...facts.types],
    checks: claim.checks ?? facts.checks,
    transformer: claim.transformer ?? facts.transformer,
    isLifted: facts.isLifted,
    schema: claim.schema ?? facts.schema,
    documented: claim.documented ?? facts.documented,
    optional: claim.optional ?? facts.optional,
    nullable: claim.nullable ?? facts.nullable,
    neverSet: claim.neverSet || facts.neverSet,
    unknownType: claim.unknownType ?? facts.unknownType,
    refusal: claim.refusal ?? facts.refusal,
  };
}

/** Whether a library that describes DTOs knows the field. Entities have `@AutoMap` too. */
export function isDescribed({ sources }: FieldFacts): boolean {
  return sources.some((source) => source !== 'automapper');
}

/** Whether a value may lack the field: by its type, a partial type, `@IsOptional`, `@ValidateIf` or `@ApiPropertyOptional`. */
export function mayBeMissing({ optional, isLifted, checks, documented }: FieldFacts): boolean {
  return optional === true || isLifted || checks.isConditional || documented?.isOptional === true;
}

/** Whether its TypeScript type or its schema demands a value, and nothing says otherwise. */
export function isRequiredByType(facts: FieldFacts): boolean {
  return facts.optional === false && !mayBeMissing(facts);
}

/** Whether any library demands a value, and none says otherwise. */
export function isDeclaredRequired(facts: FieldFacts): boolean {
  return (
    (facts.optional === false || facts.checks.isValidated || facts.documented !== undefined) &&
    !mayBeMissing(facts)
  );
}
