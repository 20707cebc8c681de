import type { MappingIssue } from '../issues/issue.js';
import type { MapperOptions } from '../options.js';

/** Logs each warning of one mapper once, unless its kind is ignored. */
export class WarningLog {
  readonly #logged = new Set<string>();
  readonly #ignored: ReadonlySet<string>;

  constructor(
    private readonly options: MapperOptions,
    private readonly write: (line: string) => void,
  ) {
    const { ignoreWarnings = [], unmapped } = options;
    this.#ignored = new Set([...ignoreWarnings, ...(unmapped === 'ignore' ? ['unmapped'] : [])]);
  }

  /** The start-up warnings that the options turn into errors. */
  errorsAmong(warnings: readonly MappingIssue[]): MappingIssue[] {
    const { strict, unmapped } = this.options;
    return warnings.filter(
      ({ code }) =>
        (code === 'unmapped' && unmapped === 'error') || (strict && !this.#ignored.has(code)),
    );
  }

  log({ path, code, message }: MappingIssue): void {
    const line = `${path}: ${message} [${code}]`;
    if (this.#ignored.has(code) || this.#logged.has(line)) return;
    this.#logged.add(line);
    this.write(line);
  }
}
