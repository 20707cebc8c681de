import type { Class } from '../values/class.js';

/** Free-form plain data. */
export type JsonValue =
  string | number | boolean | null | JsonValue[] | { [key: string]: JsonValue };

/** Hides a field's class from the compiler's metadata, for classes that import each other. */
export type Ref<T> = T;

/** A target that is not a class or a list. `T` is what it maps to. */
export interface TargetOf<T> {
  /** Which built-in target it is. */
  readonly kind: 'date-only' | 'json' | 'enum' | 'set' | 'map' | 'record' | 'union';
  /** Never set: it carries the type. */
  readonly result?: T;
}

/** What a value is mapped to: a class, a scalar's constructor, `[T]`, or the result of `enumOf`, `oneOf` and the like. */
export type Target = Class<unknown> | TargetOf<unknown> | readonly Target[];

/** The type that `map` gives for a target. */
export type Mapped<T> = T extends StringConstructor
  ? string
  : T extends NumberConstructor
    ? number
    : T extends BooleanConstructor
      ? boolean
      : T extends BigIntConstructor
        ? bigint
        : T extends readonly (infer Item)[]
          ? Mapped<Item>[]
          : T extends Class<infer Instance>
            ? Instance
            : T extends TargetOf<infer Result>
              ? Result
              : never;

export type EnumValue = string | number;
export type EnumLike = Readonly<Record<string, EnumValue>>;

export interface EnumOptions<Member> {
  /** Source values, each with the member that it stands for. */
  readonly table?: Readonly<Record<EnumValue, Member>> | ReadonlyMap<unknown, Member>;
  /** The source's enum. Members are paired by name. */
  readonly from?: EnumLike;
  /** The member for a value that matches no other. */
  readonly fallback?: Member;
}

/** What stands behind a `TargetOf`. */
export type BuiltInTarget =
  | { readonly kind: 'date-only' | 'json' }
  | ({ readonly kind: 'enum'; readonly members: EnumLike } & EnumOptions<EnumValue>)
  | { readonly kind: 'set' | 'map' | 'record'; readonly item: Target }
  | {
      readonly kind: 'union';
      readonly tag: string;
      readonly classes: Readonly<Record<string, Class>>;
      readonly fallback: Class | undefined;
    };

function builtIn<T>(target: BuiltInTarget): TargetOf<T> {
  return Object.freeze(target);
}

/** A calendar date as a `YYYY-MM-DD` string. */
export const DateOnly: TargetOf<string> = builtIn({ kind: 'date-only' });

/** Free-form plain data, deep-copied whole. A class instance inside it is an error. */
export const Json: TargetOf<JsonValue> = builtIn({ kind: 'json' });

/** For the library's own use: stands for no target, inside a list or a dictionary too. */
export const AnyScalar = Object.freeze({ kind: 'any scalar' }) as unknown as TargetOf<unknown>;

/** A target that a type or a schema gives, and that no user writes: any one of its members, with no tag. */
export class Either {
  constructor(readonly members: readonly unknown[]) {}
}

/** For `any` and `unknown`: `Json` under `classTransformer` or an inferred target, and else no target. */
export const Unspecified = Object.freeze({ kind: 'unspecified' }) as unknown as TargetOf<unknown>;

/** A member of an enum.
 * @example enumOf(Status, { table: { A: Status.Active }, fallback: Status.Unknown })
 */
export function enumOf<E extends EnumLike>(
  members: E,
  options: EnumOptions<E[keyof E]> = {},
): TargetOf<E[keyof E]> {
  return builtIn({ ...options, kind: 'enum', members });
}

/** A Set, from any iterable but a string. */
export function setOf<T extends Target>(item: T): TargetOf<Set<Mapped<T>>> {
  return builtIn({ kind: 'set', item });
}

/** A Map, from a Map or an object's fields. */
export function mapOf<T extends Target>(item: T): TargetOf<Map<string, Mapped<T>>> {
  return builtIn({ kind: 'map', item });
}

/** A plain dictionary, from a Map or an object's fields. */
export function recordOf<T extends Target>(item: T): TargetOf<Record<string, Mapped<T>>> {
  return builtIn({ kind: 'record', item });
}

/**
 * The class that the source's tag selects.
 * @example oneOf('kind', { car: CarDto, train: TrainDto })
 */
export function oneOf<
  Classes extends Readonly<Record<string, Class>>,
  Fallback extends Class = never,
>(
  tag: string,
  classes: Classes,
  fallback?: Fallback,
): TargetOf<Mapped<Classes[keyof Classes] | Fallback>> {
  return builtIn({ kind: 'union', tag, classes, fallback });
}
