import { civilDate, DAY, hasFourDigitYear } from '../convert/iso-text.js';
import { Pending } from '../runtime/pending.js';
import type { JsonBuffer } from './json-buffer.js';

// Each function takes the position to write at, and gives the one after what it wrote.
// The caller has asked for `room` at that position.

export const QUOTE = 0x22;
export const COMMA = 0x2c;
const BACKSLASH = 0x5c;
const ZERO = 0x30;

/** Up to here, copying in a loop is faster than a call into Node. */
const LONGEST_COPIED = 64;
const NEEDS_MORE_THAN_COPYING = /[^ !#-[\]-~]/;

/** What a function gives that has written its object, in place of the object. */
export const WRITTEN: unique symbol = Symbol('written');

function writeText(out: JsonBuffer, at: number, json: string): number {
  const length = Buffer.byteLength(json);
  if (length !== json.length) out.isAscii = false;
  out.room(at + length);
  return at + out.bytes.write(json, at, length === json.length ? 'latin1' : 'utf8');
}

function writeLongString(out: JsonBuffer, at: number, text: string): number {
  if (NEEDS_MORE_THAN_COPYING.test(text)) return writeText(out, at, JSON.stringify(text));
  out.room(at + text.length);
  const { bytes } = out;
  bytes[at] = QUOTE;
  const end = at + 1 + bytes.write(text, at + 1, 'latin1');
  bytes[end] = QUOTE;
  return end + 1;
}

/** Accents and most scripts. Escapes and surrogates are left to `JSON.stringify`. */
function writeUnicodeString(out: JsonBuffer, at: number, text: string): number {
  const { bytes } = out;
  let end = at + 1;
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index);
    if (code < 0x20 || code === QUOTE || code === BACKSLASH || (code & 0xf800) === 0xd800)
      return writeText(out, at, JSON.stringify(text));
    if (code < 0x80) bytes[end++] = code;
    else {
      if (code < 0x800) bytes[end++] = 0xc0 | (code >> 6);
      else {
        bytes[end++] = 0xe0 | (code >> 12);
        bytes[end++] = 0x80 | ((code >> 6) & 0x3f);
      }
      bytes[end++] = 0x80 | (code & 0x3f);
      out.isAscii = false;
    }
  }
  bytes[end] = QUOTE;
  return end + 1;
}

const IS_PLAIN = Uint8Array.from({ length: 128 }, (_, code) =>
  Number(code >= 0x20 && code !== QUOTE && code !== BACKSLASH),
);

export function writeString(out: JsonBuffer, at: number, text: string): number {
  const { length } = text;
  if (length > LONGEST_COPIED) return writeLongString(out, at, text);
  const { bytes } = out;
  bytes[at] = QUOTE;
  let end = at + 1;
  for (let index = 0; index < length; index++) {
    const code = text.charCodeAt(index);
    if (code > 0x7f || IS_PLAIN[code] === 0) return writeUnicodeString(out, at, text);
    bytes[end++] = code;
  }
  bytes[end] = QUOTE;
  return end + 1;
}

function writeAscii({ bytes }: JsonBuffer, at: number, text: string): number {
  for (let index = 0; index < text.length; index++) bytes[at + index] = text.charCodeAt(index);
  return at + text.length;
}

/** For a finite number. */
export function writeNumber(out: JsonBuffer, at: number, value: number): number {
  let rest = value | 0;
  if (rest !== value || rest < 0) return writeAscii(out, at, String(value));
  const { bytes } = out;
  let end = at + 1;
  for (let power = 10; power <= rest; power *= 10) end++;
  for (let digit = end - 1; digit > at; digit--) {
    const tens = (rest / 10) | 0;
    bytes[digit] = ZERO + rest - tens * 10;
    rest = tens;
  }
  bytes[at] = ZERO + rest;
  return end;
}

export function writeBoolean(out: JsonBuffer, at: number, value: boolean): number {
  return writeAscii(out, at, value ? 'true' : 'false');
}

/** The two digits of each number below 100, as they lie in memory. */
const PAIRS = Uint16Array.from(
  { length: 100 },
  (_, value) => ZERO + ((value / 10) | 0) + ((ZERO + (value % 10)) << 8),
);
const TEMPLATE = Buffer.from('"0000-00-00T00:00:00.000Z"      ');
const [FIRST, SECOND, THIRD, FOURTH] = [0, 8, 16, 24].map((offset) =>
  TEMPLATE.readDoubleLE(offset),
);

export function writeDate(out: JsonBuffer, at: number, time: number): number {
  if (!hasFourDigitYear(time)) return writeString(out, at, new Date(time).toISOString());
  const { view } = out;
  const days = Math.floor(time / DAY);
  const ofDay = (time - days * DAY) | 0;
  const date = civilDate(days);
  const seconds = (ofDay / 1000) | 0;
  const milliseconds = ofDay - seconds * 1000;
  view.setFloat64(at, FIRST, true);
  view.setFloat64(at + 8, SECOND, true);
  view.setFloat64(at + 16, THIRD, true);
  view.setFloat64(at + 24, FOURTH, true);
  view.setUint16(at + 1, PAIRS[((date >> 9) / 100) | 0], true);
  view.setUint16(at + 3, PAIRS[(date >> 9) % 100], true);
  view.setUint16(at + 6, PAIRS[(date >> 5) & 15], true);
  view.setUint16(at + 9, PAIRS[date & 31], true);
  view.setUint16(at + 12, PAIRS[(seconds / 3600) | 0], true);
  view.setUint16(at + 15, PAIRS[((seconds / 60) | 0) % 60], true);
  view.setUint16(at + 18, PAIRS[seconds % 60], true);
  view.setUint16(at + 21, PAIRS[(milliseconds / 10) | 0], true);
  view.setUint8(at + 23, ZERO + (milliseconds % 10));
  return at + 26;
}

/** For a value that the plain path has mapped. `start` is where its key begins: a missing value takes the key back. */
export function writePlain(out: JsonBuffer, start: number, at: number, value: unknown): number {
  if (typeof value === 'string') return writeString(out, at, value);
  if (typeof value === 'number' && Number.isFinite(value)) return writeNumber(out, at, value);
  if (value === null || (value === undefined && start === at)) return writeAscii(out, at, 'null');
  if (value === undefined) return start;
  if (!(value instanceof Pending)) return writeText(out, at, JSON.stringify(value));
  (out.holes ??= []).push({ start, end: at, value });
  return at;
}
