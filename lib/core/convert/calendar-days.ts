import { Problem } from '../issues/problem.js';
import { isDate, isObject } from '../values/kinds.js';
import { timeValueOf } from '../values/time-values.js';
import { formatTime } from './date-formats.js';
import { timeOf } from './dates.js';
import { isoText } from './iso-text.js';
import type { Settings } from './settings.js';

const SECOND = 1_000;
const MINUTE = 60_000;
const DAY = 86_400_000;

function utcDay(time: number): string {
  return isoText(time).slice(0, -'T00:00:00.000Z'.length);
}

export function dayIn(zone: string, time: number): string {
  if (zone === 'UTC') return utcDay(time);
  if (zone !== 'host') return formatTime(time, 'yyyy-MM-dd', zone);
  const date = new Date(time);
  return utcDay(new Date(0).setUTCFullYear(date.getFullYear(), date.getMonth(), date.getDate()));
}

/** pg and mysql2 give a DATE as the host's midnight, and Prisma gives it as midnight in UTC. */
function guessDay(time: number, ownOffset = 0): string {
  const ownTime = time + Math.round(ownOffset * MINUTE);
  if (ownTime % DAY === 0) return utcDay(ownTime);
  // Where clocks skip midnight, `setHours` gives the day's first moment, as those drivers do.
  const isMidnight = time % SECOND === 0 && new Date(time).setHours(0, 0, 0, 0) === time;
  return dayIn(isMidnight ? 'host' : 'UTC', time);
}

/** Text with no offset, such as `2024-03-31`, names another moment in each zone. */
function hasNoZone(value: unknown, settings: Settings): boolean {
  const [here, there] = ['UTC', 'UTC+1'].map((timeZone) =>
    timeOf(value, { ...settings, timeZone }),
  );
  return here !== there;
}

export function toDateOnly(value: unknown, settings: Settings): string | Problem {
  const time = timeOf(value, settings);
  if (time instanceof Problem) return time;
  const { calendarZone, timeZone } = settings;
  if (calendarZone !== undefined && (isDate(value) || !hasNoZone(value, settings)))
    return dayIn(calendarZone, time);
  if (timeZone !== undefined || !isObject(value)) return dayIn(timeZone ?? 'UTC', time);
  if (isDate(value)) return guessDay(time);
  const found = timeValueOf(value);
  return found?.kind === 'instant' ? guessDay(time, found.offset) : utcDay(time);
}
