import { checkDateFormat, isTimeZone } from '../convert/date-formats.js';
import type { MappingSettings } from '../declarations/field-options.js';
import { Problem } from '../issues/problem.js';
import { suggest } from '../issues/suggest.js';
import { isObject } from '../values/kinds.js';

type Check = (value: unknown) => boolean | Problem;
export type OptionCheck = readonly [expected: string, check: Check];
export type OptionChecks = Readonly<Record<string, OptionCheck>>;

const isText = (value: unknown): value is string => typeof value === 'string';
const isFunction = (value: unknown): boolean => typeof value === 'function';

export const ANYTHING = ['anything', (): boolean => true] as const;
export const FLAG = [
  'true or false',
  (value: unknown): boolean => typeof value === 'boolean',
] as const;
export const TEXT = ['a string', isText] as const;
export const TEXTS = [
  'a list of strings',
  (value: unknown): boolean => Array.isArray(value) && value.every(isText),
] as const;
export const FUNCTION = ['a function', isFunction] as const;
export const COUNT = [
  'a whole number above 0',
  (value: unknown): boolean =>
    value === Infinity || (Number.isInteger(value) && (value as number) > 0),
] as const;

export function oneOfWords(...words: string[]): OptionCheck {
  const quoted = words.map((word) => `'${word}'`);
  const list = `${quoted.slice(0, -1).join(', ')} or ${quoted.at(-1)}`;
  return [list, (value) => words.includes(value as string)];
}

export const COLLECTION = [
  "'replace', 'append', 'union' or { key, removeOrphans, unknown }",
  (value: unknown): boolean =>
    isObject(value)
      ? isText(value.key) &&
        Object.keys(value).every((name) => ['key', 'removeOrphans', 'unknown'].includes(name)) &&
        [undefined, 'add', 'refuse'].includes(value.unknown as string)
      : value === 'replace' || value === 'append' || value === 'union',
] as const;

export const SETTING_CHECKS: Readonly<Record<keyof MappingSettings, OptionCheck>> = {
  mapNull: FLAG,
  mapEmptyString: FLAG,
  trimStrings: FLAG,
  dateFormat: ['a string', (value) => isText(value) && (checkDateFormat(value) ?? true)],
  timeZone: ["an IANA zone, such as 'Europe/Paris'", (value) => isText(value) && isTimeZone(value)],
  calendarZone: [
    "an IANA zone or 'host'",
    (value) => isText(value) && (value === 'host' || isTimeZone(value)),
  ],
};

export const MAPPING_CHECKS: OptionChecks = {
  ...SETTING_CHECKS,
  mapId: TEXT,
  implicit: FLAG,
  oneWay: FLAG,
  fallThrough: FLAG,
};

/** A misspelt option would otherwise do nothing, and `group` for `groups` would reveal a field. */
export function checkOptions(options: object, checks: OptionChecks): Problem[] {
  const problems: Problem[] = [];
  for (const name of Object.keys(options)) {
    const value = (options as Record<string, unknown>)[name];
    if (!Object.hasOwn(checks, name)) {
      const message = `There is no option \`${name}\`.${suggest(name, Object.keys(checks))}`;
      problems.push(new Problem('invalid_option', message));
    } else if (value !== undefined) {
      const [what, check] = checks[name];
      const result = check(value);
      if (result !== true)
        problems.push(result || new Problem('invalid_option', `\`${name}\` must be ${what}.`));
    }
  }
  return problems;
}
