import { type Fields, isObject, type Path, readKey, writeKey } from '../../core/door/helpers.js';
import { isInGroups, type ObjectPlan, type ValueNode } from '../../core/door/plan-reader.js';
import { isWritable } from '../routes/request-fields.js';
import { RequestPlans } from './request-plans.js';
import { siteOf, Walker } from './walker.js';

/** A value that a client sends under `key`, and that validators and the engine read as `name`. */
export interface Slot {
  readonly key: string;
  readonly name: string;
  /** Undefined for a union's tag that its class does not declare. */
  readonly value?: ValueNode;
}

const ANYWHERE = siteOf({});

/** Puts a client's data under the DTO's own names. Keys inside `Json` and the keys of dictionaries stay. */
export class Renamer extends Walker {
  constructor(plans: RequestPlans) {
    super(plans, 'key');
  }

  override value(node: ValueNode, data: unknown): unknown {
    return isObject(data) && this.plans.has(node, 'outside keys')
      ? this.inside(node, data, ANYWHERE, undefined)
      : data;
  }

  slotsOf(node: ValueNode, data: unknown): Slot[] {
    const { plans } = this;
    const plan = plans.planOf(node, data, 'key');
    const slots = plans.fieldsOf(plan).map((field) => ({
      key: field.plan.key,
      name: field.plan.name,
      value: plans.nodeIn(field, data, 'key'),
    }));
    if (plan === undefined || node.kind !== 'union') return slots;
    return [{ key: String(plans.tagKeysOf(node)[0]), name: String(node.tagPath[0]) }, ...slots];
  }

  /** A copy of the object with the slots' values under their own names. */
  rename(slots: readonly Slot[], data: Fields): Fields {
    const result: Fields = {};
    for (const key of Object.keys(data)) {
      if (slots.some((slot) => slot.key === key)) continue;
      // An own name is no second way in. In quotes it is an extra key, which a strict pipe refuses.
      writeKey(result, slots.some(({ name }) => name === key) ? `"${key}"` : key, data[key]);
    }
    for (const { key, name, value } of slots) {
      const given = readKey(data, key);
      if (given !== undefined) writeKey(result, name, value ? this.value(value, given) : given);
    }
    return result;
  }

  protected override object(node: ValueNode, _plan: ObjectPlan, data: Fields): unknown {
    return this.rename(this.slotsOf(node, data), data);
  }
}

/** Leaves out all that this request may not write. A `when` is given this, so no stray key can satisfy it. */
export class DeclaredOnly extends Walker {
  constructor(
    plans: RequestPlans,
    private readonly groups: readonly string[],
  ) {
    super(plans, 'name');
  }

  override value(node: ValueNode, data: unknown): unknown {
    return this.inside(node, data, ANYWHERE, undefined);
  }

  protected override object(node: ValueNode, plan: ObjectPlan, data: Fields): unknown {
    const open = this.plans
      .fieldsOf(plan)
      .filter((field) => isWritable(field.plan) && isInGroups(field.plan, this.groups));
    const result = this.fields(open, data, ANYWHERE, undefined, {});
    if (node.kind === 'union') keepTag(result, data, node.tagPath);
    // A `@Type` function must still find what it picks a class by.
    return this.plans.chosenDifferently(plan, result, data) ? { ...data, ...result } : result;
  }
}

export function keepTag(kept: Fields, data: unknown, [key, ...rest]: Path): void {
  const value = readKey(data, key);
  if (value === undefined) return;
  if (rest.length === 0) return writeKey(kept, key, value);
  const holder = { ...(readKey(kept, key) as Fields | undefined) };
  keepTag(holder, value, rest);
  writeKey(kept, key, holder);
}
