import {
  appliesTo,
  type FieldFacts,
  genericBehind,
  isModelClass,
  reflectedTypeOf,
  takesUnexposed,
  type Validation,
  validationsOf,
} from '../../core/door/declarations.js';
import { type Class, type Fields, nameOf, Problem } from '../../core/door/helpers.js';
import {
  type FieldPlan,
  hasStep,
  isInGroups,
  objectNodesIn,
  type ObjectPlan,
  type PlanReader,
} from '../../core/door/plan-reader.js';
import type { MappingIssue } from '../../core/index.js';
import { pipeLimits } from './pipe-limits.js';
import { isWritable } from './request-fields.js';
import type { RequestUse } from './request-pipes.js';

// Where `ValidationPipe` and the mapper read one declaration differently.

const GROUPS_UNSEEN = new Problem(
  'ignored_option',
  "The groups in the pipe's `transformOptions` let this field through, but the mapper does not read them and drops it. Return them from the root option `perRequest`.",
);

const HIDDEN_BY_GROUPS = new Problem(
  'ignored_option',
  'Its validators will not see what a client sends, since ValidationPipe leaves out a field with @Expose({ groups }) unless its own `transformOptions` have one of them. Move the groups to @MapField({ groups }).',
);
const HIDDEN_AS_UNEXPOSED = new Problem(
  'ignored_option',
  "Its validators will not see what a client sends, since the class's @Exclude() or the pipe's `transformOptions` leave out a field with no @Expose. Add @Expose().",
);

/** Those that look at a value, but not into it. Any other may be the application's way to validate it. */
const SHALLOW_VALIDATORS =
  /^(?:array[A-Z]\w*|is(?:Array|Object|NotEmpty|NotEmptyObject|Defined|Instance))$/;

function isCheck({ type }: Validation): boolean {
  return type !== 'whitelistValidation' && type !== 'conditionalValidation';
}

function typeAdvice(
  { destination }: ObjectPlan,
  { name, value }: FieldPlan,
  nested: Class,
): string {
  if (genericBehind(destination)?.names.includes(name))
    return `Extend the class, and declare the field again with @Type(() => ${nameOf(nested)}).`;
  return value.kind === 'union' || objectNodesIn(value).length > 1
    ? 'Add @Type with a discriminator.'
    : `Add @Type(() => ${nameOf(nested)}).`;
}

/** The nested class has validators, and nothing asks the pipe to run them. */
function unaskedClass(plan: ObjectPlan, field: FieldPlan, facts: FieldFacts): Problem | undefined {
  const nested = objectNodesIn(field.value).find(({ type }) => validationsOf(type).some(isCheck));
  if (nested === undefined || hasStep(field, 'parse')) return undefined;
  const checks = facts.checks.validations.filter(isCheck);
  if (!checks.every(({ name, type }) => SHALLOW_VALIDATORS.test(name ?? type))) return undefined;
  const fixes = [
    'Add @ValidateNested().',
    facts.transformer.type ? [] : typeAdvice(plan, field, nested.type),
    field.value.kind === 'record'
      ? 'Make the field a Map with `mapOf`, as the pipe does not look into a plain dictionary.'
      : [],
  ];
  return new Problem(
    'ignored_option',
    `The validators of ${nameOf(nested.type)} will not run, since ValidationPipe looks into a field only if asked. ${fixes.flat().join(' ')}`,
  );
}

/** class-transformer keeps the field from the validators, while the mapper reads it. */
function hiddenField(
  { destination }: ObjectPlan,
  field: FieldPlan,
  facts: FieldFacts,
  options: readonly (Fields | undefined)[],
  handsOnAll: boolean,
  hasPerRequest: boolean,
): Problem | undefined {
  const { name } = field;
  if (field.groups.length > 0 && !hasPerRequest) return undefined;
  if (!facts.checks.validations.some(isCheck)) return undefined;
  const expose = facts.transformer.exposes.at(0);
  if (expose === undefined) {
    const isHidden = options.every((given) => given && !takesUnexposed(destination, name, given));
    return isHidden && handsOnAll ? HIDDEN_AS_UNEXPOSED : undefined;
  }
  const { groups = [] } = expose;
  if (groups.length === 0 || !appliesTo('toClass', expose)) return undefined;
  const opens = (given: Fields | undefined): boolean =>
    given === undefined ||
    Boolean(given.ignoreDecorators) ||
    (Array.isArray(given.groups) && given.groups.some((group: string) => groups.includes(group)));
  return options.some(opens) ? undefined : HIDDEN_BY_GROUPS;
}

/** The mapper knows the nested class, and the pipe, which goes by `@Type`, does not. */
function unvalidatedClass(
  reader: PlanReader,
  plan: ObjectPlan,
  field: FieldPlan,
  options: readonly (Fields | undefined)[],
): Problem | undefined {
  const [{ destination }, { name, value }] = [plan, field];
  const declared = reader.modelOf(destination).field(name);
  const isAsked = declared.facts.checks.isNested;
  const isBuilt =
    declared.facts.transformer.type !== undefined ||
    declared.facts.transformer.transformsInput ||
    (isModelClass(reflectedTypeOf(declared)) &&
      options.some((given) => given === undefined || given.enableImplicitConversion));
  const nested = objectNodesIn(value).find(({ type }) => validationsOf(type).length > 0);
  if (!isAsked || isBuilt || nested === undefined) return undefined;
  const fix = typeAdvice(plan, field, nested.type);
  return new Problem(
    'ignored_option',
    `Its @ValidateNested will not run the validators of ${nameOf(nested.type)}, since ValidationPipe finds a class only by @Type. ${fix}`,
  );
}

function isOpenedByPipe(field: FieldPlan, options: readonly (Fields | undefined)[]): boolean {
  return (
    field.groups.length > 0 &&
    options.some((given) => Array.isArray(given?.groups) && isInGroups(field, given.groups))
  );
}

export function pipeWarnings(
  reader: PlanReader,
  plan: ObjectPlan,
  use: RequestUse,
): MappingIssue[] {
  const { transformOptions: options, hasPerRequest } = use;
  if (options.length === 0) return [];
  return plan.fields
    .filter(isWritable)
    .flatMap((field) => {
      const { facts } = reader.modelOf(plan.destination).field(field.name);
      const problems = [
        unvalidatedClass(reader, plan, field, options),
        unaskedClass(plan, field, facts),
        hiddenField(plan, field, facts, options, use.skipsTransforms, hasPerRequest),
        !hasPerRequest && isOpenedByPipe(field, options) && GROUPS_UNSEEN,
      ];
      const path = `${nameOf(plan.destination)}.${field.name}`;
      return problems.flatMap((problem) => (problem ? problem.at(path) : []));
    })
    .concat(pipeLimits(reader, plan, use));
}
