import { isDate, isObject, isSet, readKey } from '../../../core/door/helpers.js';
import type { FieldPlan, ObjectPlan, ValueNode } from '../../../core/door/plan-reader.js';
import { intentOf, type RequestMapping } from '../../routes/request-metadata.js';
import { textFieldOf } from '../../routes/text-fields.js';
import { toOwnNames } from '../outside-keys.js';
import { Refusal } from '../refusal.js';
import { mapItems } from '../request-plans.js';
import type { RequestScope } from '../request-scope.js';
import { schemaFieldOf } from '../schema-input.js';

/** Converts text ahead of the pipes, so that validators see what they would in JSON. */
export class TextConverter {
  constructor(
    private readonly scope: RequestScope,
    private readonly mapping: RequestMapping,
  ) {}

  /** The converted values among all that was sent, so that `forbidNonWhitelisted` still sees the rest. */
  async convert(text: unknown): Promise<unknown> {
    const node = this.scope.nodeOf(this.mapping);
    const data = toOwnNames(this.scope.plans, node, this.#forEngine(node, text));
    return this.#overlay(node, text, await this.#map(data), false);
  }

  async #map(data: unknown): Promise<unknown> {
    const { scope, mapping } = this;
    const pass = { intent: intentOf(mapping), isPartial: true, isValidated: false };
    const { groups, hasWhen } = scope.plans.traitsOf(
      scope.host.reader.resolve(mapping.dto, 'request').node,
    );
    if (groups.length > 0 || hasWhen) {
      // Validators also see the fields that this request may not write, and `when` must not judge text.
      try {
        return await scope.toDto(mapping, { ...pass, intent: 'request-for-entity' }, data, {
          groups,
        });
      } catch (error) {
        if (!(error instanceof Refusal)) throw error;
      }
    }
    return scope.toDto(mapping, pass, data);
  }

  #isLeftToOthers(plan: ObjectPlan, field: FieldPlan): boolean {
    const { plans } = this.scope;
    const isReadByUser = textFieldOf(plans.reader, plan, field).readBy !== undefined;
    return isReadByUser || schemaFieldOf(plans, plan, field) !== undefined;
  }

  #forEngine(node: ValueNode, text: unknown): unknown {
    const { plans } = this.scope;
    const items = mapItems(node, text, (item, value) => this.#forEngine(item, value));
    if (items !== undefined) return items.value;
    return plans.mapFields(node, text, 'key', (field, value, plan) => {
      const isTag = node.kind === 'union' && field.name === node.tagPath[0];
      if (this.#isLeftToOthers(plan, field) && !isTag) return undefined;
      return this.#forEngine(field.value, value);
    });
  }

  #overlay(node: ValueNode, text: unknown, converted: unknown, wantsText: boolean): unknown {
    if (converted === undefined) return text;
    if (!isObject(converted) || !isObject(text))
      return this.#leaf(node, text, converted, wantsText);
    const list = isSet(converted) ? [...converted] : converted;
    // A Set has dropped the repeated items, so positions no longer match.
    if (Array.isArray(list) && Array.isArray(text) && list.length !== text.length)
      return wantsText ? text : list;
    const items = mapItems(node, text, (item, value, key) =>
      this.#overlay(item, value, key === undefined ? list : readKey(list, key), wantsText),
    );
    if (items !== undefined) return items.value;
    const { plans } = this.scope;
    return plans.mapFields(node, text, 'key', (field, value, plan) => {
      if (this.#isLeftToOthers(plan, field)) return value;
      const { isValidatedAsText } = textFieldOf(plans.reader, plan, field);
      const result = this.#convertedField(field, value, converted);
      return this.#overlay(field.value, value, result, isValidatedAsText);
    });
  }

  /** What a setter stored is not what it was given, and it will run again after the pipes. */
  #convertedField(field: FieldPlan, text: unknown, holder: object): unknown {
    const { write, value, name, settings } = field;
    if (write === 'assign') return readKey(holder, name);
    const convert = (node: ValueNode, given: unknown): unknown => {
      if (node.kind === 'scalar') return this.scope.convertIfPossible(given, node.target, settings);
      const items = mapItems(node, given, convert);
      return items ? items.value : undefined;
    };
    const isScalars = ('item' in value ? value.item : value).kind === 'scalar';
    return isScalars ? convert(value, text) : readKey(holder, name);
  }

  #leaf(node: ValueNode, text: unknown, converted: unknown, wantsText: boolean): unknown {
    if (converted === null) return null;
    if (typeof converted === 'string') {
      // A user's converter from string to string would run twice.
      return node.kind === 'scalar' && node.converters.length > 0 ? text : converted;
    }
    // class-transformer copies an instance by calling its constructor, which gives another ObjectId.
    const isInstance = isObject(converted) && !isDate(converted);
    const isShown = this.mapping.part === 'query' && node.kind === 'object';
    return wantsText || (isInstance && !isShown) ? text : converted;
  }
}
