import type {
  Callback,
  FieldOptions,
  MappingContext,
  MappingSettings,
} from '../declarations/field-options.js';
import type { Mapped, TargetOf } from '../declarations/targets.js';
import type { Class } from '../values/class.js';
import type { Mappable, PathOf, ValueAt } from './path-types.js';
import type { BatchRule, ExpressionRule } from './rule-sources.js';

/** Declares mappings. In a Nest app it is an ordinary singleton provider. */
export interface MapperProfile {
  /** Declares the mappings and converters. It is called once, before anything is mapped. */
  configure(maps: MappingBuilder): void;
}

/** Options for one mapping, in `maps.from(A).to(B, options)`. */
export interface MappingOptions extends MappingSettings {
  /** Names one of several mappings for a pair. */
  readonly mapId?: string;
  /** With `false`, only rules and aliases are mapped. */
  readonly implicit?: boolean;
  /** The mapping's rules and aliases are not used for the reverse mapping. */
  readonly oneWay?: boolean;
  /** The search for a value goes on past aliases and nulls. */
  readonly fallThrough?: boolean;
}

export interface HookOptions {
  /** The source paths that the hook reads, for projection. */
  readonly needs?: readonly string[];
}

/** What a profile is given to declare mappings, converters and expression functions. */
export interface MappingBuilder {
  /**
   * Starts a mapping. For plain objects, such as Prisma rows, write `from<Type>()`.
   * @example maps.from(Order).to(OrderDto).field('reference', 'ref');
   */
  from(source: MapConstructor): MappingSource<Map<string, unknown>>;
  from<Source>(source?: Class<Source>): MappingSource<Source>;

  /** A converter that fields name in `convert`. With `back` it works in both directions. */
  converter(
    name: string,
    forward: Callback<[value: unknown, context: MappingContext], unknown>,
    back?: Callback<[value: unknown, context: MappingContext], unknown>,
  ): this;
  /** Converts every value of one type that goes to a field of the other. */
  converter<From extends Class<unknown>, To extends Class<unknown> | TargetOf<string>>(
    from: From,
    to: To,
    convert: (
      value: Mapped<From>,
      context: MappingContext,
    ) => Awaitable<Mapped<To> | null | undefined>,
  ): this;

  /** A function for expressions. */
  function(name: string, evaluate: Callback<unknown[], unknown>): this;
}

export interface MappingSource<Source> {
  /** Names the class to map to, and gives its rules. */
  to<Destination>(
    destination: Class<Destination>,
    options?: MappingOptions,
  ): MappingRules<Source, Destination>;
  /** Maps to `mapOf(T)` or `recordOf(T)`. */
  to<Dictionary>(
    destination: TargetOf<Dictionary>,
    options?: MappingOptions,
  ): MappingRules<Source, Record<string, unknown>>;
}

type Awaitable<T> = T | PromiseLike<T>;

type Computed<Source, Value> =
  | ((source: Source, context: MappingContext) => Awaitable<Value>)
  | BatchRule<Source, Value>
  | ExpressionRule;

// The compiler prints these names in its errors, each with the paths that would have been right.
type FieldOfTheDestination<Paths> = Paths | readonly Paths[];
type SourcePathOrFunction<Paths, Source, Value> =
  Paths | Computed<Source, NoInfer<Mappable<Value>>>;
type SourcePathOrRule<Paths, Source, Destination, Value> =
  | SourcePathOrFunction<Paths, Source, Value>
  | (FieldOptions<Source, Destination, NoInfer<Value>> & { kind?: never });

/** The rules of one mapping. Each method gives the rules back, so that calls can be chained. */
export interface MappingRules<Source, Destination> {
  /**
   * Fills a field from a source path, a function, `expr()` or `batch()`, or gives options to a field
   * that is matched by name.
   * @example .field('city', 'customer.address.city')
   * @example .field('total', (order) => this.prices.format(order))
   * @example .field('email', { groups: ['staff'] })
   */
  field<P extends string, From extends string>(
    destination: FieldOfTheDestination<PathOf<Destination, P, 'source'>>,
    source: SourcePathOrRule<
      PathOf<Source, From, 'source'>,
      Source,
      Destination,
      ValueAt<Destination, P>
    >,
  ): this;
  /** Fills a field from a source, with options. */
  field<P extends string, From extends string>(
    destination: FieldOfTheDestination<PathOf<Destination, P>>,
    source: SourcePathOrFunction<PathOf<Source, From, 'source'>, Source, ValueAt<Destination, P>>,
    options: FieldOptions<Source, Destination, ValueAt<Destination, P>> | undefined,
  ): this;
  /** With `convert`, a function may give a value of any type. */
  field<P extends string>(
    destination: FieldOfTheDestination<PathOf<Destination, P>>,
    source: Computed<Source, unknown>,
    options: FieldOptions<Source, Destination, ValueAt<Destination, P>> & { convert: {} },
  ): this;
  /** With `set`, the field need not be public. */
  field<Value, From extends string>(
    destination: string,
    source: PathOf<Source, From, 'source'> | Computed<Source, Value>,
    options: FieldOptions<Source, Destination, Value> & { set: {} },
  ): this;
  // With four forms that take three arguments, the compiler reports only the last. So the usual one is repeated.
  /** Fills a field from a source, with options. */
  field<P extends string, From extends string>(
    destination: FieldOfTheDestination<PathOf<Destination, P>>,
    source: SourcePathOrFunction<PathOf<Source, From, 'source'>, Source, ValueAt<Destination, P>>,
    options: FieldOptions<Source, Destination, ValueAt<Destination, P>> | undefined,
  ): this;

  /** Destination paths that are neither mapped nor sent. */
  ignore<const Paths extends readonly string[]>(
    ...paths: { [I in keyof Paths]: PathOf<Destination, Paths[I], true> }
  ): this;

  /** Source paths that are never matched by name, in any spelling. */
  ignoreSource<const Paths extends readonly string[]>(
    ...paths: { [I in keyof Paths]: PathOf<Source, Paths[I], true> }
  ): this;

  /** Maps a source of this subclass to that class instead. */
  subtype(source: Class<Source>, destination: Class<Destination>): this;

  /** Builds the finished object from the mapped values. Nothing is assigned afterwards. */
  construct(
    build: (values: Destination, source: Source, context: MappingContext) => Awaitable<Destination>,
    options?: HookOptions,
  ): this;

  /**
   * Makes the object, which is then filled as usual.
   * @example .create((order) => new OrderDto(order.id))
   */
  create(
    make: (source: Source, context: MappingContext) => Destination,
    options?: HookOptions,
  ): this;

  /**
   * Counts the fields of nested source objects as the source's own, after them.
   * @example .include('item')
   */
  include<const Paths extends readonly string[]>(
    ...paths: { [I in keyof Paths]: PathOf<Source, Paths[I]> }
  ): this;

  /**
   * Converts values of one type that go to a field of the other, in this mapping only. It takes
   * a function, or the name of a converter, whose forward function it then uses.
   * @example .converter(Date, String, (date) => date.toUTCString())
   */
  converter<From extends Class<unknown>, To extends Class<unknown> | TargetOf<string>>(
    from: From,
    to: To,
    convert:
      | string
      | ((
          value: Mapped<From>,
          context: MappingContext,
        ) => Awaitable<Mapped<To> | null | undefined>),
  ): this;

  /** Runs before the fields of each object are mapped. */
  before(hook: (source: Source, context: MappingContext) => unknown, options?: HookOptions): this;

  /** Runs on each finished object. A response still sends only what the destination declares. */
  after(
    hook: (destination: Destination, source: Source, context: MappingContext) => unknown,
    options?: HookOptions,
  ): this;
}
