import {
  isModelClass,
  schemaOf,
  type SchemaResult,
  type ValidatingSchema,
  validationsOf,
} from '../../core/door/declarations.js';
import {
  type Class,
  type Fields,
  formatPath,
  isNil,
  isObject,
  type Path,
  readKey,
  readPath,
  writeKey,
} from '../../core/door/helpers.js';
import type { FieldPlan, ObjectPlan, ValueNode } from '../../core/door/plan-reader.js';
import type { RequestMapping } from '../routes/request-metadata.js';
import { locate } from './issue-paths.js';
import { pathOf } from './parameter-value.js';
import { type Fault, joinPaths, MOST_FAULTS } from './refusal.js';
import { mapItems, type RequestPlans } from './request-plans.js';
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
export function addedFields(plans: RequestPlans, plan: ObjectPlan | undefined): FieldPlan[] {
  const added = plan?.fields.filter((field) => !schemaFieldOf(plans, plan, field)) ?? [];
  return added.length === plan?.fields.length ? [] : added;
}

/** Runs the schemas of one parameter, and gathers what they refuse. */
export class SchemaRunner {
  readonly faults: Fault[] = [];

  constructor(
    private readonly plans: RequestPlans,
    private readonly isPartial: boolean,
  ) {}

  /** The schema's output for one object, with a subclass's own fields as `piped` has them. */
  async run(
    type: Class,
    node: ValueNode,
    input: unknown,
    piped: unknown,
    at: Path,
  ): Promise<unknown> {
    const { plans, faults } = this;
    if (faults.length >= MOST_FAULTS) return undefined;
    const added = addedFields(plans, plans.planOf(node, {}, 'name'));
    const item = { ...(input as Fields) };
    for (const { name } of added) delete item[name];
    const { value, issues } = await (schemaOf(type) as ValidatingSchema)['~standard'].validate(
      item,
    );
    for (const issue of Array.from(issues ?? []).slice(0, MOST_FAULTS)) {
      const { path } = locate(plans, node, input, formatPath(pathOfIssue(issue)));
      const message = messageOf(issue, item);
      faults.push({ path: joinPaths(formatPath(at), path), code: 'invalid_value', message });
    }
    const output = added.length === 0 ? value : { ...(value as Fields) };
    for (const { name } of added) writeKey(output as Fields, name, readKey(piped, name));
    return this.isPartial ? onlySent(plans, node, output, input) : output;
  }

  /** For a parameter whose own class has a schema. */
  async runOnParameter(
    mapping: RequestMapping,
    node: ValueNode,
    input: unknown,
    piped: unknown,
  ): Promise<unknown> {
    const at = pathOf(mapping);
    if (node.kind !== 'list') return this.run(mapping.dto, node, input, piped, at);
    const outputs: unknown[] = [];
    for (const [index, item] of (input as unknown[]).entries())
      outputs.push(
        await this.run(mapping.dto, node.item, item, readKey(piped, index), [...at, index]),
      );
    return outputs;
  }
}
