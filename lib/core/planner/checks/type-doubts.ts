import type { FieldOptions } from '../../declarations/field-options.js';
import { holdsJson } from '../../declarations/target-kinds.js';
import { type ClassField, reflectedTypeOf } from '../../fields/class-field.js';
import { NO_FACTS } from '../../fields/field-facts.js';
import { Problem } from '../../issues/problem.js';
import type { FieldPlan } from '../../plan/field-plan.js';
import { isResponse } from '../../plan/nodes.js';
import { type Class, nameOf } from '../../values/class.js';
import { FieldContext } from '../field/field-context.js';
import { TransformerTerms } from '../transformer/transformer-terms.js';

const PRIMITIVES = new Set<unknown>([String, Number, Boolean]);

const ITEMS_PASS_WHOLE = new Problem(
  'unknown_items',
  "The list's items have no known class, so each plain object in it is sent whole. Name it with @Type(() => SomeDto), or declare the list with @MapField(() => [String]) or @MapField(() => [Json]).",
);
const ITEMS_REFUSED = new Problem(
  'unknown_items',
  "Nothing says what the list's items are, so a request with objects in it will fail. Declare them, as in @IsString({ each: true }), @Type(() => SomeDto) or @MapField(() => [Json]).",
);

/** Swagger's type converts the value, against what TypeScript says of it. */
function convertedBySwagger(
  field: ClassField,
  { value }: FieldPlan,
  terms: TransformerTerms,
  options: FieldOptions,
): Problem | undefined {
  const reflected = reflectedTypeOf(field);
  if (
    value.kind !== 'scalar' ||
    value.target === reflected ||
    !PRIMITIVES.has(reflected) ||
    !PRIMITIVES.has(value.target)
  )
    return undefined;
  if (terms.claimed(options).source !== 'swagger') return undefined;
  const [documented, typed] = [value.target, reflected].map((type) => nameOf(type as Class));
  return new Problem(
    'documented_type',
    `The field is typed as ${typed} but documented as ${documented}, and is converted to ${documented}. Correct one of the two, or confirm it with @MapField(() => ${documented}).`,
  );
}

function unknownItems(
  { pair }: FieldContext,
  field: ClassField,
  plan: FieldPlan,
  terms: TransformerTerms,
  options: FieldOptions,
): Problem | undefined {
  const { checks, transformer } = field.facts;
  if (reflectedTypeOf(field) !== Array || options.type !== undefined || plan.read.kind === 'none')
    return undefined;
  const { target, source } = terms.claimed(options);
  if (isResponse(pair.node.intent)) {
    const isFreeForm =
      target === undefined
        ? transformer.transformsOutput
        : source === 'validator' && holdsJson(target);
    return isFreeForm && transformer.type === undefined && !checks.holdsText
      ? ITEMS_PASS_WHOLE
      : undefined;
  }
  const saysNothing =
    checks.holdsList &&
    !checks.holdsObject &&
    checks.validations.every(
      ({ each, type, name = '' }) =>
        !each && (type !== 'customValidation' || /^(?:isArray|isNotEmpty|array[A-Z])/.test(name)),
    );
  return target === undefined && saysNothing && !transformer.transformsInput && !options.parse
    ? ITEMS_REFUSED
    : undefined;
}

/** Where the field's type is in doubt, though a value may well pass. */
export function doubtAboutType(
  context: FieldContext,
  field: ClassField,
  plan: FieldPlan,
  terms: TransformerTerms,
  options: FieldOptions,
): Problem | undefined {
  if (field.facts === NO_FACTS) return undefined;
  return (
    convertedBySwagger(field, plan, terms, options) ??
    unknownItems(context, field, plan, terms, options)
  );
}
