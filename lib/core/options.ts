import type { MappingContext, MappingSettings } from './fields/field-options.js';
import type { ClassTransformerOptions } from './fields/foreign/transformer-options.js';
import { WARNING_CODES, type WarningCode } from './issues/warnings.js';
import type { PolicyEntry } from './policies/policy.js';
import {
  ANYTHING,
  checkOptions,
  COUNT,
  oneOfWords,
  type OptionCheck,
  FLAG,
  FUNCTION,
  type OptionChecks,
  SETTING_CHECKS,
  TEXT,
  TEXTS,
} from './profile/check-options.js';
import type { Class } from './values/class.js';
import { isObject } from './values/kinds.js';

/** Options for a whole mapper. */
export interface MapperOptions extends MappingSettings {
  /** Replaces `defaultPolicies`. */
  readonly policies?: readonly PolicyEntry[];
  /** The search for a value goes on past aliases and nulls. Default: false. */
  readonly fallThrough?: boolean;
  /** What start-up does about a field that its source class cannot fill. Default: `warn`. */
  readonly unmapped?: 'warn' | 'error' | 'ignore';
  /** Makes classes with class-transformer's decorators give what that library gave. */
  readonly classTransformer?: ClassTransformerOptions;
  /** The case of keys in plain output, requests and OpenAPI. A field's `as` wins. */
  readonly keyCase?: 'snake' | 'kebab' | 'pascal';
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
  /** Lets the fields of these groups through. A field with `groups` is otherwise left out. */
  readonly groups?: readonly string[];
  /** Compared with `since` and `until` of class-transformer's decorators. */
  readonly version?: number;
  /** Makes classes with class-transformer's decorators give what that library gave. It adds to the root option. */
  readonly classTransformer?: ClassTransformerOptions;
  /** Handed to every rule, hook and converter. */
  readonly context?: MappingContext | object;
  /** Only these destination paths. */
  readonly pick?: readonly string[];
  /** All but these destination paths. */
  readonly omit?: readonly string[];
}

/** Options for `mapInto()`. Pass `from` when the source is a plain object from a client. */
export interface MapIntoOptions extends MapOptions {
  /** The class that `existing` stands for, if it is a plain object. */
  readonly to?: Class;
}

const TRANSFORMER_CHECKS: OptionChecks = {
  replaces: oneOfWords('serializer', 'plainToInstance'),
  excludeExtraneousValues: FLAG,
  strategy: oneOfWords('excludeAll', 'exposeAll'),
  excludePrefixes: TEXTS,
  enableImplicitConversion: FLAG,
};

const CLASS_TRANSFORMER: OptionCheck = [
  "an object, such as { replaces: 'serializer' }",
  (value) => isObject(value) && (checkOptions(value, TRANSFORMER_CHECKS).at(0) ?? true),
];

export const ROOT_CHECKS: OptionChecks = {
  ...SETTING_CHECKS,
  policies: [
    'a list of policies',
    (value) =>
      Array.isArray(value) &&
      value.every((entry) => typeof entry === 'function' || typeof entry?.match === 'function'),
  ],
  fallThrough: FLAG,
  unmapped: oneOfWords('warn', 'error', 'ignore'),
  trace: [
    'true, false or a function',
    (value) => typeof value === 'boolean' || typeof value === 'function',
  ],
  classTransformer: CLASS_TRANSFORMER,
  keyCase: oneOfWords('snake', 'kebab', 'pascal'),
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
  version: ['a number', Number.isFinite],
  classTransformer: CLASS_TRANSFORMER,
  context: ANYTHING,
  pick: TEXTS,
  omit: TEXTS,
};

export const UPDATE_CHECKS: OptionChecks = { ...CALL_CHECKS, to: CALL_CHECKS.from };
