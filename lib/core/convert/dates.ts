import { expected, Problem } from '../issues/problem.js';
import { type Fields, isDate, isObject } from '../values/kinds.js';
import { timeValueOf } from '../values/time-values.js';
import { unboxNumber } from '../values/value-objects.js';
import { EPOCH_UNITS, formatTime, inZone, parseFormatted } from './date-formats.js';
import { isoText } from './iso-text.js';
import type { Settings } from './settings.js';

const ISO =
  /^(\d{4})-(\d\d)-(\d\d)(?:[T ](\d\d):(\d\d)(?::(\d\d)(?:[.,](\d{1,9}))?)? ?(?:(Z)|([+-])(\d\d)(?::?(\d\d))?)?)?$/i;
const EPOCH_TEXT = /^-?\d{1,16}(?:\.\d{1,9})?$/;
const LONGEST_DATE_TEXT = 200;
const LATEST_TIME = 8.64e15;
const MINUTE = 60_000;

const INVALID_DATE = expected('a valid date', 'The source holds an Invalid Date.');
const INVALID_DURATION = expected(
  'a valid duration or interval',
  'The source holds an invalid one.',
);
const NO_SUCH_DATE = expected('a date that exists', 'Check its month, day and time.');
const NOT_A_DATE = expected(
  'an ISO 8601 date, such as 2024-03-31 or 2024-03-31T12:00:00Z',
  "For other strings set `dateFormat`, such as 'MM/dd/yyyy'; for a number set it to 'epoch-ms' or 'epoch-s'.",
);

function daysIn(year: number, month: number): number {
  if (month !== 2) return month === 4 || month === 6 || month === 9 || month === 11 ? 30 : 31;
  return year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0) ? 29 : 28;
}

/** NaN for a date or time that does not exist. */
function utcTime(
  year: number,
  month: number,
  day: number,
  hour: number,
  minute: number,
  second: number,
): number {
  if (!(month >= 1 && month <= 12 && day >= 1 && day <= daysIn(year, month))) return NaN;
  if (!(hour <= 23 && minute <= 59 && second <= 59)) return NaN;
  // Years are counted from March, which puts each leap day at a year's end.
  const years = month > 2 ? year : year - 1;
  const leapDays = Math.floor(years / 4) - Math.floor(years / 100) + Math.floor(years / 400);
  const days =
    years * 365 + leapDays + Math.floor((153 * ((month + 9) % 12) + 2) / 5) + day - 719_469;
  return (((days * 24 + hour) * 60 + minute) * 60 + second) * 1000;
}

function timeOfIso(parts: RegExpExecArray, zone: string): number | Problem {
  const part = (index: number): number => Number(parts[index] ?? 0);
  const [offsetHours, offsetMinutes] = [part(10), part(11)];
  const milliseconds = Number((parts[7] ?? '').padEnd(3, '0').slice(0, 3));
  const wallTime = utcTime(part(1), part(2), part(3), part(4), part(5), part(6)) + milliseconds;
  if (Number.isNaN(wallTime) || offsetHours > 23 || offsetMinutes > 59) return NO_SUCH_DATE;
  if (parts[8] !== undefined) return wallTime;
  if (parts[9] === undefined) return inZone(wallTime, zone);
  return wallTime - (parts[9] === '-' ? -1 : 1) * (offsetHours * 60 + offsetMinutes) * MINUTE;
}

function timeOfEpoch(count: number, { dateFormat }: Settings): number | Problem {
  const unit = EPOCH_UNITS.get(dateFormat);
  if (unit === undefined) return NOT_A_DATE;
  return Math.abs(count * unit) <= LATEST_TIME ? Math.round(count * unit) : NO_SUCH_DATE;
}

function timeOfText(text: string, settings: Settings): number | Problem {
  const { dateFormat, timeZone = 'UTC' } = settings;
  if (text.length > LONGEST_DATE_TEXT) return NOT_A_DATE;
  const hasPattern = dateFormat !== undefined && !EPOCH_UNITS.has(dateFormat);
  // The pattern goes first: under `yyyy-dd-MM`, text that looks like ISO means something else.
  const formatted = hasPattern ? parseFormatted(text, dateFormat, timeZone) : NaN;
  if (!Number.isNaN(formatted)) return formatted;
  const parts = ISO.exec(text);
  if (parts !== null) return timeOfIso(parts, timeZone);
  if (hasPattern)
    return expected(
      `a date as ${dateFormat}, or in ISO 8601`,
      'Correct the value or `dateFormat`.',
    );
  return EPOCH_TEXT.test(text) ? timeOfEpoch(Number(text), settings) : NOT_A_DATE;
}

const [DOT, DASH, COLON, LETTER_T, LETTER_Z] = Buffer.from('.-:TZ');

function twoDigits(text: string, index: number): number {
  const tens = text.charCodeAt(index) - 48;
  const units = text.charCodeAt(index + 1) - 48;
  return tens >= 0 && tens <= 9 && units >= 0 && units <= 9 ? tens * 10 + units : NaN;
}

/** Reads what `toISOString` writes, with or without milliseconds. Any other text gives NaN. */
export function timeOfUtcText(text: string): number {
  const { length } = text;
  const isLaidOut =
    (length === 20 || (length === 24 && text.charCodeAt(19) === DOT)) &&
    text.charCodeAt(length - 1) === LETTER_Z &&
    text.charCodeAt(4) === DASH &&
    text.charCodeAt(7) === DASH &&
    text.charCodeAt(10) === LETTER_T &&
    text.charCodeAt(13) === COLON &&
    text.charCodeAt(16) === COLON;
  if (!isLaidOut) return NaN;
  const milliseconds = length === 20 ? 0 : twoDigits(text, 20) * 10 + (twoDigits(text, 21) % 10);
  return (
    utcTime(
      twoDigits(text, 0) * 100 + twoDigits(text, 2),
      twoDigits(text, 5),
      twoDigits(text, 8),
      twoDigits(text, 11),
      twoDigits(text, 14),
      twoDigits(text, 17),
    ) + milliseconds
  );
}

function timeOfObject(value: Fields, settings: Settings): number | Problem {
  const found = timeValueOf(value);
  if (found?.kind === 'instant') return Number.isNaN(found.time) ? INVALID_DATE : found.time;
  if (found?.kind === 'local') {
    const parts = ISO.exec(found.text);
    return parts === null ? NOT_A_DATE : timeOfIso(parts, settings.timeZone ?? 'UTC');
  }
  const count = unboxNumber(value);
  return typeof count === 'number' ? timeOfEpoch(count, settings) : NOT_A_DATE;
}

/** Epoch milliseconds. */
export function timeOf(value: unknown, settings: Settings): number | Problem {
  if (typeof value === 'string') {
    const time = timeOfUtcText(value);
    return Number.isNaN(time) ? timeOfText(value.trim(), settings) : time;
  }
  if (typeof value === 'number' || typeof value === 'bigint')
    return timeOfEpoch(Number(value), settings);
  if (!isDate(value)) return isObject(value) ? timeOfObject(value, settings) : NOT_A_DATE;
  return Number.isNaN(value.getTime()) ? INVALID_DATE : value.getTime();
}

export function toDate(value: unknown, settings: Settings): Date | Problem {
  const time = timeOf(value, settings);
  if (time instanceof Problem) return time;
  return isDate(value) ? value : new Date(time);
}

export function toIsoText(value: unknown, settings: Settings): string | Problem {
  const time = timeOf(value, settings);
  return time instanceof Problem ? time : isoText(time);
}

export function dateToText(date: object, settings: Settings): string | Problem {
  const time = timeOf(date, settings);
  if (time instanceof Problem) return time;
  const { dateFormat, timeZone = 'UTC' } = settings;
  if (dateFormat === undefined) return isoText(time);
  const unit = EPOCH_UNITS.get(dateFormat);
  return unit === undefined ? formatTime(time, dateFormat, timeZone) : String(time / unit);
}

export function dateToNumber(date: object, settings: Settings): number | Problem {
  const time = timeOf(date, settings);
  return time instanceof Problem ? time : time / (EPOCH_UNITS.get(settings.dateFormat) ?? 1);
}

/** The text of a date library's value or an interval. Undefined for any other object. */
export function timeValueText(value: Fields, settings: Settings): string | Problem | undefined {
  const found = timeValueOf(value);
  if (found === undefined) return undefined;
  if (found.kind === 'text') return found.text ?? INVALID_DURATION;
  // A value with no zone stays as it is written, since ISO text in UTC would invent one.
  const keepsText = found.kind === 'local' && settings.dateFormat === undefined;
  return keepsText ? found.text : dateToText(value, settings);
}
