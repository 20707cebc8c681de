import type { ColumnForm } from '../interop/orm/entity.js';
import { expected, Problem } from '../issues/problem.js';
import { isDate } from '../values/kinds.js';
import { inZone } from './date-formats.js';
import { dayIn } from './calendar-days.js';
import type { Settings } from './settings.js';

const BASE64 = /^[\w+/-]*={0,2}$/;
const UTC_MIDNIGHT = /^(\d{4}-\d\d-\d\d)(?:T00:00:00(?:\.0+)?Z)?$/;

const NOT_BASE64 = expected(
  'base64 text, as the column holds bytes',
  'Correct the value, or give the field a `convert` function that makes the bytes.',
);

/** `Buffer.from` skips what it cannot read, which would store other bytes than were meant. */
function toBytes(text: string): Buffer | Problem {
  const digits = text.replace(/==?$/, '').length;
  const isWhole = digits % 4 !== 1 && (digits === text.length || text.length % 4 === 0);
  return isWhole && BASE64.test(text) ? Buffer.from(text, 'base64') : NOT_BASE64;
}

function startOfHostDay(day: string): Date {
  return new Date(`${day}T00:00:00`);
}

/** The day that a Date stands for, if it is the start of one. Any other moment is left to the ORM. */
function dayStartingAt(date: Date, { calendarZone, timeZone }: Settings): string | undefined {
  const time = date.getTime();
  if (Number.isNaN(time)) return undefined;
  for (const zone of [calendarZone, timeZone, 'UTC', 'host']) {
    if (zone === undefined) continue;
    const day = dayIn(zone, time);
    const start = zone === 'host' ? startOfHostDay(day).getTime() : inZone(Date.parse(day), zone);
    if (start === time) return day;
  }
  return undefined;
}

/** A mapped value in the form that its column takes, or a `Problem`. */
export function toColumn(
  form: ColumnForm | undefined,
  value: unknown,
  settings: Settings,
): unknown {
  if (form === undefined) return value;
  if (Array.isArray(value)) {
    const items = value.map((item) => toColumn(form, item, settings));
    return items.find((item) => item instanceof Problem) ?? items;
  }
  if (form === 'bytes') return typeof value === 'string' ? toBytes(value) : value;
  if (typeof value === 'string') return UTC_MIDNIGHT.exec(value)?.[1] ?? value;
  const day = isDate(value) ? dayStartingAt(value, settings) : undefined;
  if (day === undefined) return value;
  if (form === 'day text') return day;
  return form === 'utc day' ? new Date(day) : startOfHostDay(day);
}
