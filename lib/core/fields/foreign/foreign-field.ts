import type { Class } from '../../values/class.js';

/** What another library's decorators say about a field. */
export interface ForeignField {
  readonly name: string;
  /** Gives a target. A thunk, since classes that import each other are ready only later. */
  readonly type?: () => unknown;
  readonly alias?: string;
  readonly groups?: readonly string[];
  readonly exposed?: boolean;
  readonly excluded?: boolean;
  /** `only`: from input alone. `also`: from output as well. */
  readonly excludedFromInput?: 'only' | 'also';
  readonly documented?: boolean;
  readonly validated?: boolean;
  /** A validator may accept one of true and false, and refuse the other. */
  readonly judgesTruth?: boolean;
  /** Whether `@Transform` would run when reading a request, and when writing a response. */
  readonly transformsInput?: boolean;
  readonly transformsOutput?: boolean;
  /** The entry says how to treat the field, but does not declare it. */
  readonly remarkOnly?: boolean;
}

/** reflect-metadata is optional in core. */
export function readMetadata(key: string, target: object, property?: string): unknown {
  const reflect = Reflect as {
    getMetadata?(key: string, target: object, property?: string): unknown;
  };
  return reflect.getMetadata?.(key, target, property);
}

export function reflectedType(type: Class, name: string): unknown {
  return readMetadata('design:type', type.prototype, name);
}
