/** A piece of generated JavaScript. Only this file can make one, so a string cannot pass for it. */
class Code {
  readonly #text: string;

  constructor(text: string) {
    this.#text = text;
  }

  toString(): string {
    return this.#text;
  }
}

export type { Code };

type Part = Code | number | undefined | false | readonly Part[];

function textOf(part: Part): string {
  if (part instanceof Code || typeof part === 'number') return part.toString();
  if (part === undefined || part === false) return '';
  if (Array.isArray(part)) return part.map(textOf).filter(Boolean).join('\n');
  throw new TypeError('Text may enter generated code only through literal().');
}

/** A list gives a line for each of its parts; `undefined` and `false` give nothing. */
export function js(template: TemplateStringsArray, ...parts: Part[]): Code {
  let text = template[0];
  for (let index = 0; index < parts.length; index++)
    text += textOf(parts[index]) + template[index + 1];
  return new Code(text);
}

export function literal(value: string | number | boolean | null): Code {
  return new Code(
    JSON.stringify(value).replaceAll('\u2028', '\\u2028').replaceAll('\u2029', '\\u2029'),
  );
}

export function joinCode(parts: readonly Code[], separator: Code): Code {
  return new Code(parts.join(String(separator)));
}

export const commaSeparated = (parts: readonly Code[]): Code => joinCode(parts, js`, `);
export const allOf = (tests: readonly Code[]): Code => joinCode(tests, js` && `);
export const anyOf = (tests: readonly Code[]): Code => joinCode(tests, js` || `);

function indented(text: string): string {
  let depth = 0;
  const lines = text.split('\n').map((line) => line.trim());
  return lines
    .filter(Boolean)
    .map((line) => {
      if (line.startsWith('}')) depth--;
      const result = '  '.repeat(depth) + line;
      if (line.endsWith('{')) depth++;
      return result;
    })
    .join('\n');
}

let unitsBuilt = 0;

/** One generated function, with the functions and classes that it refers to. */
export class Unit {
  readonly #names = new Map<unknown, Code>();
  readonly #uses = new Map<string, number>();

  /** A name for a value. The hint is code, so that it cannot be a user's text. */
  refer(value: unknown, hint: Code): Code {
    let name = this.#names.get(value);
    if (name === undefined) this.#names.set(value, (name = this.variable(hint)));
    return name;
  }

  variable(hint: Code): Code {
    const uses = this.#uses.get(String(hint)) ?? 0;
    this.#uses.set(String(hint), uses + 1);
    return uses === 0 ? hint : js`${hint}${uses + 1}`;
  }

  /** The body as a person would want to read it. */
  show(body: Code): string {
    return indented(String(body));
  }

  /** Runs a body that returns the function. */
  build<Built>(body: Code): Built {
    // V8 shares compiled code between equal sources, and shared code is optimised less well.
    const source = `'use strict'; // ${++unitsBuilt}\nconst [${[...this.#names.values()].join(', ')}] = references;\n${String(body)}`;
    // oxlint-disable-next-line typescript/no-implied-eval -- the source is made of Code alone
    return (new Function('references', source) as (references: unknown[]) => Built)([
      ...this.#names.keys(),
    ]);
  }
}

let isAllowed: boolean | undefined;

/** Some hosts, and Node's `--disallow-code-generation-from-strings`, forbid it. */
export function canGenerateCode(): boolean {
  try {
    return (isAllowed ??= new Unit().build<boolean>(js`return true;`));
  } catch {
    return (isAllowed = false);
  }
}
