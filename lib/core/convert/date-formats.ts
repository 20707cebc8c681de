import { DateTime, IANAZone, FixedOffsetZone } from 'luxon';
import { Problem } from '../issues/problem.js';
import { memoizeText } from '../values/memo.js';

export const EPOCH_UNITS: ReadonlyMap<unknown, number> = new Map([
  ['epoch-ms', 1],
  ['epoch-s', 1000],
]);

// Luxon gives some letters another meaning than Unicode does, so each token is vetted.
const SHARED_TOKENS = /^(?:yyyy|yy|y|M{1,4}|dd?|EEEE?|HH?|hh?|mm?|ss?|SSS|a)$/;
const OFFSET_TOKENS: Readonly<Record<string, string>> = {
  XXX: 'ZZ',
  xxx: 'ZZ',
  XX: 'ZZZ',
  xx: 'ZZZ',
  Z: 'ZZZ',
};
const TOKEN = /'[^']*'|([A-Za-z])\1*/g;

// Named in full, so that an application's own Luxon defaults change nothing.
const ENGLISH = { locale: 'en-US', numberingSystem: 'latn', outputCalendar: 'gregory' } as const;

const luxonFormat = memoizeText((format): string | Problem => {
  let unknown: string | undefined;
  const translated = format.replaceAll(TOKEN, (token) => {
    if (token.startsWith("'") || SHARED_TOKENS.test(token)) return token;
    if (Object.hasOwn(OFFSET_TOKENS, token)) return OFFSET_TOKENS[token];
    return (unknown ??= token);
  });
  if (unknown === undefined) return translated;
  return new Problem(
    'invalid_option',
    `\`dateFormat\` has the unknown token '${unknown}'. Use yyyy, MM, dd, HH, mm, ss, SSS, a or XXX, and put other letters in single quotes.`,
  );
});

export function checkDateFormat(format: string): Problem | undefined {
  const translated = EPOCH_UNITS.has(format) ? format : luxonFormat(format);
  return translated instanceof Problem ? translated : undefined;
}

export const isTimeZone: (zone: string) => boolean = memoizeText(
  (zone) => FixedOffsetZone.parseSpecifier(zone) !== null || IANAZone.isValidZone(zone),
);

/** Epoch milliseconds, or NaN. */
export function parseFormatted(text: string, format: string, zone: string): number {
  const tokens = luxonFormat(format) as string;
  const readable = tokens.endsWith('ZZ')
    ? text.replace(/Z$/, tokens.endsWith('ZZZ') ? '+0000' : '+00:00')
    : text;
  try {
    return DateTime.fromFormat(readable, tokens, { ...ENGLISH, zone }).toMillis();
  } catch {
    // Luxon throws instead when an application has set `throwOnInvalid`.
    return NaN;
  }
}

export function formatTime(time: number, format: string, zone: string): string {
  return DateTime.fromMillis(time, { ...ENGLISH, zone }).toFormat(luxonFormat(format) as string);
}

/** The instant at which the clocks of `zone` show what UTC clocks show at `wallTime`. */
export function inZone(wallTime: number, zone: string): number {
  if (zone === 'UTC') return wallTime;
  return DateTime.fromMillis(wallTime, { zone: 'UTC' })
    .setZone(zone, { keepLocalTime: true })
    .toMillis();
}
