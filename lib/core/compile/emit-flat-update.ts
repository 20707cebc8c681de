import { overlay } from '../convert/settings.js';
import { Problem } from '../issues/problem.js';
import { candidatesOf, type FieldPlan, type ObjectNode, type ObjectPlan } from '../plan/plan.js';
import { Run, type RunKind } from '../runtime/run.js';
import { type Class, classOf } from '../values/class.js';
import { abandon, type Fields, isObject, isThenable } from '../values/kinds.js';
import { DEFAULT_LIMITS } from '../values/limits.js';
import { readPath } from '../values/properties.js';
import { type Code, commaSeparated, js, literal, Unit } from './code.js';
import { type Compilation, UPDATE } from '../runtime/compilation.js';
import { fieldMapper } from '../runtime/map-field.js';
import { isDirect, isSimpleObject, scalarFastPath } from './emit-conversion.js';
import { emitRead } from './emit-read.js';
import { Emitter } from './emitter.js';

/** Gives false, with nothing changed, when the update needs more than it can do. */
export type FlatUpdate = (source: unknown, existing: object) => boolean;

const MOST_OBJECTS = 8;
const FAILED = Symbol('failed');
const AT_ONCE: RunKind = { canWait: false, plain: false, response: false, blank: false };

function decline(value?: unknown): false {
  if (isThenable(value)) abandon(value);
  return false;
}

function takeBack(
  writes: readonly (readonly [Fields | undefined, string, unknown, unknown])[],
): false {
  for (const [holder, name, value, old] of writes.toReversed()) {
    if (holder !== undefined && value !== undefined && holder[name] !== old) holder[name] = old;
  }
  return false;
}

/** No user function may run in it, because a declined update is started again. */
function runsNoUserCode({ fields, before, after, construct, faults }: ObjectPlan): boolean {
  const onlyReads = ({ read, when }: FieldPlan): boolean =>
    when.length === 0 && (read.kind === 'paths' || read.kind === 'match' || read.kind === 'none');
  return (
    before.length + after.length + faults.length === 0 &&
    construct === undefined &&
    fields.every(onlyReads)
  );
}

/**
 * Staging costs several times what the writes do. So an update that only assigns scalars
 * is checked whole in one function, with its nested objects, and then written.
 */
class FlatUpdateEmitter {
  readonly unit = new Unit();
  readonly #variables: Code[] = [];
  readonly #writes: { holder: Code; name: Code; value: Code; old: Code }[] = [];
  #objects = 0;

  constructor(private readonly compilation: Compilation) {}

  emit(node: ObjectNode, sample: object): Code | undefined {
    const checks = this.#object(node, sample, js`given`, js`existing`, true);
    const writes = this.#writes.map(
      ({ holder, name, value }) => js`if (${value} !== undefined) ${holder}[${name}] = ${value};`,
    );
    const log = this.#writes.map(
      ({ holder, name, value, old }) => js`[${holder}, ${name}, ${value}, ${old}]`,
    );
    return (
      checks &&
      js`return function update(given, existing) {
        ${this.#variables.map((name) => js`let ${name};`)}
        try {
          ${checks}
        } catch {
          return false;
        }
        try {
          ${writes}
        } catch {
          return ${this.unit.refer(takeBack, js`takeBack`)}([${commaSeparated(log)}]);
        }
        return true;
      };`
    );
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
    const plan = compilation.planner.planFor(node, type);
    // Only a source of these classes is sure to be an object with fields.
    const isSure =
      type === Object ||
      (!(plan instanceof Problem) &&
        plan.source === type &&
        !(Symbol.iterator in type.prototype) &&
        compilation.planner.models.look(type).fields.size > 0);
    if (
      plan instanceof Problem ||
      !isSure ||
      plan.destination !== node.type ||
      !runsNoUserCode(plan)
    )
      return undefined;
    const emitter = new Emitter(compilation, plan, UPDATE, type, unit);
    if (
      emitter.readsCarefully ||
      compilation.planner.isRecursive(plan) ||
      ++this.#objects > MOST_OBJECTS
    )
      return undefined;

    const fields = plan.fields.map((field) => this.#field(emitter, field, sample, holder, isRoot));
    return js`{
      const source = ${given};
      if (source?.constructor !== ${unit.refer(type, js`Source`)} || source.then !== undefined) return ${unit.refer(decline, js`decline`)}(source);
      if (${holder}?.constructor !== ${unit.refer(plan.destination, js`Destination`)}) return false;
      ${emitter.declarations}
      ${fields}
    }`;
  }

  #field(
    emitter: Emitter,
    field: FieldPlan,
    sample: unknown,
    holder: Code,
    isRoot: boolean,
  ): Code | undefined {
    if (field.read.kind === 'none' || field.write === 'none') return undefined;
    const [value, old] = [this.#variable(js`value`), this.#variable(js`old`)];
    const name = literal(field.name);
    const declined = js`return ${this.unit.refer(decline, js`decline`)}(${value});`;
    const whenGiven = (code: Code): Code => js`${emitRead(emitter, field, value)}
      if (${value} !== undefined) {
        ${code}
      }`;
    const isAssigned =
      isDirect(field) &&
      field.write === 'assign' &&
      field.holders.length + field.groups.length === 0;
    if (!isAssigned || field.options.nullIfEmpty) return whenGiven(declined);

    const [test, action] = scalarFastPath(emitter, field, value) ?? [js`false`];
    const takesNull =
      overlay(emitter.plan.settings, field.settings).mapNull && !field.options.required;
    const [first] = candidatesOf(field.read);
    const inner = first?.path.length === 1 ? readPath(sample, first.path) : undefined;
    const nested = isSimpleObject(field.value)
      ? this.#object(field.value, inner, value, old, false)
      : undefined;
    this.#writes.push({ holder, name, value, old });
    return whenGiven(js`${old} = ${holder}[${name}];
      if (${old} === undefined && !(${name} in ${holder})) ${declined}
      ${field.name === 'id' && !isRoot && js`if (${old} !== ${value}) ${declined}`}
      if (${test}) {
        ${action}
      } else if (${takesNull ? js`${value} !== null` : js`true`}) {
        ${nested ? js`${nested}\n${value} = undefined;` : (this.#conversion(emitter, field, value) ?? declined)}
      }`);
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
    return js`if ((${value} = ${this.unit.refer(attempt, js`convert`)}(${value})) === ${this.unit.refer(FAILED, js`failed`)}) return false;`;
  }

  #variable(hint: Code): Code {
    const name = this.unit.variable(hint);
    this.#variables.push(name);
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
  return code === undefined ? () => false : emitter.unit.build(code);
}
