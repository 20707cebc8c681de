import type { MappingContext, MappingSettings } from './declarations/field-options.js';
import type { ClassTransformerOptions } from './interop/class-transformer/transformer-options.js';
import { WARNING_CODES, type WarningCode } from './issues/warnings.js';
import type { PolicyEntry } from './policies/policy.js';
import {
  ANYTHING,
  checkOptions,
  COUNT,
  FLAG,
  FUNCTION,
  oneOfWords,
  type OptionCheck,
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
  /**
   * `'all'` makes every start-up warning an error, those of later versions too. `true` does so for a
   * fixed list of codes, so that no upgrade stops the app. Default: false.
   */
  readonly strict?: boolean | 'all';
  /**
   * The warnings to accept: a code, or a code at one place, as in `'ignored_option:UserDto.email'`.
   * They are not logged, and are no error under `strict`.
   */
  readonly ignoreWarnings?: readonly (WarningCode | `${WarningCode}:${string}`)[];
  /** Output leaves out the fields that are null. Requests and updates are untouched. Default: false. */
  readonly omitNull?: boolean;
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
  /** Output leaves out the fields that are null. Requests and updates are untouched. */
  readonly omitNull?: boolean;
  /** @internal Nobody chose the target for this route, so it renames and converts only where its class asks. */
  readonly isInferred?: boolean;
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

function namesWarning(entry: unknown): boolean {
  return WARNING_CODES.some(
    (code) =>
      entry === code ||
      (typeof entry === 'string' && entry.startsWith(`${code}:`) && entry !== `${code}:`),
  );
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
  unmapped: oneOfWords('warn', 'error', 'ignore'),
  trace: [
    'true, false or a function',
    (value) => typeof value === 'boolean' || typeof value === 'function',
  ],
  classTransformer: CLASS_TRANSFORMER,
  keyCase: oneOfWords('snake', 'kebab', 'pascal'),
  strict: ["true, false or 'all'", (value) => typeof value === 'boolean' || value === 'all'],
  ignoreWarnings: [
    `a list of these codes: ${WARNING_CODES.join(', ')}. A code may name one place, as in 'unmapped:UserDto.email'`,
    (value) => Array.isArray(value) && value.every(namesWarning),
  ],
  omitNull: FLAG,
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
  omitNull: FLAG,
  isInferred: FLAG,
};

export const UPDATE_CHECKS: OptionChecks = { ...CALL_CHECKS, to: CALL_CHECKS.from };
