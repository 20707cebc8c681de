import type { Target } from './targets.js';

/**
 * The type of the `context` that rules receive. Declare your own fields on it:
 * @example declare module 'nestjs-mapto' { interface MappingContext { user: User } }
 */
export interface MappingContext {
  [key: string]: unknown;
}

/** A function whose parameters its author may declare more narrowly than the mapper can know. */
export type Callback<Args extends unknown[], Result> = { call(...args: Args): Result }['call'];

/** Apply at four levels. The nearest wins: field, call, mapping, root. */
export interface MappingSettings {
  /** Whether a null is written. Default: true. */
  readonly mapNull?: boolean;
  /** Whether an empty string is written. Default: true. */
  readonly mapEmptyString?: boolean;
  /** Whether strings are trimmed first. Default: false. */
  readonly trimStrings?: boolean;
  /** Unicode tokens such as `MM/dd/yyyy HH:mm`, or `epoch-ms` or `epoch-s`. */
  readonly dateFormat?: string;
  /** The IANA zone of date strings that have no offset. Default: UTC. */
  readonly timeZone?: string;
  /** The zone whose day a Date has as `DateOnly`: an IANA zone, or `host`. */
  readonly calendarZone?: string;
}

/** How an update treats a list that is already there. */
export type CollectionStrategy =
  | 'replace'
  | 'append'
  | 'union'
  | {
      /** The field by which incoming items are matched with those in the list. */
      readonly key: string;
      /** Items that are not among the incoming ones are removed. */
      readonly removeOrphans?: boolean;
      /** What to do with a key that is not in the list. Default: `add`. An item with no key is always added. */
      readonly unknown?: 'add' | 'refuse';
    };

/** Options for one field, in `@MapField()` or in a profile's `.field()`. */
export interface FieldOptions<
  Source = unknown,
  Destination = unknown,
  Value = unknown,
> extends MappingSettings {
  /** A value, or a function giving one, for a missing or null source. Not used in updates. */
  readonly default?: unknown;
  /** A missing or null value is an error. In updates, only null is. */
  readonly required?: boolean;
  /** The field is mapped only if `perRequest`, the route or the call gives one of these groups. */
  readonly groups?: readonly string[];
  /** The field is mapped only if this returns true. It cannot be async. */
  when?(this: void, source: Source, context: MappingContext): boolean;
  /** Changes the source's value, by a function or a named converter. Not called for null or undefined. */
  readonly convert?: string | Callback<[value: unknown, context: MappingContext], unknown>;
  /** Assigns the source's object itself, not a copy. */
  readonly byReference?: boolean;
  /** A nested object whose fields are all null or undefined becomes null. */
  readonly nullIfEmpty?: boolean;
  /** How `mapInto` treats a list that is already there. Default: `replace`. */
  readonly collection?: CollectionStrategy;
  /** Writes the value through a method. */
  set?(this: void, destination: Destination, value: Value): unknown;
  /** The field's target, for a rule on an undecorated class. */
  readonly type?: () => Target;
  /** Picks a named mapping for the nested value. */
  readonly mapId?: string;
  /** The field is left out of the reverse mapping. */
  readonly oneWay?: boolean;
  /** The source paths that the field's functions read, for projection. */
  readonly needs?: readonly string[];
  /** The key that clients see: in responses, in requests and in OpenAPI. It wins over `keyCase`. */
  readonly as?: string;
  /** The field is never read from a request. */
  readonly readOnly?: boolean;
  /** The field is never sent. */
  readonly writeOnly?: boolean;
  /** How a client writes the value as text: as JSON, or as a list with commas. It is decoded first. */
  readonly sentAs?: 'json' | 'commas';
  /** Runs on a request's value after validation. If it throws, the answer is a 400. */
  readonly parse?: Callback<[value: unknown, context: MappingContext], unknown>;
}

/** One object for all fields that have none, so that they are told by identity. */
export const NO_OPTIONS: FieldOptions = Object.freeze({});
