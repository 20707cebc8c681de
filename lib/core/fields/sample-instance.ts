import { keepsOwnState } from '../interop/orm/orm-wrappers.js';
import { type Class, instantiate } from '../values/class.js';
import { NONE } from '../values/kinds.js';
import { accessorsOf } from '../values/properties.js';

/** What a new instance of a class shows. */
export interface Sample {
  readonly isBuilt: boolean;
  /** What the constructor threw when it got no arguments. */
  readonly error: unknown;
  readonly names: readonly string[];
  /** Those of the names that start with a value. */
  readonly initialised: readonly string[];
  /** Those that start with a string, a number or a boolean. */
  readonly scalars: readonly string[];
  /** The keys that hold a function. They are not among the names. */
  readonly functions?: readonly string[];
}

export const NO_SAMPLE: Sample = {
  isBuilt: false,
  error: undefined,
  names: [],
  initialised: [],
  scalars: [],
};

function fieldsOf(
  type: Class,
  instance: object,
): Pick<Sample, 'names' | 'initialised' | 'scalars' | 'functions'> {
  if (keepsOwnState(instance)) return NO_SAMPLE;
  const accessors = accessorsOf(type.prototype);
  const keys = Object.keys(instance);
  const values = Object.values(instance);
  if (accessors.size === 0 && values.every((value) => value === undefined))
    return { names: keys, initialised: NONE, scalars: NONE };
  const isField = (name: string, index: number): boolean =>
    (typeof values[index] !== 'function' || values[index] === PLACEHOLDER) &&
    !(accessors.size > 0 && name.startsWith('_') && accessors.has(name.slice(1)));
  const initialised = keys.filter(
    (name, index) => values[index] !== undefined && isField(name, index),
  );
  const scalars = initialised.filter((name) => typeof values[keys.indexOf(name)] !== 'object');
  const names = keys.filter(isField);
  const functions =
    names.length < keys.length
      ? keys.filter((_, index) => typeof values[index] === 'function')
      : undefined;
  return { names, initialised, scalars, functions };
}

export function sampleOf(type: Class): Sample {
  try {
    const { names, initialised, scalars, functions } = fieldsOf(type, instantiate(type));
    return { isBuilt: true, error: undefined, names, initialised, scalars, functions };
  } catch (error) {
    return { ...NO_SAMPLE, error };
  }
}

/** Answers every read and every call with itself, and is empty as a list and as text. */
const PLACEHOLDER: unknown = new Proxy(() => undefined, {
  apply: () => PLACEHOLDER,
  get(_, key) {
    if (key === Symbol.toPrimitive) return () => '';
    if (key === Symbol.iterator) return () => [].values();
    return key === 'then' || typeof key === 'symbol' ? undefined : PLACEHOLDER;
  },
});

const MOST_PARAMETERS = 16;

/**
 * For a response DTO whose constructor has thrown for want of arguments. With placeholders for them
 * it runs to its end, and so shows the fields that have no decorator. Their values mean nothing.
 */
export function sampleWithPlaceholders(type: Class, error: unknown): Sample {
  try {
    const placeholders = Array.from({ length: MOST_PARAMETERS }, () => PLACEHOLDER);
    const { names } = fieldsOf(type, Reflect.construct(type, placeholders));
    return { ...NO_SAMPLE, error, names };
  } catch {
    return { ...NO_SAMPLE, error };
  }
}
