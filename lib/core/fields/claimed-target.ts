import { type FindModel, LastResort } from '../declarations/claim.js';
import {
  asBuiltIn,
  holdsJson,
  isModelClass,
  itemOf,
  scalarTypeOf,
} from '../declarations/target-kinds.js';
import { AnyScalar, Either, setOf, Unspecified } from '../declarations/targets.js';
import { ChosenType, OneOrMany } from '../interop/class-transformer/transformer-types.js';
import { ReflectedBySwagger } from '../interop/swagger/claims.js';
import type { Class } from '../values/class.js';
import { NONE } from '../values/kinds.js';
import { type ClassField, reflectedTypeOf } from './class-field.js';
import { ClassModel, ClassModels } from './class-model.js';
import type { Source } from './field-facts.js';
import { genericBehind } from './generic-of.js';

/** What the application around a mapper tells it. */
export interface Surroundings {
  readonly findModel: FindModel;
  /** The mapper validates requests itself, so a nested DTO needs no `@Type` for its validators to run. */
  readonly validatesRequests: boolean;
}

/** What choosing a target must know of the application's classes. */
export interface TargetEvidence {
  readonly models: ClassModels;
  /** Reflection alone does not tell a DTO from an entity, so a class must show that it is meant. */
  readonly isDto: (type: Class) => boolean;
  readonly surroundings: Surroundings;
}

/** Where the field is used, as far as that changes which claims count. */
export interface FieldUse {
  /** It holds a client's value. */
  readonly isRequest?: boolean;
  /** Under the option `classTransformer`, or below an inferred target. */
  readonly isAdopted?: boolean;
}

export interface ClaimedTarget {
  readonly target: unknown;
  /** Undefined for the reflected type. */
  readonly source: Source | undefined;
}

const UNCLAIMED: ClaimedTarget = { target: undefined, source: undefined };

export function isOfScalars(target: unknown): boolean {
  return scalarTypeOf(target) !== undefined || (Array.isArray(target) && isOfScalars(target[0]));
}

function isUnspecified(target: unknown): boolean {
  if (target instanceof Either) return target.members.some(isUnspecified);
  return target === Unspecified || (itemOf(target) !== undefined && isUnspecified(itemOf(target)));
}

function isFullyDocumented({ fields, entityMembers }: ClassModel): boolean {
  return (
    fields.size > 0 &&
    entityMembers.size === 0 &&
    [...fields.values()].every(({ facts }) => facts.documented)
  );
}

/** The claims that count here, the strongest first. */
function claimsOn(
  { isDto, surroundings: { findModel } }: TargetEvidence,
  field: ClassField,
  use: FieldUse,
): ClaimedTarget[] {
  const { types, transformer } = field.facts;
  const all = types
    .map((claim) => ({ ...claim, target: claim.target(isDto, findModel) }))
    .filter(({ target }) => target !== undefined);
  const isRecorded = all.some(
    ({ source, target }) => source === 'plugin' && !isUnspecified(target),
  );
  return all.filter(({ source, target, isTypeGuessed }) => {
    if (isRecorded && isTypeGuessed?.()) return false;
    if (!isOfScalars(target)) return true;
    // These describe what a client sends, while the field holds what a function made of that.
    if (field.options.parse !== undefined) return source !== 'swagger' && source !== 'validator';
    return !(source === 'swagger' && use.isRequest && transformer.transformsInput);
  });
}

function membersOf(target: unknown): readonly unknown[] {
  if (target instanceof Either) return target.members;
  const builtIn = asBuiltIn(target);
  return builtIn?.kind === 'union' ? Object.values(builtIn.classes) : NONE;
}

/** The plugin may record a class as a subclass of it that also knows the types of its fields. */
function recordedForm(target: unknown, claims: readonly ClaimedTarget[], use: FieldUse): unknown {
  const innermost = (part: unknown): unknown =>
    part instanceof OneOrMany
      ? part.item
      : itemOf(part) === undefined
        ? part
        : innermost(itemOf(part));
  const recorded = claims.find(({ source }) => source === 'plugin')?.target;
  const type = innermost(recorded);
  const standsFor = (part: unknown): boolean =>
    isModelClass(part) && genericBehind(part)?.base === innermost(target);
  // Of `type: [A, B]` Swagger keeps only the first class.
  const isMember = membersOf(type).some((part) => part === innermost(target) || standsFor(part));
  return standsFor(type) || (use.isAdopted && isMember) ? recorded : target;
}

/** `@Type` names the class of a field that may also hold a scalar, such as an id in place of its object. */
function orScalar(
  target: unknown,
  claims: readonly ClaimedTarget[],
  { facts: { checks } }: ClassField,
): unknown {
  const type = target instanceof OneOrMany ? target.item : target;
  const union = claims
    .map((claim) => (claim.target instanceof LastResort ? claim.target.target : claim.target))
    .find(
      (other) =>
        other instanceof Either && other.members.includes(type) && other.members.some(isOfScalars),
    );
  const isOpen =
    target instanceof OneOrMany && isModelClass(type) && checks.isNested && checks.maySkipValue;
  return union ?? (isOpen ? new Either([AnyScalar, type, [type]]) : target);
}

function strongest(
  models: ClassModels,
  claims: readonly ClaimedTarget[],
  reflected: unknown,
): ClaimedTarget | undefined {
  // Swagger's one class must not stand in for those that a `@Type` function picks.
  const chosen = claims.find(({ target }) => target instanceof ChosenType);
  if (chosen !== undefined) return chosen;
  const isList = claims.some(({ target }) => Array.isArray(target));
  for (const claim of claims) {
    const { target, source } = claim;
    if (target instanceof LastResort || isUnspecified(target)) continue;
    if (target instanceof ReflectedBySwagger) {
      if (isFullyDocumented(models.look(target.type))) return { target: target.type, source };
    } else if (target instanceof OneOrMany)
      return isList ? { target: [target.item], source } : claim;
    else if (!Array.isArray(target)) return claim;
    else if (reflected === Set) return { target: setOf(target[0]), source };
    else if (reflected !== Map && scalarTypeOf(reflected) === undefined) return claim;
  }
  return undefined;
}

function isReflectedTarget(
  { models, isDto, surroundings }: TargetEvidence,
  field: ClassField,
  use: FieldUse,
  hasLastResort: boolean,
): boolean {
  const reflected = reflectedTypeOf(field);
  if (!isModelClass(reflected)) return scalarTypeOf(reflected) !== undefined;
  if (isDto(reflected)) return true;
  // Where the value would otherwise pass as free-form data, any library's word that the class is a DTO will do.
  const mayPassWhole =
    hasLastResort ||
    field.options.parse !== undefined ||
    field.facts.transformer.transforms.length > 0;
  const isTrusted = use.isAdopted || (use.isRequest && surroundings.validatesRequests);
  return (mayPassWhole || isTrusted === true) && models.look(reflected).isDescribedDto;
}

/** The target of a field whose options name none: the strongest claim, then the reflected type, then a last resort. */
export function claimedTarget(
  evidence: TargetEvidence,
  field: ClassField,
  use: FieldUse,
): ClaimedTarget {
  const reflected = reflectedTypeOf(field);
  const claims = field.facts.types.length === 0 ? NONE : claimsOn(evidence, field, use);
  const found = strongest(evidence.models, claims, reflected);
  if (found !== undefined)
    return {
      target: orScalar(recordedForm(found.target, claims, use), claims, field),
      source: found.source,
    };
  const lastResorts = claims.filter(({ target }) => target instanceof LastResort);
  if (isReflectedTarget(evidence, field, use, lastResorts.length > 0))
    return { target: reflected, source: undefined };
  const hasClass = isModelClass(reflected) || reflected === Map;
  const usable = lastResorts
    .filter(
      ({ target }) =>
        !hasClass ||
        !holdsJson((target as LastResort).target) ||
        (target as LastResort).holdsForAnyClass,
    )
    .map(({ target, source }) => ({ target: (target as LastResort).target, source }));
  const last = usable.find(({ target }) => !holdsJson(target)) ?? usable.at(0);
  return (
    last ??
    (use.isAdopted ? claims.find(({ target }) => isUnspecified(target)) : undefined) ??
    UNCLAIMED
  );
}
