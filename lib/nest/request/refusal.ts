import { BadRequestException } from '@nestjs/common';
import { formatPath, type Path } from '../../core/door/helpers.js';
import type { IssueCode } from '../../core/index.js';
import type { MapperRootOptions } from '../module/mapper-module-options.js';

/** An issue that a client may be told: its path has the client's keys, and its message no fix or value. */
export interface Fault {
  readonly path: Path;
  readonly code: IssueCode;
  readonly message: string;
  readonly cause?: unknown;
  /** The whole entry of the usual answer, where that is not the path and then the message. */
  readonly line?: string;
}

export const MOST_FAULTS = 100;
export const LONGEST_PATH_SHOWN = 200;

export function faultAt(path: Path, wanted: string, code: IssueCode = 'invalid_value'): Fault {
  return { path, code, message: `Expected ${wanted}` };
}

function shown(path: Path): string {
  return formatPath(path).slice(0, LONGEST_PATH_SHOWN);
}

/** Carries the client's faults to the one place that makes the application's error of them. */
export class Refusal extends Error {
  constructor(readonly faults: readonly Fault[]) {
    super('The request was refused');
  }

  /** `part` names the value as a whole. */
  async toError(part: string, factory: MapperRootOptions['exceptionFactory']): Promise<unknown> {
    const faults = this.faults.slice(0, MOST_FAULTS);
    const issues = faults.map(({ path, code, message, cause }) => {
      const issue = { path: shown(path), code, message };
      return cause === undefined ? issue : Object.defineProperty(issue, 'cause', { value: cause });
    });
    return (
      (await factory?.(issues)) ??
      new BadRequestException(
        faults.map(({ path, message, line }) => line ?? `${shown(path) || part}: ${message}`),
      )
    );
  }
}

export function refuseAll(faults: readonly Fault[]): void {
  if (faults.length > 0) throw new Refusal(faults);
}
