import {
  isModelClass,
  schemaOf,
  type SchemaResult,
  type ValidatingSchema,
  validationsOf,
} from '../../core/door/declarations.js';
import {
  type Fields,
  formatPath,
  isNil,
  isObject,
  type Path,
  readKey,
  readPath,
  writeKey,
} from '../../core/door/helpers.js';
import type { ValueNode } from '../../core/door/plan-reader.js';
import type { RequestMapping } from '../routes/request-metadata.js';
import { locate } from './issue-paths.js';
import { type Fault, joinPaths, MOST_FAULTS, refuseAll } from './refusal.js';
import { mapItems, type RequestPlans } from './request-plans.js';
import type { RequestScope } from './request-scope.js';
import { schemaFieldOf } from './schema-input.js';

type SchemaIssue = NonNullable<SchemaResult['issues']>[number];

/** How ArkType and Valibot go on to quote the value. */
const QUOTATION = /(?: \(was |(?:,|:| but) received )[\s\S]*/i;

/**
 * Whether the class is kept from the pipes. It has nothing for `ValidationPipe` to check, and the
 * option `whitelist` would drop all its fields. nestjs-zod's own pipe does need to see its classes.
 */
export function isCheckedBySchemaAlone(dto: unknown): boolean {
  if (!isModelClass(dto) || 'isZodDto' in dto) return false;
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

function pathOfIssue({ path = [] }: SchemaIssue): Path {
  return Array.from(path, (step) => {
    const key = typeof step === 'object' ? step.key : step;
    return typeof key === 'number' ? key : String(key);
  });
}

/** The schema's own words, unless they hold the value. */
function messageOf(issue: SchemaIssue, input: unknown): string {
  const message = issue.message.replace(QUOTATION, '');
  return quotes(message, readPath(input, pathOfIssue(issue))) ? 'Expected a valid value' : message;
}

/** A schema fills in its defaults, which a PATCH must not hold. */
function onlySent(plans: RequestPlans, node: ValueNode, output: unknown, sent: unknown): unknown {
  if (!isObject(sent)) return output;
  const items = mapItems(node, output, (item, value, key) =>
    onlySent(plans, item, value, key === undefined ? sent : readKey(sent, key)),
  );
  if (items !== undefined) return items.value;
  return plans.mapFields(node, output, 'name', (field, value) => {
    const given = readKey(sent, field.name);
    return given === undefined ? undefined : onlySent(plans, field.value, value, given);
  });
}

/** The fields that a subclass adds. The schema would drop or refuse them. */
function addedFields(plans: RequestPlans, node: ValueNode): string[] {
  const plan = plans.planOf(node, {}, 'name');
  const added = plan?.fields.filter((field) => !schemaFieldOf(plans, plan, field)) ?? [];
  return added.length === plan?.fields.length ? [] : added.map(({ name }) => name);
}

/** The schema's output for `input`, with a subclass's own fields as `piped` has them. */
export async function validateBySchema(
  scope: RequestScope,
  mapping: RequestMapping,
  input: unknown,
  piped: unknown,
): Promise<unknown> {
  const { plans } = scope;
  const schema = (schemaOf(mapping.dto) as ValidatingSchema)['~standard'];
  const node = scope.nodeOf(mapping);
  const added = addedFields(plans, node.kind === 'list' ? node.item : node);
  const faults: Fault[] = [];

  const validate = async (at: Path): Promise<unknown> => {
    const item = { ...(readPath(input, at) as Fields) };
    for (const name of added) delete item[name];
    const { value, issues } = await schema.validate(item);
    for (const issue of Array.from(issues ?? []).slice(0, MOST_FAULTS)) {
      const { path } = locate(plans, node, input, formatPath([...at, ...pathOfIssue(issue)]));
      const message = messageOf(issue, item);
      faults.push({ path: joinPaths(mapping.key ?? '', path), code: 'invalid_value', message });
    }
    if (added.length === 0) return value;
    const output = { ...(value as Fields) };
    for (const name of added) writeKey(output, name, readPath(piped, [...at, name]));
    return output;
  };

  const places = mapping.isList ? (input as unknown[]).map((_, index) => [index]) : [[]];
  const outputs: unknown[] = [];
  for (const at of places) if (faults.length < MOST_FAULTS) outputs.push(await validate(at));
  refuseAll(faults);
  const output = mapping.isList ? outputs : outputs[0];
  return scope.isPartial(mapping) ? onlySent(plans, node, output, input) : output;
}
