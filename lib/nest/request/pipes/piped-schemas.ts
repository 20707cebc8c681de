import { schemaOf } from '../../../core/door/declarations.js';
import { type Fields, hasFields, isObject } from '../../../core/door/helpers.js';
import { hasStep, type ObjectPlan, type ValueNode } from '../../../core/door/plan-reader.js';
import { isWritable, type RequestField } from '../../routes/request-fields.js';
import type { RequestMapping } from '../../routes/request-metadata.js';
import { keepTag } from '../own-names.js';
import { RequestScope } from '../request-scope.js';
import { SchemaInput } from '../schemas/schema-input.js';
import { addedFields, runSchema } from '../schemas/schema-validation.js';
import { type Site, Walker } from '../walker.js';

/** Puts each schema's output in place of its object. No pipe knows of the schemas inside a DTO. The twin is what was sent. */
export class PipedSchemas extends Walker {
  constructor(
    private readonly scope: RequestScope,
    private readonly mapping: RequestMapping,
    private readonly isText: boolean,
  ) {
    super(scope.plans, 'name');
  }

  override value(node: ValueNode, data: unknown, site: Site, sent?: unknown): unknown {
    return isObject(data) && this.plans.has(node, 'schemas')
      ? this.inside(node, data, site, sent)
      : data;
  }

  protected override field(
    field: RequestField,
    node: ValueNode,
    data: unknown,
    site: Site,
    sent: unknown,
  ): unknown {
    // A schema describes what `parse` gives, not what it takes.
    if (!isWritable(field.plan) || hasStep(field.plan, 'parse')) return data;
    return this.value(node, data, site, field.readBy === 'transform' ? undefined : sent);
  }

  protected override object(
    node: ValueNode,
    plan: ObjectPlan,
    data: Fields,
    site: Site,
    sent: unknown,
  ): unknown {
    return schemaOf(plan.destination) === undefined
      ? super.object(node, plan, data, site, sent)
      : this.#run(node, plan, data, site, sent);
  }

  async #run(
    node: ValueNode,
    plan: ObjectPlan,
    piped: Fields,
    site: Site,
    sent: unknown,
  ): Promise<unknown> {
    const { plans, scope, mapping } = this;
    const input = this.#inputOf(node, plan, piped, site, sent);
    const result = await runSchema(plans, plan, input, site, scope.isPartial(mapping), this.faults);
    const added = addedFields(plans, plan);
    if (added.length === 0 && node.kind !== 'union') return result;
    const output = { ...(result as Fields) };
    // The tag must outlast a schema that does not declare it, and still name the class that judged.
    if (node.kind === 'union') keepTag(output, piped, node.tagPath);
    return this.fields(added, piped, site, sent, output);
  }

  #inputOf(node: ValueNode, plan: ObjectPlan, piped: Fields, site: Site, sent: unknown): unknown {
    // The parameter's own data was converted ahead of the pipes.
    if (site.field === undefined && node.kind !== 'union') return sent ?? piped;
    // Under `whitelist`, @ValidateNested has the pipe drop all that only the schema knows.
    const whole = {
      ...(site.field?.facts.checks.isNested && hasFields(sent) ? sent : {}),
      ...piped,
    };
    if (node.kind === 'union' && !plan.fields.some(({ name }) => name === node.tagPath[0]))
      delete whole[node.tagPath[0]];
    return new SchemaInput(this.scope, 'name', this.isText).value(plan.node, whole, site);
  }
}
