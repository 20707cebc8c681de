import type { MappingContext, MappingSettings } from './fields/field-options.js';
import { WARNING_CODES, type WarningCode } from './issues/warnings.js';
import type { PolicyEntry } from './policies/policy.js';
import {
  ANYTHING,
  COUNT,
  FLAG,
  FUNCTION,
  type OptionChecks,
  SETTING_CHECKS,
  TEXT,
  TEXTS,
} from './profile/check-options.js';
import type { Class } from './values/class.js';

/** Options for a whole mapper. */
export interface MapperOptions extends MappingSettings {
  /** Replaces `defaultPolicies`. */
  readonly policies?: readonly PolicyEntry[];
  /** The search for a value goes on past aliases and nulls. Default: false. */
  readonly fallThrough?: boolean;
  /** What start-up does about a field that its source class cannot fill. Default: `warn`. */
  readonly unmapped?: 'warn' | 'error' | 'ignore';
  /** Makes every start-up warning an error. Default: false. */
  readonly strict?: boolean;
  /** The kinds of warning to accept. They are not logged, and are no error under `strict`. */
  readonly ignoreWarnings?: readonly WarningCode[];
  /** Logs a line with the paths of each mapped field, and never a value. */
  readonly trace?: boolean | ((line: string) => void);
  /** How deep recursive targets and `Json` may nest. Default: 500. */
  readonly maxDepth?: number;
  /** How many objects of recursive targets and `Json` one call may map. Default: 1,000,000. */
  readonly maxObjects?: number;
}

/** Options for one call. */
export interface MapOptions extends MappingSettings {
  /** The class that the source stands for, whatever its own is. */
  readonly from?: Class;
  /** Picks a named mapping. */
  readonly mapId?: string;
  readonly groups?: readonly string[];
  /** Handed to every rule, hook and converter. */
  readonly context?: MappingContext | object;
  /** Only these destination paths. */
  readonly pick?: readonly string[];
  /** All but these destination paths. */
  readonly omit?: readonly string[];
}

export interface MapIntoOptions extends MapOptions {
  /** The class that a class-less `existing` stands for. */
  readonly to?: Class;
}

export const ROOT_CHECKS: OptionChecks = {
  ...SETTING_CHECKS,
  policies: [
    'a list of policies',
    (value) =>
      Array.isArray(value) &&
      value.every((entry) => typeof entry === 'function' || typeof entry?.match === 'function'),
  ],
  fallThrough: FLAG,
  unmapped: [
    "'warn', 'error' or 'ignore'",
    (value) => value === 'warn' || value === 'error' || value === 'ignore',
  ],
  trace: [
    'true, false or a function',
    (value) => typeof value === 'boolean' || typeof value === 'function',
  ],
  strict: FLAG,
  ignoreWarnings: [
    `a list of these codes: ${WARNING_CODES.join(', ')}`,
    (value) => Array.isArray(value) && value.every((code) => WARNING_CODES.includes(code)),
  ],
  maxDepth: COUNT,
  maxObjects: COUNT,
};

export const CALL_CHECKS: OptionChecks = {
  ...SETTING_CHECKS,
  from: ['a class', FUNCTION[1]],
  mapId: TEXT,
  groups: TEXTS,
  context: ANYTHING,
  pick: TEXTS,
  omit: TEXTS,
};

export const UPDATE_CHECKS: OptionChecks = { ...CALL_CHECKS, to: CALL_CHECKS.from };
