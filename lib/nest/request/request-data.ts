import { BadRequestException } from '@nestjs/common';
import { type ClassField, foreignSays, reflectedTypeOf } from '../../core/door/declarations.js';
import {
  type Fields,
  formatPath,
  hasFields,
  isDate,
  isMap,
  isNil,
  isObject,
  isPlainObject,
  isSet,
  type Path,
  Problem,
  readKey,
  remember,
  toBoolean,
  writeKey,
} from '../../core/door/helpers.js';
import {
  type FieldPlan,
  type ObjectPlan,
  optionFor,
  type PlanReader,
  type ValueNode,
} from '../../core/door/plan-reader.js';

const unionHolders = new WeakMap<ValueNode, boolean>();

function isUnion(node: ValueNode): boolean {
  return node.kind === 'union' || ('item' in node && isUnion(node.item));
}

/** Implicit conversion shows validators true for 'false' and 0 for '', which is not what would be stored. */
function wasMisread(piped: unknown, sent: unknown, judgesTruth: boolean): boolean {
  if (Array.isArray(piped) && Array.isArray(sent))
    return piped.some(
      (item, index) => !Array.isArray(item) && wasMisread(item, sent[index], judgesTruth),
    );
  if (typeof sent !== 'string') return false;
  if (typeof piped === 'number') return sent.trim() === '';
  return (
    typeof piped === 'boolean' &&
    (sent.trim() === '' || (judgesTruth && toBoolean(sent) === !piped))
  );
}

/** Reshapes a request's data along its DTO. Past the depth limit it stops; the engine then refuses the rest. */
export class RequestData {
  constructor(
    private readonly reader: PlanReader,
    private readonly maxDepth: number,
  ) {}

  hasUnions(node: ValueNode): boolean {
    return remember(unionHolders, node, () =>
      [...this.reader.reachableFrom([node])].some(({ fields }) =>
        fields.some(({ value }) => isUnion(value)),
      ),
    );
  }

  /** The paths of the objects whose tag selects no class. */
  unknownTags(node: ValueNode, data: unknown, path = ''): string[] {
    if ('item' in node && Array.isArray(data))
      return data.flatMap((item, index) => this.unknownTags(node.item, item, `${path}[${index}]`));
    if (!hasFields(data)) return [];
    if (node.kind === 'list' && node.orSingle) return this.unknownTags(node.item, data, path);
    if (node.kind === 'union' && optionFor(node, data) === undefined) return [path];
    const found: string[][] = [];
    this.#eachField(node, data, 0, ({ name, value }, given) =>
      found.push(this.unknownTags(value, given, path === '' ? name : `${path}.${name}`)),
    );
    return found.flat();
  }

  /**
   * A query gives one value as text and several as a list; a list field takes either. Before the
   * pipes, a field with a `@Transform` is left out: that was written for the text, as in `value === 'true'`.
   */
  wrapSingleValues(node: ValueNode, query: unknown, isBeforePipes: boolean, depth = 0): unknown {
    const listOf = (value: unknown): unknown[] =>
      value === '' ? [] : Array.isArray(value) || isSet(value) ? [...value] : [value];
    if (
      (node.kind === 'list' || node.kind === 'set') &&
      !isNil(query) &&
      (Array.isArray(query) || !node.orSingle)
    ) {
      return listOf(query).map((item) =>
        this.wrapSingleValues(node.item, item, isBeforePipes, depth + 1),
      );
    }
    return this.#eachField(node, query, depth, (field, value, plan) => {
      const declared = this.#classField(plan, field);
      if (isBeforePipes && foreignSays(declared, 'transformsInput')) return undefined;
      // `?page=` would be null, which passes @IsOptional and then erases the field's initial value.
      const isNonText = field.value.kind === 'scalar' && field.value.type !== 'string';
      if (value === '' && isNonText && field.hasInitialValue) return undefined;
      const isUntypedList = field.value.kind === 'untyped' && reflectedTypeOf(declared) === Array;
      return isUntypedList && !isNil(value)
        ? listOf(value)
        : this.wrapSingleValues(field.value, value, isBeforePipes, depth + 1);
    });
  }

  /** The converted values among all that was sent, so that `forbidNonWhitelisted` still sees the rest. */
  overlay(sent: unknown, converted: unknown): unknown {
    if (isSet(converted) || Array.isArray(converted))
      return [...converted].map((item, index) => this.overlay(readKey(sent, index), item));
    if (!isPlainObject(sent) || !isObject(converted) || isMap(converted))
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
    path: Path = [],
  ): unknown {
    if (isNil(sent) || isNil(piped)) return piped;
    if (node.kind === 'scalar' || node.kind === 'enum')
      return typeof piped !== typeof sent || isDate(piped) ? sent : piped;
    if (node.kind === 'list' || node.kind === 'set') {
      if (!Array.isArray(piped) && !(piped instanceof Set))
        return this.reconcile(node.item, piped, sent, isPartial, path);
      const items = [...piped];
      const areParallel = Array.isArray(sent) && sent.length === items.length;
      return items.map((item, index) =>
        this.reconcile(node.item, item, areParallel ? sent[index] : undefined, isPartial, [
          ...path,
          index,
        ]),
      );
    }
    if ((node.kind === 'map' || node.kind === 'record') && (isMap(piped) || hasFields(piped))) {
      const result: Fields = {};
      for (const [key, item] of isMap(piped) ? piped : Object.entries(piped)) {
        const name = String(key);
        writeKey(
          result,
          name,
          this.reconcile(node.item, item, readKey(sent, name), isPartial, [...path, name]),
        );
      }
      return result;
    }
    const tagged =
      node.kind === 'union' && hasFields(piped) && node.tagPath.length === 1
        ? this.#withTag(piped, node.tag, readKey(sent, node.tag))
        : piped;
    return this.#eachField(node, tagged, path.length, (field, value, plan) => {
      const given = readKey(sent, field.name);
      if (given === undefined) return isPartial ? undefined : value;
      const classField = this.#classField(plan, field);
      if (foreignSays(classField, 'transformsInput')) return value;
      const inner = [...path, field.name];
      if (
        foreignSays(classField, 'validated') &&
        wasMisread(value, given, foreignSays(classField, 'judgesTruth'))
      ) {
        throw new BadRequestException([
          `${formatPath(inner)}: Expected a JSON boolean or number, not text`,
        ]);
      }
      return this.reconcile(field.value, value, given, isPartial, inner);
    });
  }

  /** The class is the one that the client named, which is also the one that was validated. */
  #withTag(piped: object, name: string, tag: unknown): Fields {
    const result: Fields = { ...piped };
    writeKey(result, name, tag);
    return result;
  }

  #classField({ destination }: ObjectPlan, { name }: FieldPlan): ClassField {
    return this.reader.modelOf(destination).field(name);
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
    const plan = this.reader.planFor(objectNode, Object);
    if (plan instanceof Problem) return data;
    const result: Fields = { ...data };
    for (const field of plan.fields)
      writeKey(result, field.name, change(field, readKey(data, field.name), plan));
    return result;
  }
}
