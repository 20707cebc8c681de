import type { Fields } from './kinds.js';

// Values of date libraries and drivers, recognised by shape so that none of them is imported.

export type TimeValue =
  /** A point in time, NaN if invalid. `offset` is that of the value's own zone, in minutes. */
  | { readonly kind: 'instant'; readonly time: number; readonly offset: number }
  /** A date, with or without a time of day, that belongs to no zone. */
  | { readonly kind: 'local'; readonly text: string }
  /** A duration, an interval or part of a date, as ISO 8601. An invalid one has no text. */
  | { readonly kind: 'text'; readonly text: string | undefined };

const NANOSECONDS_PER_MINUTE = 60e9;

function call(value: Fields, method: string, ...args: unknown[]): unknown {
  return (value[method] as (...args: unknown[]) => unknown)(...args);
}

function has(value: Fields, method: string): boolean {
  return typeof value[method] === 'function';
}

function instant(time: unknown, offset: unknown): TimeValue {
  return { kind: 'instant', time: time as number, offset: offset as number };
}

function duration(text: unknown): TimeValue {
  return { kind: 'text', text: typeof text === 'string' && /^-?P/.test(text) ? text : undefined };
}

/** The tags are fixed by Temporal's specification, so they hold for every polyfill. */
function temporalValue(value: Fields, tag: unknown): TimeValue | undefined {
  switch (tag) {
    case 'Temporal.Instant':
      return instant(value.epochMilliseconds, 0);
    case 'Temporal.ZonedDateTime':
      return instant(
        value.epochMilliseconds,
        (value.offsetNanoseconds as number) / NANOSECONDS_PER_MINUTE,
      );
    case 'Temporal.PlainDate':
    case 'Temporal.PlainDateTime':
      return { kind: 'local', text: call(value, 'toString', { calendarName: 'never' }) as string };
    case 'Temporal.PlainTime':
    case 'Temporal.PlainYearMonth':
    case 'Temporal.PlainMonthDay':
    case 'Temporal.Duration':
      return { kind: 'text', text: call(value, 'toString') as string };
    default:
      return undefined;
  }
}

function luxonValue(value: Fields): TimeValue | undefined {
  if (value.isLuxonDateTime === true) return instant(call(value, 'toMillis'), value.offset);
  if (value.isLuxonDuration === true) return duration(call(value, 'toISO'));
  if (value.isLuxonInterval !== true) return undefined;
  if (value.isValid !== true) return { kind: 'text', text: undefined };
  // In UTC, as every other instant is: Luxon's own text would depend on the host's zone.
  const ends = [value.start, value.end].map((end) => new Date(Number(end)).toISOString());
  return { kind: 'text', text: ends.join('/') };
}

/** A Day.js or Moment date. */
export function isWrappedDate(value: Fields): boolean {
  return has(value, 'utcOffset') && has(value, 'toDate');
}

/** What a Luxon, Day.js, Moment or Temporal value, or an interval from `pg`, stands for. */
export function timeValueOf(value: Fields): TimeValue | undefined {
  if (has(value, 'toISOString')) {
    if (isWrappedDate(value)) return instant(call(value, 'valueOf'), call(value, 'utcOffset'));
    const isDuration = has(value, 'asMilliseconds') || has(value, 'toPostgres');
    return isDuration ? duration(call(value, 'toISOString')) : undefined;
  }
  if (has(value, 'toISO')) return luxonValue(value);
  return temporalValue(value, (value as { [Symbol.toStringTag]?: unknown })[Symbol.toStringTag]);
}
