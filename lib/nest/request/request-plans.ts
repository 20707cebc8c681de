import { type ClassField, schemaOf } from '../../core/door/declarations.js';
import {
  type Fields,
  hasFields,
  isMap,
  isObject,
  isSet,
  type Path,
  Problem,
  readKey,
  readPath,
  remember,
  type Segment,
  writeKey,
} from '../../core/door/helpers.js';
import {
  type FieldPlan,
  JSON_NODE,
  objectNodesIn,
  type ObjectPlan,
  optionFor,
  type PlanReader,
  type UnionNode,
  type ValueNode,
} from '../../core/door/plan-reader.js';

/** How data names its fields: by the keys that a client uses, or by the DTO's own names. */
export type Spelling = 'key' | 'name';

/** What a target has at any depth, so that a request pays only for what its DTO uses. */
export interface Traits {
  readonly hasUnions: boolean;
  readonly hasOutsideKeys: boolean;
  readonly hasWhen: boolean;
  readonly hasSchemas: boolean;
  readonly groups: readonly string[];
}

const traitsByNode = new WeakMap<ValueNode, Traits>();

function isUnion(node: ValueNode): boolean {
  return node.kind === 'union' || ('item' in node && isUnion(node.item));
}

function renamesTag(node: ValueNode): boolean {
  return node.kind === 'union' ? node.tagKey !== node.tag : 'item' in node && renamesTag(node.item);
}

function isChosen({ value }: FieldPlan): boolean {
  return value.kind === 'chosen';
}

function choiceFor({ value }: FieldPlan, holder: unknown): ValueNode {
  try {
    return value.kind === 'chosen' ? value.choose(holder) : value;
  } catch {
    // The engine asks again, and reports the error with its path.
    return JSON_NODE;
  }
}

/** The plan with the targets that its `@Type` functions pick for this object. They know only the DTO's own names. */
function withChoices(plan: ObjectPlan, data: Fields, spelling: Spelling): ObjectPlan {
  const holder = { ...data };
  for (const field of plan.fields) writeKey(holder, field.name, readKey(data, field[spelling]));
  const fields = plan.fields.map((field) =>
    isChosen(field) ? { ...field, value: choiceFor(field, holder) } : field,
  );
  return { ...plan, fields };
}

/**
 * Changes each item of a list or dictionary. Gives undefined if the node is neither. One value
 * where a list is expected counts as an item, so that no spelling escapes a walk.
 */
export function mapItems(
  node: ValueNode,
  data: unknown,
  change: (item: ValueNode, value: unknown, key?: Segment) => unknown,
): { readonly value: unknown } | undefined {
  if (!('item' in node)) return undefined;
  if (node.kind === 'list' || node.kind === 'set') {
    if (!Array.isArray(data) && !isSet(data)) return { value: change(node.item, data) };
    return { value: Array.from(data, (item, index) => change(node.item, item, index)) };
  }
  if (!isMap(data) && !hasFields(data)) return { value: data };
  const value: Fields = {};
  for (const [key, item] of isMap(data) ? data : Object.entries(data))
    writeKey(value, String(key), change(node.item, item, String(key)));
  return { value };
}

/** Finds the plans along a request's data. */
export class RequestPlans {
  constructor(readonly reader: PlanReader) {}

  traitsOf(node: ValueNode): Traits {
    return remember(traitsByNode, node, () => {
      const plans = [...this.reader.reachableFrom([node])];
      const fields = plans.flatMap((plan) => plan.fields);
      // The classes that a `@Type` function picks are not known yet, and may have anything.
      const isOpen = fields.some(isChosen);
      return {
        hasUnions: isOpen || fields.some(({ value }) => isUnion(value)),
        hasOutsideKeys:
          isOpen ||
          renamesTag(node) ||
          fields.some(({ key, name, value }) => key !== name || renamesTag(value)),
        hasWhen: isOpen || fields.some(({ when }) => when.length > 0),
        hasSchemas: isOpen || plans.some(({ destination }) => schemaOf(destination) !== undefined),
        groups: [...new Set(fields.flatMap(({ groups }) => groups.flat()))],
      };
    });
  }

  /** The plan that will read this value, if it is an object whose fields are read one by one. */
  planOf(node: ValueNode, data: unknown, spelling: Spelling): ObjectPlan | undefined {
    if (!hasFields(data)) return undefined;
    const plan = this.#planOfClass(
      node.kind === 'union' ? this.optionOf(node, data, spelling) : node,
    );
    return plan?.fields.some(isChosen) ? withChoices(plan, data, spelling) : plan;
  }

  /** The first field for which a `@Type` function picks another class from one object than from the other. */
  chosenDifferently(node: ValueNode, first: unknown, second: unknown): FieldPlan | undefined {
    if (!hasFields(first)) return undefined;
    const option = node.kind === 'union' ? this.optionOf(node, first, 'name') : node;
    return this.#planOfClass(option)?.fields.find(
      (field) =>
        isChosen(field) &&
        isObject(readKey(first, field.name)) &&
        choiceFor(field, first) !== choiceFor(field, second),
    );
  }

  optionOf(node: UnionNode, data: unknown, spelling: Spelling): ValueNode | undefined {
    if (spelling === 'name') return optionFor(node, data);
    const tag = readPath(data, this.tagKeysOf(node));
    return optionFor({ ...node, tagPath: ['tag'] }, { tag });
  }

  /** Where a client puts a union's tag. */
  tagKeysOf(node: UnionNode): Path {
    let holders: ValueNode[] = [node];
    return node.tagPath.map((name) => {
      const fields = holders
        .flatMap(objectNodesIn)
        .flatMap((holder) => this.#planOfClass(holder)?.fields ?? [])
        .filter((field) => field.name === name);
      holders = fields.map(({ value }) => value);
      return fields.at(0)?.key ?? (node.tagPath.length === 1 ? node.tagKey : name);
    });
  }

  classField({ destination }: ObjectPlan, { name }: FieldPlan): ClassField {
    return this.reader.modelOf(destination).field(name);
  }

  /** A copy of an object with each declared field changed. One that becomes undefined is left out. */
  mapFields(
    node: ValueNode,
    data: unknown,
    spelling: Spelling,
    change: (field: FieldPlan, value: unknown, plan: ObjectPlan) => unknown,
  ): unknown {
    const plan = this.planOf(node, data, spelling);
    if (plan === undefined) return data;
    const result: Fields = { ...(data as Fields) };
    for (const field of plan.fields) {
      const key = field[spelling];
      const given = readKey(data, key);
      const value = given === undefined ? undefined : change(field, given, plan);
      if (value === undefined) delete result[key];
      else writeKey(result, key, value);
    }
    return result;
  }

  #planOfClass(node: ValueNode | undefined): ObjectPlan | undefined {
    if (node?.kind !== 'object') return undefined;
    const plan = this.reader.planFor(node, Object);
    const isConverted = node.converters.some(({ from }) => from === Object);
    return plan instanceof Problem || isConverted ? undefined : plan;
  }
}
