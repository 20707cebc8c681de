import {
  isMadeByNestjsZod,
  isModelClass,
  schemaOf,
  type SchemaResult,
  type ValidatingSchema,
  validationsOf,
} from '../../../core/door/declarations.js';
import {
  type Fields,
  isNil,
  isObject,
  NONE,
  type Path,
  readPath,
} from '../../../core/door/helpers.js';
import type { ObjectPlan, ValueNode } from '../../../core/door/plan-reader.js';
import type { RequestField } from '../../routes/request-fields.js';
import { locate } from '../issue-paths.js';
import { type Fault, MOST_FAULTS } from '../refusal.js';
import type { RequestPlans } from '../request-plans.js';
import { pathTo, type Site, Walker } from '../walker.js';

type SchemaIssue = NonNullable<SchemaResult['issues']>[number];

/** How ArkType and Valibot go on to quote the value. */
const QUOTATION = /(?: \(was |(?:,|:| but) received )[\s\S]*/i;

/**
 * Whether the class is kept from the pipes. It has nothing for `ValidationPipe` to check, and the
 * option `whitelist` would drop all its fields. nestjs-zod's own pipe does need to see its classes.
 */
export function isCheckedBySchemaAlone(dto: unknown): boolean {
  if (!isModelClass(dto) || isMadeByNestjsZod(dto)) return false;
  return schemaOf(dto) !== undefined && validationsOf(dto).length === 0;
}

function quotes(message: string, value: unknown): boolean {
  if (isNil(value) || isObject(value)) return false;
  const text = String(value as string);
  const isWordAt = (index: number): boolean => /\w/.test(message.charAt(index));
  let at = text === '' ? -1 : message.indexOf(text);
  while (at >= 0 && (isWordAt(at - 1) || isWordAt(at + text.length)))
    at = message.indexOf(text, at + 1);
  return at >= 0;
}

function pathInSchema({ path = [] }: SchemaIssue): Path {
  return Array.from(path, (step) => {
    const key = typeof step === 'object' ? step.key : step;
    return typeof key === 'number' ? key : String(key);
  });
}

/** The schema's own words, unless they hold the value. */
function messageOf(issue: SchemaIssue, input: unknown): string {
  const message = issue.message.replace(QUOTATION, '');
  return quotes(message, readPath(input, pathInSchema(issue))) ? 'Expected a valid value' : message;
}

/** A schema fills in its defaults, which a PATCH must not hold. The twin is what was sent. */
class OnlySent extends Walker {
  override value(node: ValueNode, output: unknown, site: Site, sent?: unknown): unknown {
    return isObject(sent) ? this.inside(node, output, site, sent) : output;
  }

  protected override field(
    _field: RequestField,
    node: ValueNode,
    output: unknown,
    site: Site,
    sent: unknown,
  ): unknown {
    return sent === undefined ? undefined : this.value(node, output, site, sent);
  }
}

/** The fields that a subclass adds. The schema would drop or refuse them. */
export function addedFields(plans: RequestPlans, plan: ObjectPlan): readonly RequestField[] {
  const added = plans.fieldsOf(plan).filter(({ facts }) => facts.schema === undefined);
  return added.length === plan.fields.length ? NONE : added;
}

/**
 * The schema's output for one object under its own names, without the fields that a subclass adds.
 * What the schema refuses is added to `faults`.
 */
export async function runSchema(
  plans: RequestPlans,
  plan: ObjectPlan,
  input: unknown,
  site: Site,
  isPartial: boolean,
  faults: Fault[],
): Promise<unknown> {
  if (faults.length >= MOST_FAULTS) return undefined;
  const item = { ...(input as Fields) };
  for (const field of addedFields(plans, plan)) delete item[field.plan.name];
  const { value, issues } = await (schemaOf(plan.destination) as ValidatingSchema)[
    '~standard'
  ].validate(item);
  for (const issue of Array.from(issues ?? []).slice(0, MOST_FAULTS)) {
    const path = pathTo(locate(plans, plan.node, input, pathInSchema(issue), site));
    faults.push({ path, code: 'invalid_value', message: messageOf(issue, item) });
  }
  return isPartial ? new OnlySent(plans, 'name').value(plan.node, value, site, input) : value;
}
