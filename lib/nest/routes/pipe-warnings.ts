import {
  decoratorsOf,
  foreignSays,
  genericBehind,
  isModelClass,
  reflectedTypeOf,
  validationsOf,
} from '../../core/door/declarations.js';
import { type Fields, nameOf, Problem } from '../../core/door/helpers.js';
import {
  type FieldPlan,
  isInGroups,
  objectNodesIn,
  type ObjectPlan,
  type PlanReader,
} from '../../core/door/plan-reader.js';
import type { MappingIssue } from '../../core/index.js';
import { transformOptionsOf } from './request-pipes.js';
import { isWritable } from './request-warnings.js';

// Where `ValidationPipe` and the mapper read one declaration differently.

const GROUPS_UNSEEN = new Problem(
  'ignored_option',
  "The groups in the pipe's `transformOptions` let this field through, but the mapper does not read them and drops it. Return them from the root option `perRequest`.",
);

/** The mapper knows the nested class, and the pipe, which goes by `@Type`, does not. */
function unvalidatedClass(
  reader: PlanReader,
  { destination }: ObjectPlan,
  { name, value }: FieldPlan,
  options: readonly (Fields | undefined)[],
): Problem | undefined {
  const declared = reader.modelOf(destination).field(name);
  const isAsked = validationsOf(destination, name).some(({ type }) => type === 'nestedValidation');
  const isBuilt =
    decoratorsOf(destination, name).type !== undefined ||
    foreignSays(declared, 'transformsInput') ||
    (isModelClass(reflectedTypeOf(declared)) &&
      options.some((given) => given === undefined || given.enableImplicitConversion));
  const nested = objectNodesIn(value).find(({ type }) => validationsOf(type).length > 0);
  if (!isAsked || isBuilt || nested === undefined) return undefined;
  const fix = genericBehind(destination)?.names.includes(name)
    ? `Extend the class, and declare the field again with @Type(() => ${nameOf(nested.type)}).`
    : value.kind === 'union' || objectNodesIn(value).length > 1
      ? 'Add @Type with a discriminator.'
      : `Add @Type(() => ${nameOf(nested.type)}).`;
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
  pipes: readonly unknown[],
  hasPerRequest: boolean,
): MappingIssue[] {
  const options = transformOptionsOf(pipes);
  if (options.length === 0) return [];
  return plan.fields.filter(isWritable).flatMap((field) => {
    const problems = [
      unvalidatedClass(reader, plan, field, options),
      !hasPerRequest && isOpenedByPipe(field, options) && GROUPS_UNSEEN,
    ];
    const path = `${nameOf(plan.destination)}.${field.name}`;
    return problems.flatMap((problem) => (problem ? problem.at(path) : []));
  });
}
