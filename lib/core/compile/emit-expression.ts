import type { Call, Expression } from '../expression/expression.js';
import { BUILT_IN_FUNCTIONS, type UserFunction } from '../expression/functions.js';
import { evaluatorOf } from '../runtime/field-reads.js';
import type { SettingsOf } from '../runtime/targets/target-context.js';
import { allOf, type Code, commaSeparated, joinCode, js, literal } from './code.js';
import { emitPath } from './emit-path.js';
import type { Emitter } from './emitter.js';

/** A test for the usual arguments of a built-in function, and its result for them. */
function fastPath(
  emitter: Emitter,
  name: string,
  args: readonly Code[],
  delimiter: string,
): [test: Code, result: Code] | undefined {
  const areAll = (type: string): Code =>
    allOf(args.map((arg) => js`typeof ${arg} === ${literal(type)}`));
  const [first] = args;
  switch (name) {
    case 'concat':
      return [
        areAll('string'),
        joinCode(args, delimiter === '' ? js` + ` : js` + ${literal(delimiter)} + `),
      ];
    case 'add': {
      const sum = emitter.local(js`sum`);
      const steps = args.map(
        (arg, index) =>
          js`Math.abs(${sum} ${index === 0 ? js`=` : js`+=`} ${arg}) <= ${Number.MAX_SAFE_INTEGER}`,
      );
      return [allOf([areAll('number'), ...steps]), sum];
    }
    case 'toString':
      return [js`Number.isFinite(${first})`, js`"" + ${first}`];
    case 'toInt':
      return [js`typeof ${first} === "number" && (${first} | 0) === ${first}`, first];
    case 'toDouble':
      return [js`Number.isFinite(${first})`, first];
    default:
      return undefined;
  }
}

function emitCall(
  emitter: Emitter,
  call: Call,
  args: readonly Code[],
  settingsOf: SettingsOf,
): Code {
  const { unit, compilation } = emitter;
  const { name, delimiter = '' } = call;
  const builtIn = BUILT_IN_FUNCTIONS.get(name.toLowerCase());
  const custom = compilation.planner.registry.functions.get(name.toLowerCase()) as UserFunction;

  const general = js`${unit.refer(evaluatorOf(compilation, call, settingsOf), js`evaluate`)}([${commaSeparated(args)}], run)`;
  const areScalars = allOf([
    js`true`,
    ...args.map((arg) => js`typeof ${arg} !== "object" && typeof ${arg} !== "function"`),
  ]);
  const quick = builtIn
    ? fastPath(emitter, builtIn.name, args, delimiter)
    : [areScalars, js`${unit.refer(custom, js`custom`)}(${commaSeparated(args)})`];
  return quick === undefined ? general : js`${quick[0]} ? ${quick[1]} : ${general}`;
}

export function emitExpression(
  emitter: Emitter,
  expression: Expression,
  into: Code,
  settingsOf: SettingsOf,
): Code {
  switch (expression.kind) {
    case 'literal':
      return js`${into} = ${literal(expression.value)};`;
    case 'path':
      return emitPath(emitter, expression.path, into);
    case 'call': {
      const args = expression.args.map((arg) => emitter.local(js`argument`, arg));
      const reads = expression.args.map((arg, index) =>
        emitExpression(emitter, arg, args[index], settingsOf),
      );
      return js`${reads}
        ${into} = ${emitCall(emitter, expression, args, settingsOf)};`;
    }
  }
}
