import type { MappingIssue } from '../issues/issue.js';
import { isLenient } from '../issues/problem.js';
import { STRICT_CODES } from '../issues/warnings.js';
import type { MapperOptions } from '../options.js';

const REFUSED_BY_STRICT = new Set<string>(STRICT_CODES);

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
    const isRefused = (warning: MappingIssue): boolean =>
      strict === 'all' ||
      (strict === true && REFUSED_BY_STRICT.has(warning.code) && !isLenient(warning));
    return warnings.filter((warning) =>
      warning.code === 'unmapped' && unmapped === 'error'
        ? !this.#ignored.has(`unmapped:${warning.path}`)
        : isRefused(warning) && !this.#isIgnored(warning),
    );
  }

  log(warning: MappingIssue): void {
    const line = `${warning.path}: ${warning.message} [${warning.code}]`;
    if (this.#isIgnored(warning) || this.#logged.has(line)) return;
    this.#logged.add(line);
    this.write(line);
  }

  #isIgnored({ code, path }: MappingIssue): boolean {
    return this.#ignored.has(code) || this.#ignored.has(`${code}:${path}`);
  }
}
