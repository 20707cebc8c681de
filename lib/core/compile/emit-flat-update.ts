import { overlay } from '../convert/settings.js';
import { Problem } from '../issues/problem.js';
import {
  candidatesOf,
  type FieldPlan,
  isConditional,
  type ObjectNode,
  type ObjectPlan,
} from '../plan/plan.js';
import { type Compilation, UPDATE } from '../runtime/compilation.js';
import { absenceIn, fieldMapper } from '../runtime/map-field.js';
import { type ReadAhead, Thrown } from '../runtime/read-ahead.js';
import { NOT_READ } from '../runtime/reading.js';
import { Run, type RunKind } from '../runtime/run.js';
import { type Class, classOf } from '../values/class.js';
import { type Fields, isObject } from '../values/kinds.js';
import { DEFAULT_LIMITS } from '../values/limits.js';
import { type Code, commaSeparated, js, literal, Unit } from './code.js';
import { isDirect, isSimpleObject, scalarFastPath } from './emit-conversion.js';
import { emitRead } from './emit-read.js';
import { Emitter } from './emitter.js';

/**
 * Gives true when the update is done. Otherwise nothing has changed, and it gives what it has read
 * for the general path to go on with, or undefined if the objects have other classes than its own.
 */
export type FlatUpdate = (source: unknown, existing: object) => true | ReadAhead | undefined;

const MOST_OBJECTS = 8;
const FAILED = Symbol('failed');
const AT_ONCE: RunKind = { canWait: false, parses: false, blank: false };

function takeBack(
  writes: readonly (readonly [Fields | undefined, string, unknown, unknown])[],
): void {
  for (const [holder, name, value, old] of writes.toReversed()) {
    if (holder !== undefined && value !== undefined && holder[name] !== old) holder[name] = old;
  }
}

/** No user function may run in it, because a declined update is started again. */
function runsNoUserCode({
  fields,
  before,
  after,
  construct,
  faults,
  warnings,
}: ObjectPlan): boolean {
  const onlyReads = ({ read, when, inclusions }: FieldPlan): boolean =>
    when.length + inclusions.length === 0 &&
    (read.kind === 'paths' || read.kind === 'match' || read.kind === 'none');
  return (
    before.length + after.length + faults.length + warnings.length === 0 &&
    construct === undefined &&
    fields.every(onlyReads)
  );
}

/** Looks without calling a getter. */
function peek(sample: unknown, field: FieldPlan): unknown {
  const path = candidatesOf(field.read).at(0)?.path;
  return isObject(sample) && path?.length === 1
    ? Object.getOwnPropertyDescriptor(sample, path[0])?.value
    : undefined;
}

/** A new value for one of these means another row, or moves a relation. */
function mustStayTheSame(
  { keyFields, foreignKeys }: ObjectPlan,
  { name }: FieldPlan,
  isRoot: boolean,
): boolean {
  return (
    (!isRoot && keyFields.includes(name)) ||
    foreignKeys.some(({ columns }) => columns.some(({ own }) => own === name))
  );
}

interface Reading {
  readonly source: Code;
  readonly fields: readonly FieldPlan[];
  readonly values: readonly Code[];
}

/**
 * Staging costs several times what the writes do. So an update that only assigns scalars
 * is checked whole in one function, with its nested objects, and then written.
 */
class FlatUpdateEmitter {
  readonly unit = new Unit();
  readonly #variables: Code[] = [];
  readonly #readings: Reading[] = [];
  readonly #writes: { holder: Code; name: Code; value: Code; old: Code }[] = [];

  constructor(private readonly compilation: Compilation) {}

  emit(node: ObjectNode, sample: object): Code | undefined {
    const checks = this.#object(node, sample, js`given`, js`existing`, true);
    const writes = this.#writes.map(
      ({ holder, name, value }) => js`if (${value} !== undefined) ${holder}[${name}] = ${value};`,
    );
    const log = this.#writes.map(
      ({ holder, name, value, old }) => js`[${holder}, ${name}, ${value}, ${old}]`,
    );
    const read = this.#readings.reduce(
      (next, { source, fields, values }) =>
        js`{ source: ${source}, fields: ${this.unit.refer(fields, js`fields`)}, values: [${commaSeparated(values)}], next: ${next} }`,
      js`undefined`,
    );
    return (
      checks &&
      js`return function update(given, existing) {
        ${this.#variables}
        attempt: {
          try {
            ${checks}
          } catch {
            break attempt;
          }
          try {
            ${writes}
            return true;
          } catch {
            ${this.unit.refer(takeBack, js`takeBack`)}([${commaSeparated(log)}]);
          }
        }
        return ${read};
      };`
    );
  }

  #planFor(node: ObjectNode, type: Class): ObjectPlan | undefined {
    const { planner, records } = this.compilation;
    const plan = planner.planFor(node, type);
    if (plan instanceof Problem || plan.destination !== node.type || !runsNoUserCode(plan))
      return undefined;
    // Only a source of these classes is sure to be an object with fields.
    const isSure =
      type === Object ||
      (plan.source === type &&
        !(Symbol.iterator in type.prototype) &&
        planner.models.look(type).fields.size > 0);
    const mayHaveRecord = plan.origin === 'copy' && (plan.isRecorded || records.isUsedFor(type));
    return isSure && !mayHaveRecord && !planner.isRecursive(plan) ? plan : undefined;
  }

  #object(
    node: ObjectNode,
    sample: unknown,
    given: Code,
    holder: Code,
    isRoot: boolean,
  ): Code | undefined {
    const { compilation, unit } = this;
    const type: Class = isObject(sample) ? classOf(sample) : (node.from ?? Object);
    const plan = this.#planFor(node, type);
    if (plan === undefined || this.#readings.length === MOST_OBJECTS) return undefined;
    const emitter = new Emitter(compilation, plan, UPDATE, type, unit);
    if (emitter.readsCarefully) return undefined;

    const fields = plan.fields.filter(
      ({ read, write }) => read.kind !== 'none' && write !== 'none',
    );
    const values = fields.map(() => this.#variable(js`raw`, unit.refer(NOT_READ, js`notRead`)));
    const source = this.#variable(js`object`);
    this.#readings.push({ source, fields, values });
    // All are read before any is checked, so that none of them is read again for another field.
    const reads = fields.map(
      (field, index) => js`try {
          ${values[index]} = undefined;
          ${emitRead(emitter, field, values[index])}
        } catch (error) {
          ${values[index]} = new ${unit.refer(Thrown, js`Thrown`)}(error);
          break attempt;
        }`,
    );
    const checks = fields.map((field, index) =>
      this.#field(emitter, field, values[index], sample, holder, isRoot),
    );
    const giveUp = isRoot ? js`return undefined;` : js`break attempt;`;
    return js`{
      const source = ${given};
      if (source?.constructor !== ${unit.refer(type, js`Source`)} || source.then !== undefined) ${giveUp}
      if (${holder}?.constructor !== ${unit.refer(plan.destination, js`Destination`)}) ${giveUp}
      ${source} = source;
      ${emitter.declarations}
      ${reads}
      ${checks}
    }`;
  }

  #field(
    emitter: Emitter,
    field: FieldPlan,
    raw: Code,
    sample: unknown,
    holder: Code,
    isRoot: boolean,
  ): Code {
    const { plan } = emitter;
    const declined = js`break attempt;`;
    const isAssigned =
      isDirect(field) &&
      field.write === 'assign' &&
      field.holders.length === 0 &&
      !isConditional(field);
    if (!isAssigned) return js`if (${raw} !== undefined) ${declined}`;

    const [value, old] = [this.#variable(js`value`), this.#variable(js`old`)];
    const name = literal(field.name);
    const [test, action] = scalarFastPath(emitter, field, value) ?? [js`false`];
    const takesNull =
      overlay(plan.settings, field.settings).mapNull &&
      absenceIn(field, UPDATE).onNull === 'write' &&
      !plan.foreignKeys.some(({ relation }) => relation === field.name);
    const nested = isSimpleObject(field.value)
      ? this.#object(field.value, peek(sample, field), value, old, false)
      : undefined;
    this.#writes.push({ holder, name, value, old });
    return js`if ((${value} = ${raw}) !== undefined) {
        ${old} = ${holder}[${name}];
        if (${old} === undefined && !(${name} in ${holder})) ${declined}
        ${mustStayTheSame(plan, field, isRoot) && js`if (${old} !== ${value}) ${declined}`}
        if (${test}) {
          ${action}
        } else if (${takesNull ? js`${value} !== null` : js`true`}) {
          ${nested ? js`${nested}\n${value} = undefined;` : (this.#conversion(emitter, field, value) ?? declined)}
        }
      }`;
  }

  /** A built-in conversion has no side effects, so it may run again if the update is declined. */
  #conversion({ plan }: Emitter, field: FieldPlan, value: Code): Code | undefined {
    const { value: node } = field;
    if (node.kind !== 'enum' && !(node.kind === 'scalar' && node.converters.length === 0))
      return undefined;
    const convert = fieldMapper(this.compilation, plan, field, UPDATE);
    const attempt = (given: unknown): unknown => {
      const run = new Run(DEFAULT_LIMITS, AT_ONCE);
      const result = convert(given, run);
      return run.issueCount === 0 ? result : FAILED;
    };
    return js`if ((${value} = ${this.unit.refer(attempt, js`convert`)}(${value})) === ${this.unit.refer(FAILED, js`failed`)}) break attempt;`;
  }

  #variable(hint: Code, initial?: Code): Code {
    const name = this.unit.variable(hint);
    this.#variables.push(js`let ${name}${initial && js` = ${initial}`};`);
    return name;
  }
}

/** The sample only tells which classes of source to expect. */
export function compileFlatUpdate(
  compilation: Compilation,
  node: ObjectNode,
  sample: object,
): FlatUpdate {
  const emitter = new FlatUpdateEmitter(compilation);
  const code = node.converters.length === 0 ? emitter.emit(node, sample) : undefined;
  return code === undefined ? () => undefined : emitter.unit.build(code);
}
