import type { TypeConverter } from '../../profile/declared-mapping.js';
import type { MapFn } from '../run.js';
import { ancestry, type Class, classOf } from '../../values/class.js';
import { isDate, isObject } from '../../values/kinds.js';
import { remember } from '../../values/memo.js';

const PRIMITIVE_CLASSES: Readonly<Record<string, Class<unknown>>> = {
  string: String,
  number: Number,
  boolean: Boolean,
  bigint: BigInt,
};

/** A date from another realm has a class that no converter names. */
function classFor(value: object): Class {
  return !(value instanceof Date) && isDate(value) ? Date : classOf(value);
}

/** Tries the converters for a pair of types first. Their results go on through `afterwards`. */
export function withTypeConverters(
  converters: readonly TypeConverter[],
  usual: MapFn,
  afterwards: MapFn,
): MapFn {
  if (converters.length === 0) return usual;
  const nearest = new WeakMap<object, TypeConverter | null>();
  return (value, run, current) => {
    const type = (isObject(value) ? classFor(value) : PRIMITIVE_CLASSES[typeof value]) as
      Class | undefined;
    const converter =
      type &&
      remember(
        nearest,
        type,
        () =>
          ancestry(type).flatMap((link) => converters.filter(({ from }) => from === link))[0] ??
          null,
      );
    return converter
      ? afterwards(converter.convert(value, run.context), run)
      : usual(value, run, current);
  };
}
