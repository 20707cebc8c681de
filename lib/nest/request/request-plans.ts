import { schemaOf } from '../../core/door/declarations.js';
import {
  type Fields,
  hasFields,
  isObject,
  isPlainObject,
  NONE,
  type Path,
  Problem,
  readKey,
  readPath,
  remember,
  writeKey,
} from '../../core/door/helpers.js';
import {
  childrenOf,
  type EitherNode,
  type FieldPlan,
  JSON_NODE,
  type ObjectNode,
  objectNodesIn,
  type ObjectPlan,
  optionFor,
  PlanReader,
  type UnionNode,
  type ValueNode,
} from '../../core/door/plan-reader.js';
import { PlanGraph } from '../routes/plan-graph.js';
import { type RequestField, requestFieldsOf } from '../routes/request-fields.js';

/** How data names its fields: by the keys that a client uses, or by the DTO's own names. */
export type Spelling = 'key' | 'name';

/** What a target may have at some depth, so that a request pays only for what its DTO uses. */
export type Trait =
  'unions' | 'outside keys' | 'when' | 'schemas' | 'bigints' | 'encoded text' | 'construct';

const OF_ANY_CLASS: readonly Trait[] = [
  'unions',
  'outside keys',
  'when',
  'schemas',
  'bigints',
  'encoded text',
];

const traitsByNode = new WeakMap<ValueNode, ReadonlySet<Trait>>();

function isChosen({ value }: FieldPlan): boolean {
  return value.kind === 'chosen';
}

function traitsOfValue(node: ValueNode): readonly Trait[] {
  // The classes that a `@Type` function picks are not known yet.
  if (node.kind === 'chosen') return OF_ANY_CLASS;
  if (node.kind === 'union')
    return node.tagKey === node.tag ? ['unions'] : ['unions', 'outside keys'];
  return node.kind === 'scalar' && node.type === 'bigint'
    ? ['bigints']
    : childrenOf(node).flatMap(traitsOfValue);
}

function* traitsOfPlan({ destination, construct, fields }: ObjectPlan): Iterable<Trait> {
  if (schemaOf(destination) !== undefined) yield 'schemas';
  if (construct !== undefined) yield 'construct';
  for (const { key, name, when, sentAs, value } of fields) {
    if (key !== name) yield 'outside keys';
    if (when.length > 0) yield 'when';
    if (sentAs !== undefined) yield 'encoded text';
    yield* traitsOfValue(value);
  }
}

/** Finds the plans along a request's data. */
export class RequestPlans {
  readonly #plans = new WeakMap<ValueNode, ObjectPlan | null>();

  constructor(readonly reader: PlanReader) {}

  has(node: ValueNode, trait: Trait): boolean {
    const find = (): Set<Trait> =>
      new Set([...traitsOfValue(node), ...PlanGraph.of(this.reader).gather(node, traitsOfPlan)]);
    return remember(traitsByNode, node, find).has(trait);
  }

  /** The plan that will read this value, if it is an object whose fields are read one by one. */
  planOf(node: ValueNode, data: unknown, spelling: Spelling): ObjectPlan | undefined {
    // An instance of the class itself needs no further look.
    const isOwn =
      node.kind === 'object' &&
      node.converters.length === 0 &&
      data instanceof node.type &&
      node.type !== Object;
    if (!isOwn && !isPlainObject(data) && !hasFields(data)) return undefined;
    return this.planOfClass(node.kind === 'union' ? this.optionOf(node, data, spelling) : node);
  }

  planOfClass(node: ValueNode | undefined): ObjectPlan | undefined {
    if (node?.kind !== 'object') return undefined;
    let plan = this.#plans.get(node);
    if (plan === undefined) {
      const found = this.reader.planFor(node, Object);
      const isConverted = node.converters.some(({ from }) => from === Object);
      this.#plans.set(node, (plan = found instanceof Problem || isConverted ? null : found));
    }
    return plan ?? undefined;
  }

  fieldsOf(plan: ObjectPlan | undefined): readonly RequestField[] {
    return plan === undefined ? NONE : requestFieldsOf(this.reader, plan);
  }

  /** The field's target. A `@Type` function picks it from the holder, of which it knows only the own names. */
  nodeIn({ owner, plan: { value } }: RequestField, holder: unknown, spelling: Spelling): ValueNode {
    if (value.kind !== 'chosen') return value;
    try {
      return value.choose(this.#underOwnNames(owner.fields, holder, spelling));
    } catch {
      // The engine asks again, and reports the error with its path.
      return JSON_NODE;
    }
  }

  /** The first field for which a `@Type` function picks another class from one object than from the other. */
  chosenDifferently(plan: ObjectPlan, first: unknown, second: unknown): RequestField | undefined {
    if (!plan.fields.some(isChosen)) return undefined;
    return this.fieldsOf(plan).find(
      (field) =>
        isChosen(field.plan) &&
        isObject(readKey(first, field.plan.name)) &&
        this.nodeIn(field, first, 'name') !== this.nodeIn(field, second, 'name'),
    );
  }

  optionOf(node: UnionNode, data: unknown, spelling: Spelling): ObjectNode | undefined {
    return optionFor(
      node,
      data,
      readPath(data, spelling === 'name' ? node.tagPath : this.tagKeysOf(node)),
    );
  }

  /** The member of an untagged union that takes the value. */
  memberOf(node: EitherNode, data: unknown, spelling: Spelling): ValueNode | undefined {
    if (spelling === 'name' || !isPlainObject(data)) return this.reader.memberFor(node, data);
    const fields = node.members.flatMap((member) => this.planOfClass(member)?.fields ?? []);
    return this.reader.memberFor(node, this.#underOwnNames(fields, data, spelling));
  }

  /** Where a client puts a union's tag. */
  tagKeysOf(node: UnionNode): Path {
    let holders: ValueNode[] = [node];
    return node.tagPath.map((name) => {
      const fields = holders
        .flatMap(objectNodesIn)
        .flatMap((holder) => this.planOfClass(holder)?.fields ?? [])
        .filter((field) => field.name === name);
      holders = fields.map(({ value }) => value);
      return fields.at(0)?.key ?? (node.tagPath.length === 1 ? node.tagKey : name);
    });
  }

  #underOwnNames(fields: readonly FieldPlan[], data: unknown, spelling: Spelling): Fields {
    const copy = { ...(data as Fields) };
    for (const field of fields) writeKey(copy, field.name, readKey(data, field[spelling]));
    return copy;
  }
}
