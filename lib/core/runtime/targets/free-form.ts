import { keepAtom, plainAtom } from '../../convert/atoms.js';
import { expected } from '../../issues/problem.js';
import type { MapFn, Run } from '../run.js';
import { whenAll } from '../scheduler.js';
import { isPlainObject } from '../../values/class.js';
import { type Fields, isDate, isObject } from '../../values/kinds.js';
import { isUnloaded, NOT_LOADED, unwrapNestedView } from '../../values/orm-wrappers.js';
import { writeKey } from '../../values/properties.js';
import { convertAt, takingAnyValue } from './target-context.js';

const NO_TARGET = expected(
  'a scalar, a date or a list of those',
  'The field has no known target, so an object in it could hold anything. Declare it: @MapField(() => SomeDto) sends the fields of SomeDto, @MapField(() => Json) sends free-form data whole.',
  'no_target',
);
const NOT_PLAIN_DATA = expected(
  'plain data',
  'Json does not take an entity or any other class instance, as all its fields would be sent. Give the field a class as its target: () => SomeDto.',
  'no_target',
);

export const asItIs = (values: unknown[]): unknown[] => values;

export function toRecord(values: unknown[], _run: Run, keys: unknown): Fields {
  const record: Fields = {};
  for (const [index, key] of (keys as string[]).entries()) {
    if (values[index] !== undefined) writeKey(record, key, values[index]);
  }
  return record;
}

/** For a value with no known target, and for `Json`, which also takes plain objects. */
export function freeFormMapper(kind: 'untyped' | 'json', plain: boolean): MapFn {
  const atom = plain ? plainAtom : keepAtom;
  const refusal = kind === 'json' ? NOT_PLAIN_DATA : NO_TARGET;

  const copyParts = (value: Fields | unknown[], run: Run): unknown => {
    run.enter();
    try {
      if (Array.isArray(value))
        return whenAll(
          run,
          Array.from(value, (item, index) => convertAt(index, part, item, run)),
          asItIs,
        );
      const keys = Object.keys(value);
      return whenAll(
        run,
        keys.map((key) => convertAt(key, part, value[key], run)),
        toRecord,
        keys,
      );
    } finally {
      run.depth--;
    }
  };

  const convert: MapFn = (given, run) => {
    if (typeof given === 'string' || typeof given === 'boolean') return given;
    const value = isObject(given) ? unwrapNestedView(given) : given;
    if (Array.isArray(value) || (kind === 'json' && isPlainObject(value)))
      return copyParts(value, run);
    if (kind === 'json' && !plain && isDate(value)) return new Date(value.getTime());
    return run.accept(atom(value) ?? (isUnloaded(value) ? NOT_LOADED : refusal));
  };
  const part = takingAnyValue({ kind }, convert);
  return convert;
}
