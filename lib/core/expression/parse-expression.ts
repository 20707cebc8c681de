import jsep from 'jsep';
import { Problem, ProblemError } from '../issues/problem.js';
import { LARGEST_INDEX, type Path } from '../values/path.js';
import type { Expression } from './expression.js';

const LONGEST_EXPRESSION = 1_000;
const QUOTED = /'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"/gs;
const CALLED_NAME = /[\w$\u0080-\uffff]+\s*\(/g;
const OPERATOR = /(?<![(,]\s*|^\s*|\de)[+-]|[*/%<>=!&|^~?:;]/i;
const SYNTAX = "Use paths, numbers, quoted strings and calls, as in concat(first, last, ['s']).";

type Node = jsep.CoreExpression;

export function expressionProblem(reason: string, position: number, fix: string): Problem {
  return new Problem(
    'invalid_expression',
    `${reason} at position ${position} of the expression. ${fix}`,
  );
}

/** Turns jsep's tree of JavaScript into the much smaller language of expressions. */
class Translator {
  /** The text with its quotes blanked out. jsep keeps no positions, so they are found here. */
  readonly #bare: string;
  readonly #callPositions: number[];
  #position = 1;

  constructor(text: string) {
    this.#bare = text.replaceAll(QUOTED, (quoted) => '#'.repeat(quoted.length));
    this.#callPositions = [...this.#bare.matchAll(CALLED_NAME)].map((match) => match.index + 1);
  }

  translate(node: Node, scope: Path): Expression {
    if (node.type === 'Literal') return this.#literal(node.value);
    if (
      node.type === 'UnaryExpression' &&
      node.operator === '-' &&
      typeof node.argument.value === 'number'
    ) {
      return this.#literal(-node.argument.value);
    }
    if (node.type !== 'CallExpression')
      return { kind: 'path', path: [...scope, ...this.#path(node)] };

    const callee = this.#path(node.callee as Node);
    const position = (this.#position = this.#callPositions.shift() ?? this.#position);
    const args = [...node.arguments] as Node[];
    const delimiter = delimiterIn(args.at(-1));
    if (delimiter !== undefined) args.pop();
    const inner = [...scope, ...callee.slice(0, -1)];
    const name = String(callee.at(-1));
    return {
      kind: 'call',
      name,
      position,
      delimiter,
      args: args.map((arg) => this.translate(arg, inner)),
    };
  }

  #literal(value: unknown): Expression {
    if (typeof value === 'number' && !(Math.abs(value) <= Number.MAX_SAFE_INTEGER)) {
      this.#fail(
        'A number that would be rounded',
        this.#bare.search(/\d{16}|\de/i),
        "Quote it: toLong('…').",
      );
    }
    return { kind: 'literal', value: value as string | number | boolean | null };
  }

  #path(node: Node): Path {
    if (node.type === 'Identifier') return [node.name];
    if (node.type === 'ThisExpression') return ['this'];
    if (node.type === 'ArrayExpression' && node.elements.length === 1)
      return [this.#key(node.elements[0])];
    if (node.type === 'MemberExpression') {
      const key = node.computed
        ? this.#key(node.property)
        : (node.property as jsep.Identifier).name;
      return [...this.#path(node.object as Node), key];
    }
    const operator = this.#bare.search(OPERATOR);
    return this.#fail(
      'Unexpected syntax',
      operator >= 0 ? operator : this.#bare.search(/(?<=[\w)#\]]\s+)[\w#]/),
    );
  }

  #key(node: jsep.Expression | null): string | number {
    const key = node?.type === 'Literal' ? node.value : undefined;
    if (typeof key === 'string') return key;
    if (typeof key === 'number' && Number.isInteger(key) && key <= LARGEST_INDEX) return key;
    return this.#fail(
      `An index that is not a whole number up to ${LARGEST_INDEX}`,
      this.#bare.indexOf('['),
    );
  }

  #fail(reason: string, index: number, fix = SYNTAX): never {
    throw new ProblemError(expressionProblem(reason, index < 0 ? this.#position : index + 1, fix));
  }
}

function delimiterIn(node: Node | undefined): string | undefined {
  const value =
    node?.type === 'ArrayExpression' && node.elements.length === 1 && node.elements[0]?.value;
  if (typeof value !== 'string') return undefined;
  return value === 's' ? ' ' : value;
}

export function parseExpression(text: unknown): Expression | Problem {
  if (typeof text !== 'string' || text.trim() === '')
    return expressionProblem('Nothing to read', 1, SYNTAX);
  if (text.length > LONGEST_EXPRESSION) {
    const fix = `An expression has at most ${LONGEST_EXPRESSION} characters; use a function.`;
    return expressionProblem('Too many characters', LONGEST_EXPRESSION + 1, fix);
  }
  try {
    return new Translator(text).translate(jsep(text) as Node, []);
  } catch (error) {
    if (error instanceof ProblemError) return error.problem;
    const { description = 'Unexpected syntax', index = 0 } = error as {
      description?: string;
      index?: number;
    };
    return expressionProblem(description.trim(), index + 1, SYNTAX);
  }
}
