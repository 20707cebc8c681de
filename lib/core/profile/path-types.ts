// A path is checked step by step against the type, never by listing all paths, so entities that
// refer to each other cost nothing extra.

type Atom = string | number | boolean | bigint | Date | Function;
type Present<T> = NonNullable<Awaited<T>>;
type IsOpen<T> = unknown extends T
  ? true
  : [keyof Present<T>] extends [never]
    ? true
    : Present<T> extends ReadonlyMap<unknown, unknown>
      ? true
      : false;
type Element<T> = T extends Atom ? never : T extends Iterable<infer Item> ? Item : never;
type DataKeys<T> = T extends Atom
  ? never
  : T extends readonly unknown[]
    ? 'length'
    : {
        [K in keyof T & string]-?: 0 extends 1 & T[K]
          ? K
          : NonNullable<T[K]> extends Function
            ? never
            : K;
      }[keyof T & string];

/** With `Lists`, a name may also belong to a list's elements, as in `ignore('lines.price')`. A source's list also has a `length`. */
type Holder<T, Lists> = Lists extends true | 'source'
  ? T extends readonly (infer Item)[] | ReadonlySet<infer Item>
    ? Present<Item>
    : T
  : T;

type Field<T, Key> = T extends unknown ? (Key extends keyof T ? T[Key] : never) : never;

type Split<P extends string> = P extends ''
  ? []
  : P extends `${infer Head}.${infer Rest}`
    ? [...Split<Head>, ...(Rest extends '' ? [''] : Split<Rest>)]
    : P extends `${infer Head}[${number}]${infer Rest}`
      ? [...Split<Head>, number, ...Split<Rest>]
      : [P];

interface Found<T> {
  value: T;
}

/** The value at the end of the steps, or the paths that would have been right at the first wrong one. */
type Walk<T, Steps, Lists, Done extends string = ''> = Steps extends [infer Step, ...infer Rest]
  ? true extends IsOpen<T>
    ? Found<unknown>
    : [Step, Lists, Present<T>] extends ['length', 'source', readonly unknown[]]
      ? Walk<number, Rest, Lists, `${Done}.length`>
      : Step extends string
        ? Step extends DataKeys<Holder<Present<T>, Lists>>
          ? Walk<
              Field<Holder<Present<T>, Lists>, Step>,
              Rest,
              Lists,
              Done extends '' ? Step : `${Done}.${Step}`
            >
          : Choices<Holder<Present<T>, Lists>, Done>
        : [Element<Present<T>>] extends [never]
          ? Done
          : Walk<Element<Present<T>>, Rest, Lists, `${Done}[0]`>
  : Found<T>;

type Choices<T, Done extends string> = [DataKeys<T>] extends [never]
  ? Done
  : Done extends ''
    ? DataKeys<T>
    : `${Done}.${DataKeys<T>}`;

/** `P` if it is a path of `T`; otherwise the paths to choose from, which the compiler then lists. */
export type PathOf<T, P extends string, Lists = false> = string extends P
  ? P
  : P extends '.'
    ? P
    : Walk<T, Split<P>, Lists> extends infer Result
      ? [Result] extends [Found<unknown>]
        ? P
        : Extract<Result, string>
      : never;

export type ValueAt<T, P extends string> = string extends P
  ? unknown
  : Walk<T, Split<P>, false> extends Found<infer Value>
    ? Value
    : unknown;

type Convertible<T> = T extends Date
  ? Date | string | number
  : T extends Atom | null | undefined
    ? T
    : T extends readonly (infer Item)[] | ReadonlySet<infer Item>
      ? Iterable<Mappable<Item>> & object
      : object;

/** What a rule may give for a field of type `T`. Any object will do for one: its target maps it. */
export type Mappable<T> = unknown extends T ? unknown : Convertible<T> | null | undefined;
