import { keepAtom, plainAtom } from '../../convert/atoms.js';
import { isUnloaded, NOT_LOADED, unwrapNestedView } from '../../interop/orm/orm-wrappers.js';
import { expected, Problem } from '../../issues/problem.js';
import { JSON_NODE, type JsonNode, UNTYPED, type UntypedNode } from '../../plan/plan.js';
import { type Class, classOf, isPlainObject } from '../../values/class.js';
import { type Fields, isDate, isMap, isObject, isSet } from '../../values/kinds.js';
import { remember } from '../../values/memo.js';
import { writeKey } from '../../values/properties.js';
import { ASYNC, PLAIN } from '../compilation.js';
import { countingDepth } from '../cycles.js';
import type { MapFn, Run } from '../run.js';
import { sparingTheStack } from '../stack.js';
import { whenAll } from '../waiting.js';
import { convertAt, takingAnyValue, type TargetContext } from './target-context.js';

const NO_TARGET = expected(
  'a scalar, a date or a list of those',
  'The field has no known target, so an object in it could hold anything. Declare it: @MapField(() => SomeDto) sends the fields of SomeDto, @MapField(() => Json) sends free-form data whole.',
  'no_target',
);
const NO_TYPE = expected(
  'a scalar, a date or a list of those',
  'The field has no known target, so an object in it could hold anything. Declare it: @Type(() => SomeDto) sends the fields of SomeDto, @Type(() => Object) sends free-form data whole.',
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

const toSet = (values: unknown[]): Set<unknown> => new Set(values);
const toMap = (values: unknown[], _run: Run, keys: unknown): Map<unknown, unknown> =>
  new Map((keys as unknown[]).map((key, index) => [key, values[index]]));

interface FreeForm extends Pick<UntypedNode, 'byClass'>, Pick<JsonNode, 'omitsPrefixes'> {
  readonly kind: 'untyped' | 'json';
}

/** For a value with no known target, and for `Json`, which also takes plain objects. */
export function freeFormMapper(
  { kind, byClass, omitsPrefixes }: FreeForm,
  { compilation, mode }: TargetContext,
): MapFn {
  const plain = (mode & PLAIN) !== 0;
  const atom = plain ? plainAtom : keepAtom;
  const refusal = kind === 'json' ? NOT_PLAIN_DATA : byClass ? NO_TYPE : NO_TARGET;

  const copyLevel = countingDepth((value, run) => {
    if (Array.isArray(value) || isSet(value)) {
      const items = Array.from(value, (item, index) => convertAt(index, part, item, run));
      return whenAll(run, items, plain || Array.isArray(value) ? asItIs : toSet);
    }
    if (isMap(value)) {
      const items = Array.from(value, ([key, item]) => convertAt(String(key), part, item, run));
      return whenAll(
        run,
        items,
        plain ? toRecord : toMap,
        plain ? [...value.keys()].map(String) : [...value.keys()],
      );
    }
    const all = Object.keys(value as Fields);
    const keys = omitsPrefixes
      ? all.filter((key) => !omitsPrefixes.some((prefix) => key.startsWith(prefix)))
      : all;
    return whenAll(
      run,
      keys.map((key) => convertAt(key, part, (value as Fields)[key], run)),
      toRecord,
      keys,
    );
  });
  const copyParts = mode & ASYNC ? sparingTheStack(copyLevel) : copyLevel;

  const mappers = new WeakMap<Class, MapFn | null>();
  const mapperOfClass = (type: Class): MapFn | null => {
    const node = byClass?.(type);
    if (node === undefined) return null;
    // No plan knows that it can lead to this class, so none guards against a cycle through it.
    return countingDepth(compilation.link(node, mode).convert);
  };
  const byOwnClass = (value: Fields): MapFn | null => {
    if (isSet(value) || isMap(value)) return copyParts;
    const type = classOf(value);
    return remember(mappers, type, () => mapperOfClass(type));
  };

  const convert: MapFn = (given, run) => {
    if (typeof given === 'string' || typeof given === 'boolean') return given;
    const value = isObject(given) ? unwrapNestedView(given) : given;
    if (Array.isArray(value) || (kind === 'json' && isPlainObject(value)))
      return copyParts(value, run);
    if (kind === 'json' && !plain && isDate(value)) return new Date(value.getTime());
    const whole = atom(value);
    // class-transformer leaves NaN and an invalid date to JSON, which writes null.
    if (byClass && whole instanceof Problem && (typeof value === 'number' || isDate(value)))
      return null;
    if (whole !== undefined) return run.accept(whole);
    const map = byClass && isObject(value) && byOwnClass(value);
    return map ? map(value, run) : run.report(isUnloaded(value) ? NOT_LOADED : refusal);
  };
  const part = takingAnyValue(kind === 'json' ? JSON_NODE : UNTYPED, convert);
  return convert;
}
