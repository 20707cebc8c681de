import { expected, Problem } from '../issues/problem.js';
import { isDate } from '../values/kinds.js';
import { EPOCH_UNITS, formatTime, inZone, parseFormatted } from './date-formats.js';
import { isoText } from './iso-text.js';
import type { Settings } from './settings.js';

const ISO =
  /^(\d{4})-(\d\d)-(\d\d)(?:[T ](\d\d):(\d\d)(?::(\d\d)(?:[.,](\d{1,9}))?)? ?(?:(Z)|([+-])(\d\d)(?::?(\d\d))?)?)?$/i;
const EPOCH_TEXT = /^-?\d{1,16}(?:\.\d{1,9})?$/;
const LONGEST_DATE_TEXT = 200;
const LATEST_TIME = 8.64e15;
const MINUTE = 60_000;
const FOUR_CENTURIES = 146_097 * 86_400_000;

export const INVALID_DATE: Problem = expected('a valid date', 'The source holds an Invalid Date.');
const NO_SUCH_DATE = expected('a date that exists', 'Check its month, day and time.');
const NOT_A_DATE = expected(
  'an ISO 8601 date, such as 2024-03-31 or 2024-03-31T12:00:00Z',
  "For other text set `dateFormat`, such as 'MM/dd/yyyy'; for a number set it to 'epoch-ms' or 'epoch-s'.",
);

function daysIn(year: number, month: number): number {
  if (month !== 2) return month === 4 || month === 6 || month === 9 || month === 11 ? 30 : 31;
  return year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0) ? 29 : 28;
}

function timeOfIso(parts: RegExpExecArray, zone: string): number | Problem {
  const year = Number(parts[1]);
  const month = Number(parts[2]);
  const day = Number(parts[3]);
  const hour = Number(parts[4] ?? 0);
  const minute = Number(parts[5] ?? 0);
  const second = Number(parts[6] ?? 0);
  const offsetHours = Number(parts[10] ?? 0);
  const offsetMinutes = Number(parts[11] ?? 0);
  if (month < 1 || month > 12 || day < 1 || day > daysIn(year, month)) return NO_SUCH_DATE;
  if (hour > 23 || minute > 59 || second > 59 || offsetHours > 23 || offsetMinutes > 59)
    return NO_SUCH_DATE;
  const milliseconds = parts[7] === undefined ? 0 : Number(parts[7].padEnd(3, '0').slice(0, 3));
  // `Date.UTC` takes the years 0 to 99 for 1900 to 1999; the calendar repeats every 400 years.
  const wallTime =
    Date.UTC(year + 400, month - 1, day, hour, minute, second, milliseconds) - FOUR_CENTURIES;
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
  const { dateFormat, timeZone } = settings;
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

export function timeOf(value: unknown, settings: Settings): number | Problem {
  if (typeof value === 'string') return timeOfText(value.trim(), settings);
  if (typeof value === 'number' || typeof value === 'bigint')
    return timeOfEpoch(Number(value), settings);
  if (!isDate(value)) return NOT_A_DATE;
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

export function toDateOnly(value: unknown, settings: Settings): string | Problem {
  const time = timeOf(value, settings);
  if (time instanceof Problem) return time;
  const { timeZone } = settings;
  return timeZone === 'UTC'
    ? isoText(time).split('T', 1)[0]
    : formatTime(time, 'yyyy-MM-dd', timeZone);
}

export function dateToText(date: Date, { dateFormat, timeZone }: Settings): string | Problem {
  const time = date.getTime();
  if (Number.isNaN(time)) return INVALID_DATE;
  if (dateFormat === undefined) return isoText(time);
  const unit = EPOCH_UNITS.get(dateFormat);
  return unit === undefined ? formatTime(time, dateFormat, timeZone) : String(time / unit);
}

export function dateToNumber(date: Date, { dateFormat }: Settings): number | Problem {
  const time = date.getTime();
  return Number.isNaN(time) ? INVALID_DATE : time / (EPOCH_UNITS.get(dateFormat) ?? 1);
}
