import { overlay } from '../../convert/settings.js';
import { Problem } from '../../issues/problem.js';
import {
  type FieldPlan,
  isConditional,
  type ObjectNode,
  type ObjectPlan,
} from '../../plan/plan.js';
import { type Compilation, UPDATE } from '../../runtime/compilation.js';
import { absenceIn, fieldMapper } from '../../runtime/map-field.js';
import { Thrown } from '../../runtime/read-ahead.js';
import { Run, type RunKind } from '../../runtime/run.js';
import { isDirect } from '../../runtime/site.js';
import { type Class, classOf } from '../../values/class.js';
import { isObject } from '../../values/kinds.js';
import { DEFAULT_LIMITS } from '../../values/limits.js';
import { type Code, js, literal, type Unit } from '../code.js';
import { scalarFastPath } from '../emit-conversion.js';
import { emitRead } from '../emit-read.js';
import { Emitter } from '../emitter.js';

/** Leaves the flat update, with nothing changed. */
export const DECLINE: Code = js`break attempt;`;

const FAILED = Symbol('failed');
const AT_ONCE: RunKind = { canWait: false, parses: false, blank: false };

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

function flatPlanFor(
  { planner, records }: Compilation,
  node: ObjectNode,
  type: Class,
): ObjectPlan | undefined {
  const plan = planner.planFor(node, type);
  if (plan instanceof Problem || plan.destination !== node.type || !runsNoUserCode(plan))
    return undefined;
  // What is sent for a watched member that is no field must be warned of.
  if (!plan.watchedKeys.every((key) => plan.fields.some(({ name }) => name === key)))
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

/** The pieces of code that check one object of a flat update. Its source is in the variable `source`. */
export class FlatObject {
  readonly plan: ObjectPlan;
  readonly fields: readonly FieldPlan[];

  private constructor(
    readonly emitter: Emitter,
    private readonly isRoot: boolean,
  ) {
    this.plan = emitter.plan;
    this.fields = this.plan.fields.filter(
      ({ read, write }) => read.kind !== 'none' && write !== 'none',
    );
  }

  /** The sample only tells which class of source to expect. */
  static of(
    compilation: Compilation,
    unit: Unit,
    node: ObjectNode,
    sample: unknown,
    isRoot: boolean,
  ): FlatObject | undefined {
    const type: Class = isObject(sample) ? classOf(sample) : (node.from ?? Object);
    const plan = flatPlanFor(compilation, node, type);
    const emitter = plan && new Emitter(compilation, plan, UPDATE, type, unit);
    return emitter === undefined || emitter.readsCarefully
      ? undefined
      : new FlatObject(emitter, isRoot);
  }

  get isOtherSource(): Code {
    const { unit, sourceClass } = this.emitter;
    return js`source?.constructor !== ${unit.refer(sourceClass, js`Source`)} || source.then !== undefined`;
  }

  isOtherDestination(holder: Code): Code {
    return js`${holder}?.constructor !== ${this.emitter.unit.refer(this.plan.destination, js`Destination`)}`;
  }

  /** All fields are read before any is checked, so that the general path never reads a part of one again. */
  emitReads(raws: readonly Code[]): Code[] {
    const { emitter } = this;
    return this.fields.map(
      (field, index) => js`try {
          ${raws[index]} = undefined;
          ${emitRead(emitter, field, raws[index])}
        } catch (error) {
          ${raws[index]} = new ${emitter.unit.refer(Thrown, js`Thrown`)}(error);
          ${DECLINE}
        }`,
    );
  }

  isAssigned(field: FieldPlan): boolean {
    return (
      isDirect(field) &&
      field.write === 'assign' &&
      field.holders.length === 0 &&
      !isConditional(field)
    );
  }

  /** Reads the value that the field has now. Adding a key, naming another row or moving a relation is declined. */
  emitOld(field: FieldPlan, value: Code, old: Code, holder: Code): Code {
    const { keyFields, watchedKeys, foreignKeys } = this.plan;
    const name = literal(field.name);
    const mustStay =
      watchedKeys.includes(field.name) ||
      (!this.isRoot && keyFields.includes(field.name)) ||
      foreignKeys.some(({ columns }) => columns.some(({ own }) => own === field.name));
    return js`${old} = ${holder}[${name}];
      if (${old} === undefined && !(${name} in ${holder})) ${DECLINE}
      ${mustStay && js`if (${old} !== ${value}) ${DECLINE}`}`;
  }

  /** Converts a value that was sent. `otherwise` takes one that is neither a scalar nor null. */
  emitConversion(field: FieldPlan, value: Code, otherwise?: Code): Code {
    const { plan, emitter } = this;
    const [test, action] = scalarFastPath(emitter, field, value) ?? [js`false`];
    const takesNull =
      overlay(plan.settings, field.settings).mapNull &&
      absenceIn(field, UPDATE).onNull === 'write' &&
      // An ORM may not save a null object at all, which must be warned of.
      (field.value.kind !== 'object' || plan.watchedKeys.length === 0) &&
      !plan.foreignKeys.some(({ relation }) => relation === field.name);
    return js`if (${test}) {
        ${action}
      } else if (${takesNull ? js`${value} !== null` : js`true`}) {
        ${otherwise ?? this.#builtInConversion(field, value)}
      }`;
  }

  /** A built-in conversion has no side effects, so it may run again if the update is declined. */
  #builtInConversion(field: FieldPlan, value: Code): Code {
    const { unit, compilation } = this.emitter;
    const { value: node } = field;
    if (node.kind !== 'enum' && !(node.kind === 'scalar' && node.converters.length === 0))
      return DECLINE;
    const convert = fieldMapper(compilation, this.plan, field, UPDATE);
    const attempt = (given: unknown): unknown => {
      const run = new Run(DEFAULT_LIMITS, AT_ONCE);
      const result = convert(given, run);
      return run.issueCount === 0 ? result : FAILED;
    };
    return js`if ((${value} = ${unit.refer(attempt, js`convert`)}(${value})) === ${unit.refer(FAILED, js`failed`)}) ${DECLINE}`;
  }
}
