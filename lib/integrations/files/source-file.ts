import { type IssueCode, MapperConfigError, type MappingIssue } from '../../core/index.js';

const MOST_FAULTS = 100;

/** What pasting from a web page or a chat leaves behind, and no parser's message would show. */
const PASTED = [
  [/[\u00a0\u200b\u202f]/, ' This line holds a no-break or zero-width space; type it again.'],
  [/^```/, ' Remove the Markdown fence on this line.'],
] as const;

const ODD_SPACE = '[\\u00a0\\u2007\\u202f]';
const KEY = `"[^"\\n]{1,200}"|[^\\s:#'"{,]{1,200}`;

/** Quoted strings and comments are matched too, so that nothing inside them counts. */
const SPACE_AFTER_KEY = new RegExp(
  `(?<=(?:^|[{,]) {0,200}(?:- )?)(${KEY})(?::${ODD_SPACE}|${ODD_SPACE}:)|"[^"\\n]*"|'[^'\\n]*'|#.*`,
  'gm',
);

interface Fault {
  readonly at: number;
  readonly code: IssueCode;
  readonly message: string;
}

/** A file's text, and the errors found in it so far. A place in it is an offset into the text. */
export class SourceFile {
  readonly #lineStarts: number[];
  /** Keyed by place and message, since an alias shows one error to several readers. */
  readonly #faults = new Map<string, Fault>();

  constructor(
    readonly name: string,
    readonly text: string,
  ) {
    this.#lineStarts = [0, ...Array.from(text.matchAll(/\n/g), ({ index }) => index + 1)];
  }

  /** Counted from 0. */
  lineOf(at: number): number {
    let [line, after] = [0, this.#lineStarts.length];
    while (after - line > 1) {
      const middle = (line + after) >> 1;
      if (this.#lineStarts[middle] <= at) line = middle;
      else after = middle;
    }
    return line;
  }

  /** As `file:line:column`, which editors and terminals turn into a link. */
  locate(at: number): string {
    const line = this.lineOf(at);
    return `${this.name}:${line + 1}:${at - this.#lineStarts[line] + 1}`;
  }

  report(at: number, message: string, code: IssueCode = 'invalid_file'): undefined {
    this.#faults.set(`${at} ${message}`, { at, code, message });
    return undefined;
  }

  /** For an error after which nothing more can be trusted. */
  stop(at: number, message: string): never {
    this.report(at, message);
    throw this.#error();
  }

  throwFaults(): void {
    if (this.#faults.size > 0) throw this.#error();
  }

  #hint(at: number): string {
    const line = this.lineOf(at);
    const text = this.text.slice(this.#lineStarts[line], this.#lineStarts[line + 1]);
    return PASTED.find(([pattern]) => pattern.test(text))?.[1] ?? '';
  }

  /** YAML takes such a space for a letter, so the parser's errors about it point anywhere but there. */
  #spacesAfterKeys(): Fault[] {
    return [...this.text.matchAll(SPACE_AFTER_KEY)]
      .filter(([, key]) => key !== undefined)
      .map(({ 1: key, index: at }) => ({
        at,
        code: 'invalid_file',
        message: `There is a no-break space after the key '${key.replaceAll('"', '')}'. Replace it with an ordinary space.`,
      }));
  }

  #error(): MapperConfigError {
    const spaces = this.#spacesAfterKeys();
    const faults =
      spaces.length > 0
        ? spaces
        : [...this.#faults.values()].sort((left, right) => left.at - right.at);
    const issues = faults.slice(0, MOST_FAULTS).map(({ at, code, message }): MappingIssue => ({
      path: this.locate(at),
      code,
      message: spaces.length > 0 ? message : message + this.#hint(at),
    }));
    if (faults.length > MOST_FAULTS) {
      const message = `${faults.length - MOST_FAULTS} more faults follow from here.`;
      issues.push({ path: this.locate(faults[MOST_FAULTS].at), code: 'invalid_file', message });
    }
    return new MapperConfigError(issues);
  }
}
