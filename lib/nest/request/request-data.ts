import {
  bareField,
  type ClassField,
  foreignSays,
  reflectedTypeOf,
} from '../../core/fields/class-model.js';
import { Problem } from '../../core/issues/problem.js';
import { optionFor } from '../../core/compile/converters/unions.js';
import { hasFields } from '../../core/objects/walk.js';
import type { FieldPlan, ObjectPlan, ValueNode } from '../../core/plan/plan.js';
import type { Planner } from '../../core/plan/planner.js';
import { isPlainObject } from '../../core/values/class.js';
import { type Fields, isDate, isNil, isObject } from '../../core/values/kinds.js';
import { readKey, writeKey } from '../../core/values/properties.js';

/** Reshapes a request's data along its DTO. Past the depth limit it stops; the engine then refuses the rest. */
export class RequestData {
  constructor(
    private readonly planner: Planner,
    private readonly maxDepth: number,
  ) {}

  /** A query gives one value as text and several as a list; a list field takes either. */
  wrapSingleValues(node: ValueNode, query: unknown, depth = 0): unknown {
    if (
      (node.kind === 'list' || node.kind === 'set') &&
      !isNil(query) &&
      (Array.isArray(query) || !node.orSingle)
    ) {
      return (query === '' ? [] : [query].flat()).map((item) =>
        this.wrapSingleValues(node.item, item, depth + 1),
      );
    }
    return this.#eachField(node, query, depth, (field, value, plan) => {
      const isUntypedList =
        field.value.kind === 'untyped' && reflectedTypeOf(this.#classField(plan, field)) === Array;
      return isUntypedList && !isNil(value)
        ? [value].flat()
        : this.wrapSingleValues(field.value, value, depth + 1);
    });
  }

  /** The converted values among all that was sent, so that `forbidNonWhitelisted` still sees the rest. */
  overlay(sent: unknown, converted: unknown): unknown {
    if (converted instanceof Set || Array.isArray(converted))
      return [...converted].map((item, index) => this.overlay(readKey(sent, index), item));
    if (!isPlainObject(sent) || !isObject(converted) || converted instanceof Map)
      return converted === undefined ? sent : converted;
    const result: Fields = {};
    for (const key of Object.keys(sent))
      writeKey(result, key, this.overlay(sent[key], readKey(converted, key)));
    return result;
  }

  /**
   * What the pipes made of the data, less their side effects: the DTO's initial values, which a
   * PATCH must not hold, and implicit conversion, which takes 'false' for true.
   */
  reconcile(
    node: ValueNode,
    piped: unknown,
    sent: unknown,
    isPartial: boolean,
    depth = 0,
  ): unknown {
    if (isNil(sent) || isNil(piped)) return piped;
    if (node.kind === 'scalar' || node.kind === 'enum')
      return typeof piped !== typeof sent || isDate(piped) ? sent : piped;
    if (node.kind === 'list' || node.kind === 'set') {
      if (!Array.isArray(piped) && !(piped instanceof Set))
        return this.reconcile(node.item, piped, sent, isPartial, depth + 1);
      const items = [...piped];
      const areParallel = Array.isArray(sent) && sent.length === items.length;
      return items.map((item, index) =>
        this.reconcile(
          node.item,
          item,
          areParallel ? sent[index] : undefined,
          isPartial,
          depth + 1,
        ),
      );
    }
    return this.#eachField(node, piped, depth, (field, value, plan) => {
      const given = readKey(sent, field.name);
      if (given === undefined) return isPartial ? undefined : value;
      const isTransformed = foreignSays(this.#classField(plan, field), 'transformsInput');
      return isTransformed
        ? value
        : this.reconcile(field.value, value, given, isPartial, depth + 1);
    });
  }

  #classField({ destination }: ObjectPlan, { name }: FieldPlan): ClassField {
    return this.planner.models.look(destination).fields.get(name) ?? bareField(destination, name);
  }

  #eachField(
    node: ValueNode,
    data: unknown,
    depth: number,
    change: (field: FieldPlan, value: unknown, plan: ObjectPlan) => unknown,
  ): unknown {
    const objectNode = node.kind === 'union' ? optionFor(node, data) : node;
    if (
      objectNode?.kind !== 'object' ||
      objectNode.converters.length > 0 ||
      !hasFields(data) ||
      depth > 2 * this.maxDepth
    )
      return data;
    const plan = this.planner.planFor(objectNode, Object);
    if (plan instanceof Problem) return data;
    const result: Fields = { ...data };
    for (const field of plan.fields)
      writeKey(result, field.name, change(field, readKey(data, field.name), plan));
    return result;
  }
}
