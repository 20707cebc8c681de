import { BadRequestException } from '@nestjs/common';
import { formatPath, type Path } from '../../core/door/helpers.js';
import type { IssueCode, MappingIssue } from '../../core/index.js';
import type { MapperRootOptions } from '../module/mapper-module-options.js';

/** An issue that a client may be told: its path has the client's keys, and its message no fix or value. */
export type Fault = MappingIssue;

export const MOST_FAULTS = 100;
const LONGEST_PATH_SHOWN = 200;

export function faultAt(path: Path, wanted: string, code: IssueCode = 'invalid_value'): Fault {
  return { path: formatPath(path), code, message: `Expected ${wanted}` };
}

export function joinPaths(outer: string, inner: string): string {
  return outer === '' || inner === '' || inner.startsWith('[')
    ? outer + inner
    : `${outer}.${inner}`;
}

/** Carries the client's faults to the one place that makes the application's error of them. */
export class Refusal extends Error {
  constructor(readonly faults: readonly Fault[]) {
    super('The request was refused');
  }

  /** `part` names the value as a whole. */
  async toError(part: string, factory: MapperRootOptions['exceptionFactory']): Promise<unknown> {
    const issues = this.faults.slice(0, MOST_FAULTS).map(({ path, code, message, cause }) => {
      const issue = { path: path.slice(0, LONGEST_PATH_SHOWN), code, message };
      return cause === undefined ? issue : Object.defineProperty(issue, 'cause', { value: cause });
    });
    return (
      (await factory?.(issues)) ??
      new BadRequestException(issues.map(({ path, message }) => `${path || part}: ${message}`))
    );
  }
}

export function refuseAll(faults: readonly Fault[]): void {
  if (faults.length > 0) throw new Refusal(faults);
}
