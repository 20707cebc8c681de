import { Problem } from '../issues/problem.js';
import type { Class } from '../values/class.js';

/** What one source can state about a field. Where two state the same thing, the stronger one counts. */
export interface Statements {
  /** What its TypeScript type or its schema allows. Undefined where that is not known. */
  readonly optional?: boolean;
  readonly nullable?: boolean;
  /** Its type allows no value, as in `password?: never`. */
  readonly neverSet?: boolean;
  /** Start-up warns with this, unless the field gets a target in another way. */
  readonly unknownType?: Problem;
  /** Start-up fails with this, unless the class is only read from requests. */
  readonly refusal?: Problem;
}

/** Finds the class that a `$ref` of OpenAPI names. */
export type FindModel = (name: string) => Class | undefined;

/** What one source says about one field of one class. */
export interface Claim extends Statements {
  readonly name: string;
  /**
   * Gives a target. A function, since classes that import each other are ready only later. `isDto`
   * tells whether a class that is merely a field's type counts as a target.
   */
  readonly type?: (isDto: (type: Class) => boolean, findModel: FindModel) => unknown;
  /** Whether the source worked the type out by itself. The plugin's record then knows better. */
  readonly isTypeGuessed?: () => boolean;
  /** It says how to treat the field, but does not declare it. */
  readonly remarkOnly?: boolean;
}

/** A claimed target that counts only where nothing names a class for the field. */
export class LastResort {
  constructor(
    readonly target: unknown,
    /** `Json` counts even where the field is typed as a class, if that is no DTO. */
    readonly holdsForAnyClass: boolean = false,
  ) {}
}
