import type { MappingIssue } from './issue.js';
import type { Problem } from './problem.js';

const LONGEST_PATH_SHOWN = 200;

function summarize(heading: string, issues: readonly MappingIssue[]): string {
  const lines = issues.map(({ path, message }) => {
    const shown = path.length > LONGEST_PATH_SHOWN ? `${path.slice(0, LONGEST_PATH_SHOWN)}…` : path;
    return shown === '' ? message : `${shown}: ${message}`;
  });
  return lines.length === 1 ? `${heading}: ${lines[0]}` : [`${heading}:`, ...lines].join('\n  - ');
}

function firstCause(issues: readonly MappingIssue[]): { cause: unknown } | undefined {
  const cause = issues.find((issue) => issue.cause !== undefined)?.cause;
  return cause === undefined ? undefined : { cause };
}

/** A call could not map its input. */
export class MappingError extends Error {
  /** Tells the error apart where `instanceof` cannot, as between the ESM and CommonJS builds. */
  override readonly name = 'MappingError';

  constructor(
    /** Each thing that is wrong, with its path and code. */
    readonly issues: readonly MappingIssue[],
  ) {
    super(summarize('Mapping failed', issues), firstCause(issues));
  }
}

/** A DTO, profile, route or option is declared wrongly. Start-up throws it, with every error that it found. */
export class MapperConfigError extends Error {
  /** Tells the error apart where `instanceof` cannot, as between the ESM and CommonJS builds. */
  override readonly name = 'MapperConfigError';

  constructor(
    /** Each thing that is wrong, with its path and code. */
    readonly issues: readonly MappingIssue[],
  ) {
    super(summarize('The mapper is misconfigured', issues), firstCause(issues));
  }
}

/** Refuses a call's arguments as `map` would. */
export function refuseAny(problems: readonly Problem[]): void {
  if (problems.length > 0) throw new MappingError(problems.map((problem) => problem.at('')));
}
