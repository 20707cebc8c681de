import {
  type Class,
  classOf,
  type Fields,
  isMap,
  isNil,
  isObject,
  isSet,
  isThenable,
} from '../../../core/door/helpers.js';
import { isConditional } from '../../../core/door/plan-reader.js';
import {
  type Code,
  allOf,
  type Constraint,
  js,
  literal,
  type PropertyConstraints,
  Unit,
  type ValidationArguments,
} from '../../../core/door/route-runner.js';
import { MOST_FAULTS } from '../refusal.js';
import { Pass, type Validate } from './pass.js';
import { type Member, Spot } from './spot.js';

/** A property that has validators. */
export interface Validated extends Member {
  readonly name: string;
  readonly all: PropertyConstraints;
  /** A PATCH may leave it out. */
  readonly isExcused: boolean;
}

function itemsOf(value: unknown): readonly unknown[] | undefined {
  if (Array.isArray(value)) return value;
  return isSet(value) || isMap(value) ? [...value.values()] : undefined;
}

/**
 * Whether a validator threw because of the client's value. The checks of text throw at half a surrogate pair,
 * `maxDecimalPlaces` at a number such as 1e-7, and many a custom validator at a missing value.
 */
function isCausedBy(value: unknown, error: unknown, { name }: Constraint): boolean {
  const kind = (error as Error | undefined)?.name;
  return kind === 'URIError' || (kind === 'TypeError' && (isNil(value) || name === 'isNumber'));
}

/** What generated code leaves to a function, for one validator of one property. */
class Check {
  readonly judge: ReturnType<Constraint['judge']>;

  constructor(
    private readonly constraint: Constraint,
    private readonly member: Validated,
  ) {
    this.judge = constraint.judge();
  }

  /** For the option `each`. */
  validate(value: unknown, given: ValidationArguments): unknown {
    const results = itemsOf(value)?.map((item) => this.judge.validate(item, given));
    if (results === undefined) return this.judge.validate(value, given);
    return results.some(isThenable)
      ? Promise.all(results).then((all) => all.every(Boolean))
      : results.every(Boolean);
  }

  /** The text that the value was made of. A string that the field keeps as one is judged as the handler will get it. */
  textOf(value: unknown, holder: Spot): unknown {
    const spot = holder.members?.[this.member.rank];
    if (!this.constraint.each && typeof spot?.encoded === 'string') return spot.encoded;
    const node = this.member.field?.plan.value;
    const item = node && 'item' in node ? node.item : node;
    const staysText = item?.kind === 'scalar' ? item.type === 'string' : typeof value === 'string';
    return staysText ? value : (spot?.text ?? value);
  }

  /** For any answer but `true`. */
  settle(answer: unknown, value: unknown, holder: Spot, pass: Pass): void {
    if (isThenable(answer))
      return pass.wait(
        Promise.resolve(answer).then(
          (ready) => this.settle(Boolean(ready), value, holder, pass),
          (error: unknown) => this.threw(error, value, holder, pass),
        ),
      );
    if (answer) return;
    const { name, each, constraints, messageFor } = this.constraint;
    const spot = holder.memberAt(this.member);
    const object = holder.object as Fields;
    spot.explainsItems ||= each;
    pass.report(
      spot,
      name,
      messageFor({
        targetName: classOf(object).name,
        property: this.member.key,
        object,
        value,
        constraints,
      }),
    );
  }

  threw(error: unknown, value: unknown, holder: Spot, pass: Pass): void {
    if (isCausedBy(value, error, this.constraint)) this.settle(false, value, holder, pass);
    else pass.fail(error);
  }
}

/** `@ValidateNested` refuses all but objects and lists of them. The objects get their own turn. */
function checkNested(member: Validated, value: unknown, spot: Spot, pass: Pass): void {
  if (value === undefined) return;
  const items = itemsOf(value);
  if (items === undefined && !isObject(value)) {
    const given = {
      targetName: 'Function',
      property: member.key,
      object: spot.outer?.object ?? {},
      value,
      constraints: undefined,
    };
    return void pass.report(spot, 'nestedValidation', member.all.nestedMessage?.(given) ?? '');
  }
  const keys = isMap(value) ? [...value.keys()].map(String) : undefined;
  let found = 0;
  for (let index = 0; items !== undefined && index < items.length && found < MOST_FAULTS; index++) {
    const item = items[index];
    if (isObject(item) && !Array.isArray(item)) continue;
    found++;
    checkNested(member, item, spot.itemAt(keys?.[index] ?? index, index), pass);
  }
}

function emitCheck(
  unit: Unit,
  type: Class,
  member: Validated,
  constraint: Constraint,
  hasFailed: Code | undefined,
): Code {
  const check = new Check(constraint, member);
  const self = unit.refer(check, js`check`);
  const judge = constraint.each ? self : unit.refer(check.judge, js`judge`);
  const given = js`{ targetName: ${literal(type.name)}, property: ${literal(member.name)}, object, value: seen, constraints: ${unit.refer(constraint.constraints, js`constraints`)} }`;
  const tests = [
    ...(constraint.validateIf
      ? [js`${unit.refer(constraint.validateIf, js`validateIf`)}(object, value)`]
      : []),
    ...(hasFailed ? [js`!(${hasFailed})`] : []),
    js`(answer = ${judge}.validate(seen, ${given})) !== true`,
  ];
  return js`seen = ${constraint.judgesText ? js`spot.members === undefined ? value : ${self}.textOf(value, spot)` : js`value`};
    try {
      if (${allOf(tests)}) ${self}.settle(answer, seen, spot, pass);
    } catch (error) {
      ${self}.threw(error, seen, spot, pass);
    }`;
}

function emitProperty(unit: Unit, type: Class, member: Validated, stopsAtFirst: boolean): Code {
  const { all, rank, name, field, isExcused } = member;
  const self = unit.refer(member, js`member`);
  const hasFailed = stopsAtFirst ? js`spot.members?.[${rank}]?.messages !== undefined` : undefined;
  const tests = [
    js`true`,
    ...(field && isConditional(field.plan) ? [js`!spot.members?.[${rank}]?.isDropped`] : []),
    ...(all.skipsNil ? [js`value != null`] : isExcused ? [js`value !== undefined`] : []),
    ...all.conditions.map(
      (condition) => js`${unit.refer(condition, js`condition`)}(object, value)`,
    ),
  ];
  const skipInside = js`if (typeof value === "object" && value !== null) pass.skip(spot.memberAt(${self}));`;
  const nested =
    all.nestedMessage &&
    js`${unit.refer(checkNested, js`checkNested`)}(${self}, value, spot.memberAt(${self}), pass);`;
  return js`try {
    value = object[${literal(name)}];
    if (${allOf(tests)}) {
      ${all.constraints.map((constraint) => emitCheck(unit, type, member, constraint, hasFailed))}
      ${hasFailed ? js`if (${hasFailed}) {\n${skipInside}\n} else {\n${nested}\n}` : nested}
    } else ${skipInside}
  } catch (error) {
    pass.fail(error);
  }`;
}

/** A function that asks class-validator's own constraints about one object, as its executor would. */
export function compileValidators(
  type: Class,
  members: readonly Validated[],
  stopsAtFirst: boolean,
): Validate {
  const unit = new Unit();
  return unit.build(js`return function validate(object, spot, pass) {
    let value, seen, answer;
    ${members.map((member) => emitProperty(unit, type, member, stopsAtFirst))}
  };`);
}
