import type { Problem } from '../issues/problem.js';
import type { Class } from '../values/class.js';

/** What another library's decorators say about a field. */
export interface Claim {
  readonly name: string;
  /**
   * Gives a target. A function, since classes that import each other are ready only later.
   * `isDto` tells whether a class that is merely a field's type counts as a target.
   */
  readonly type?: (isDto: (type: Class) => boolean) => unknown;
  /** What its TypeScript type or its schema allows. Undefined where that is not known. */
  readonly optional?: boolean;
  readonly nullable?: boolean;
  /** Its type allows no value, as in `password?: never`. */
  readonly neverSet?: boolean;
  /** `PartialType` made the field optional, so the option `required` no longer holds. */
  readonly liftsRequired?: boolean;
  /** Swagger's options of these names. */
  readonly readOnly?: boolean;
  readonly writeOnly?: boolean;
  /** A validator expects an object or a list of objects here. */
  readonly holdsObject?: boolean;
  /** Start-up warns with this, unless the field gets a target in another way. */
  readonly unknownType?: Problem;
  /** Start-up fails with this, unless the class is only read from requests. */
  readonly refusal?: Problem;
  /** It comes from one of class-transformer's decorators. */
  readonly ofTransformer?: boolean;
  /** It is a GraphQL field. */
  readonly ofGraphql?: boolean;
  readonly alias?: string;
  /** Those that hold in both directions. */
  readonly groups?: readonly string[];
  readonly exposed?: boolean;
  /** `@Expose()` with no options. */
  readonly exposedPlainly?: boolean;
  /** `@Expose` limits it to some groups or versions on output. */
  readonly isLimited?: boolean;
  /** Entities have the decorator too, so it does not show the class to be a DTO. */
  readonly onEntitiesToo?: boolean;
  /** What a schema does to the value, outside requests and updates. */
  readonly convert?: (value: unknown) => unknown;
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
