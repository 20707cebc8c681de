import { candidatesOf, type FieldPlan, type ObjectNode } from '../../plan/plan.js';
import type { Compilation } from '../../runtime/compilation.js';
import type { ReadAhead } from '../../runtime/read-ahead.js';
import { NOT_READ } from '../../runtime/reading.js';
import { type Fields, isObject } from '../../values/kinds.js';
import { type Code, commaSeparated, js, literal, Unit } from '../code.js';
import { isSimpleObject } from '../emit-conversion.js';
import { emitFlatList, type FlatList } from './flat-list.js';
import { DECLINE, FlatObject } from './flat-object.js';

/**
 * Gives true when the update is done. Otherwise nothing has changed, and it gives what it has read
 * for the general path to go on with, or undefined if the objects have other classes than its own.
 */
export type FlatUpdate = (source: unknown, existing: object) => true | ReadAhead | undefined;

const MOST_OBJECTS = 8;

function takeBack(
  writes: readonly (readonly [Fields | undefined, string, unknown, unknown])[],
): void {
  for (const [holder, name, value, old] of writes.toReversed()) {
    if (holder !== undefined && value !== undefined && holder[name] !== old) holder[name] = old;
  }
}

/** Looks without calling a getter. */
function peek(sample: unknown, field: FieldPlan): unknown {
  const path = candidatesOf(field.read).at(0)?.path;
  return isObject(sample) && path?.length === 1
    ? Object.getOwnPropertyDescriptor(sample, path[0])?.value
    : undefined;
}

/**
 * Staging costs several times what the writes do. So an update that only assigns scalars is checked
 * whole in one function, with its nested objects and the items that it matches by key, and then written.
 */
class FlatUpdateEmitter {
  readonly unit = new Unit();
  readonly #variables: Code[] = [];
  readonly #objects: { source: Code; fields: readonly FieldPlan[]; raws: readonly Code[] }[] = [];
  readonly #lists: FlatList[] = [];
  readonly #writes: { holder: Code; name: Code; value: Code; old: Code }[] = [];

  constructor(private readonly compilation: Compilation) {}

  emit(node: ObjectNode, sample: object): Code | undefined {
    const { unit } = this;
    const checks = this.#object(node, sample, js`given`, js`existing`, true);
    if (checks === undefined) return undefined;
    const writes = this.#writes.map(
      ({ holder, name, value }) => js`if (${value} !== undefined) ${holder}[${name}] = ${value};`,
    );
    const log = this.#writes.map(
      ({ holder, name, value, old }) => js`[${holder}, ${name}, ${value}, ${old}]`,
    );
    const ofObjects = this.#objects.reduce(
      (next, { source, fields, raws }) =>
        js`{ source: ${source}, fields: ${unit.refer(fields, js`fields`)}, values: [${commaSeparated(raws)}], next: ${next} }`,
      js`undefined`,
    );
    return js`return function update(given, existing) {
        ${this.#variables}
        ${this.#lists.map(({ declarations }) => declarations)}
        attempt: {
          try {
            ${checks}
          } catch {
            ${DECLINE}
          }
          try {
            ${this.#lists.map(({ write }) => write)}
            ${writes}
            return true;
          } catch {
            ${unit.refer(takeBack, js`takeBack`)}([${commaSeparated(log)}]);
            ${this.#lists.map((list) => list.takeBack)}
          }
        }
        return ${this.#lists.reduce((next, list) => list.readAhead(next), ofObjects)};
      };`;
  }

  #object(
    node: ObjectNode,
    sample: unknown,
    given: Code,
    holder: Code,
    isRoot: boolean,
  ): Code | undefined {
    const object = FlatObject.of(this.compilation, this.unit, node, sample, isRoot);
    if (object === undefined || this.#objects.length === MOST_OBJECTS) return undefined;
    const { fields } = object;
    const raws = fields.map(() => this.#variable(js`raw`, this.unit.refer(NOT_READ, js`notRead`)));
    const source = this.#variable(js`object`);
    this.#objects.push({ source, fields, raws });
    const reads = object.emitReads(raws);
    const checks = fields.map((field, index) =>
      this.#field(object, field, raws[index], peek(sample, field), holder),
    );
    return js`{
      const source = ${given};
      if (${object.isOtherSource} || ${object.isOtherDestination(holder)}) ${isRoot ? js`return undefined;` : DECLINE}
      ${source} = source;
      ${object.emitter.declarations}
      ${reads}
      ${checks}
    }`;
  }

  #field(object: FlatObject, field: FieldPlan, raw: Code, sample: unknown, holder: Code): Code {
    if (!object.isAssigned(field)) return js`if (${raw} !== undefined) ${DECLINE}`;
    const [value, old] = [this.#variable(js`value`), this.#variable(js`old`)];
    const nested =
      isSimpleObject(field.value) && this.#object(field.value, sample, value, old, false);
    const inside = nested
      ? js`${nested}\n${value} = undefined;`
      : this.#list(field, sample, value, old);
    this.#writes.push({ holder, name: literal(field.name), value, old });
    return js`if ((${value} = ${raw}) !== undefined) {
        ${object.emitOld(field, value, old, holder)}
        ${object.emitConversion(field, value, inside)}
      }`;
  }

  #list(
    { value: node, collection }: FieldPlan,
    sample: unknown,
    value: Code,
    old: Code,
  ): Code | undefined {
    if (node.kind !== 'list' || !isSimpleObject(node.item) || !isObject(collection))
      return undefined;
    const item = FlatObject.of(
      this.compilation,
      this.unit,
      node.item,
      Array.isArray(sample) ? sample[0] : undefined,
      false,
    );
    const list = item && emitFlatList(item, collection, value, old);
    if (list !== undefined) this.#lists.push(list);
    return list?.check;
  }

  #variable(hint: Code, initial?: Code): Code {
    const name = this.unit.variable(hint);
    this.#variables.push(js`let ${name}${initial && js` = ${initial}`};`);
    return name;
  }
}

export function compileFlatUpdate(
  compilation: Compilation,
  node: ObjectNode,
  sample: object,
): FlatUpdate {
  const emitter = new FlatUpdateEmitter(compilation);
  const code = node.converters.length === 0 ? emitter.emit(node, sample) : undefined;
  return code === undefined ? () => undefined : emitter.unit.build(code);
}
