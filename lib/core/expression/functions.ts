import {
  type Conversion,
  INEXACT,
  toBigInt,
  toBoolean,
  toNumber,
  toText,
} from '../convert/scalars.js';
import type { Settings } from '../convert/settings.js';
import { expected, orThrow, Problem } from '../issues/problem.js';
import { suggest } from '../issues/suggest.js';
import { isNil } from '../values/kinds.js';
import { type Expression, partsOf } from './expression.js';
import { expressionProblem } from './parse-expression.js';

export interface BuiltInFunction {
  readonly name: string;
  readonly variadic: boolean;
  /** Throws a `ProblemError` for a value that it cannot take. */
  evaluate(args: readonly unknown[], settings: Settings, delimiter: string): unknown;
}

export type UserFunction = (...values: unknown[]) => unknown;

const LARGEST_FLOAT = 3.4028234663852886e38;

function isBlank(value: unknown): boolean {
  return typeof value === 'string' && value.trim() === '';
}

function converting(name: string, convert: Conversion): BuiltInFunction {
  return {
    name,
    variadic: false,
    evaluate([value], settings) {
      if (isNil(value)) return value;
      return convert !== toText && isBlank(value) ? null : orThrow(convert(value, settings));
    },
  };
}

function integerOf(name: string, bits: bigint): BuiltInFunction {
  const limit = 2n ** (bits - 1n);
  const outOfRange = expected(
    `an integer from ${-limit} to ${limit - 1n}`,
    `Use a wider function than ${name}.`,
  );
  return converting(name, (value) => {
    const integer = orThrow(toBigInt(value));
    if (integer < -limit || integer >= limit) return outOfRange;
    return bits > 32n ? integer : Number(integer);
  });
}

function concat(
  args: readonly unknown[],
  settings: Settings,
  delimiter: string,
): string | undefined {
  // With nothing to read the value is missing, so an update leaves the field alone.
  if (args.every((value) => value === undefined)) return undefined;
  return args
    .filter((value) => !isNil(value))
    .map((value) => orThrow(toText(value, settings)))
    .join(delimiter);
}

function add(args: readonly unknown[], settings: Settings): unknown {
  if (args.includes(undefined)) return undefined;
  if (args.some((value) => value === null || isBlank(value))) return null;
  const integers = args.some((value) => typeof value === 'bigint') ? args.map(toBigInt) : undefined;
  if (integers?.every((value) => typeof value === 'bigint'))
    return integers.reduce((sum, value) => sum + value);
  return args.reduce<number>((sum, value) => {
    const next = sum + orThrow(toNumber(value, settings));
    return orThrow(Math.abs(next) <= Number.MAX_SAFE_INTEGER ? next : INEXACT);
  }, 0);
}

const BUILT_INS: readonly BuiltInFunction[] = [
  { name: 'concat', variadic: true, evaluate: concat },
  { name: 'add', variadic: true, evaluate: add },
  converting('toString', toText),
  converting('toBoolean', toBoolean),
  integerOf('toByte', 8n),
  integerOf('toShort', 16n),
  integerOf('toInt', 32n),
  integerOf('toLong', 64n),
  converting('toFloat', (value, settings) => {
    const number = orThrow(toNumber(value, settings));
    return Math.abs(number) <= LARGEST_FLOAT
      ? number
      : expected('a number that fits 32 bits', 'Use toDouble.');
  }),
  converting('toDouble', toNumber),
];

/** Keyed in lower case, as are the user's functions: names match in any case. */
export const BUILT_IN_FUNCTIONS: ReadonlyMap<string, BuiltInFunction> = new Map(
  BUILT_INS.map((builtIn) => [builtIn.name.toLowerCase(), builtIn]),
);

export function checkCalls(
  expression: Expression,
  functions: ReadonlyMap<string, UserFunction>,
): Problem[] {
  return partsOf(expression).flatMap((part) => {
    if (part.kind !== 'call') return [];
    const { name, position, args, delimiter } = part;
    const builtIn = BUILT_IN_FUNCTIONS.get(name.toLowerCase());
    if (builtIn === undefined && !functions.has(name.toLowerCase())) {
      const known = [...BUILT_INS.map((entry) => entry.name), ...functions.keys()];
      const { message } = expressionProblem(
        `Unknown function '${name}'`,
        position,
        'Declare it with maps.function().',
      );
      return new Problem('unknown_name', message + suggest(name, known));
    }
    if (delimiter !== undefined && builtIn?.name !== 'concat') {
      return expressionProblem(`A delimiter for ${name}`, position, 'Only concat takes one.');
    }
    if (builtIn === undefined || args.length === 1 || (builtIn.variadic && args.length > 0))
      return [];
    const fix = `It takes ${builtIn.variadic ? 'one or more' : 'exactly one'}.`;
    return expressionProblem(`${args.length} arguments for ${name}`, position, fix);
  });
}
