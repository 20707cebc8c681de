export const DAY = 86_400_000;
const YEAR_10000 = 253_402_300_800_000;

const padded = (count: number, width: number, after: string): string[] =>
  Array.from({ length: count }, (_, value) => String(value).padStart(width, '0') + after);

const MONTHS = padded(13, 2, '-');
const DAYS = padded(32, 2, 'T');
const HOURS_OR_MINUTES = padded(60, 2, ':');
const SECONDS = padded(60, 2, '.');
const MILLISECONDS = padded(1000, 3, 'Z');

/** From 1970 to 9999. */
export function hasFourDigitYear(time: number): boolean {
  return time >= 0 && time < YEAR_10000;
}

/** The date that many days after 1970 began, as one integer: the day in 5 bits, the month in 4, then the year. */
export function civilDate(days: number): number {
  // Counted in 400-year eras from 1 March of year 0, which puts each leap day at a year's end.
  const shifted = (days + 719_468) | 0;
  const era = (shifted / 146_097) | 0;
  const ofEra = shifted - era * 146_097;
  const leapDays = ((ofEra / 1460) | 0) - ((ofEra / 36_524) | 0) + ((ofEra / 146_096) | 0);
  const years = ((ofEra - leapDays) / 365) | 0;
  const ofYear = ofEra - (365 * years + (years >> 2) - ((years / 100) | 0));
  const fromMarch = ((5 * ofYear + 2) / 153) | 0;
  const day = ofYear - (((153 * fromMarch + 2) / 5) | 0) + 1;
  const month = fromMarch < 10 ? fromMarch + 3 : fromMarch - 9;
  const year = era * 400 + years + (month <= 2 ? 1 : 0);
  return (year << 9) | (month << 5) | day;
}

/** The same text as `toISOString`, several times as fast. */
export function isoText(time: number): string {
  if (!hasFourDigitYear(time)) return new Date(time).toISOString();
  const days = Math.floor(time / DAY);
  const ofDay = (time - days * DAY) | 0;
  const date = civilDate(days);
  const seconds = (ofDay / 1000) | 0;
  return (
    `${date >> 9}-${MONTHS[(date >> 5) & 15]}${DAYS[date & 31]}` +
    HOURS_OR_MINUTES[(seconds / 3600) | 0] +
    HOURS_OR_MINUTES[((seconds / 60) | 0) % 60] +
    SECONDS[seconds % 60] +
    MILLISECONDS[ofDay % 1000]
  );
}
