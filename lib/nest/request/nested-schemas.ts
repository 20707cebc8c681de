import { schemaOf } from '../../core/door/declarations.js';
import { type Fields, hasFields, type Path, readKey, writeKey } from '../../core/door/helpers.js';
import {
  type FieldPlan,
  hasStep,
  type ObjectPlan,
  type ValueNode,
} from '../../core/door/plan-reader.js';
import { isWritable } from '../routes/request-warnings.js';
import { keepTag } from './declared-only.js';
import { mapItems } from './request-plans.js';
import type { RequestScope } from './request-scope.js';
import { convertForSchema } from './schema-input.js';
import { addedFields, type SchemaRunner } from './schema-validation.js';

/** Validates the classes made from schemas that a DTO's fields hold, of which no pipe knows. */
export class NestedSchemas {
  constructor(
    private readonly scope: RequestScope,
    private readonly schemas: SchemaRunner,
    private readonly isText: boolean,
  ) {}

  /** The parameter's value with each schema's output in its place. The parameter's own schema has run. */
  inside(node: ValueNode, data: unknown, sent: unknown, path: Path): Promise<unknown> {
    return this.#visit(node, data, sent, path, undefined);
  }

  /** `holder` is the field that has the value. */
  async #visit(
    node: ValueNode,
    data: unknown,
    sent: unknown,
    path: Path,
    holder: { readonly plan: ObjectPlan; readonly field: FieldPlan } | undefined,
  ): Promise<unknown> {
    const { plans } = this.scope;
    if (typeof data !== 'object' || data === null || !plans.traitsOf(node).hasSchemas) return data;
    const visits: (() => Promise<unknown>)[] = [];
    const isContainer = mapItems(node, data, (item, value, key) =>
      visits.push(() =>
        key === undefined
          ? this.#visit(item, value, sent, path, holder)
          : this.#visit(item, value, readKey(sent, key), [...path, key], holder),
      ),
    );
    if (isContainer) {
      const results: unknown[] = [];
      for (const visit of visits) results.push(await visit());
      let next = 0;
      return mapItems(node, data, () => results[next++])?.value;
    }
    const plan = plans.planOf(node, data, 'name');
    if (plan === undefined) return data;
    if (schemaOf(plan.destination) === undefined)
      return this.#visitFields(plan, plan.fields, data, sent, path);
    let output: unknown = data;
    if (holder !== undefined) {
      // Under `whitelist`, @ValidateNested has the pipe drop all that only the schema knows.
      const mayBeEmptied = plans.classField(holder.plan, holder.field).facts.checks.isNested;
      const whole = { ...(mayBeEmptied && hasFields(sent) ? sent : {}), ...data };
      output = await this.#runSchema(node, plan, whole, data, path);
    }
    return this.#visitFields(plan, addedFields(plans, plan), output, sent, path);
  }

  async #runSchema(
    node: ValueNode,
    plan: ObjectPlan,
    whole: Fields,
    piped: unknown,
    path: Path,
  ): Promise<unknown> {
    const { scope, schemas } = this;
    const own = (node.kind === 'union' && scope.plans.optionOf(node, piped, 'name')) || node;
    const input = convertForSchema(scope, own, whole, 'name', this.isText) as Fields;
    if (node.kind !== 'union') return schemas.run(plan.destination, own, input, piped, path);
    // The tag must outlast a schema that does not declare it, and still name the class that judged.
    const [tag] = node.tagPath;
    if (!plan.fields.some(({ name }) => name === tag)) delete input[tag];
    const output = {
      ...((await schemas.run(plan.destination, own, input, piped, path)) as Fields),
    };
    keepTag(output, piped, node.tagPath);
    return output;
  }

  async #visitFields(
    plan: ObjectPlan,
    fields: readonly FieldPlan[],
    data: unknown,
    sent: unknown,
    path: Path,
  ): Promise<unknown> {
    let result = data;
    for (const field of fields) {
      const value = readKey(data, field.name);
      // A schema describes what `parse` gives, not what it takes.
      if (typeof value !== 'object' || !isWritable(field) || hasStep(field, 'parse')) continue;
      const isTransformed = this.scope.plans.classField(plan, field).facts.transformer
        .transformsInput;
      const given = isTransformed ? undefined : readKey(sent, field.name);
      const inner = [...path, field.key];
      const output = await this.#visit(field.value, value, given, inner, { plan, field });
      if (output === value) continue;
      if (result === data) result = { ...(data as Fields) };
      writeKey(result as Fields, field.name, output);
    }
    return result;
  }
}
