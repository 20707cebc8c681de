import type {
  Callback,
  FieldOptions,
  MappingContext,
  MappingSettings,
} from '../fields/field-options.js';
import type { Mapped, TargetOf } from '../fields/targets.js';
import type { Class } from '../values/class.js';
import type { Mappable, PathOf, ValueAt } from './path-types.js';
import type { BatchRule, ExpressionRule } from './rule-sources.js';

/** Declares mappings. In a Nest app it is an ordinary singleton provider. */
export interface MapperProfile {
  configure(maps: MappingBuilder): void;
}

export interface MappingOptions extends MappingSettings {
  /** Names one of several mappings for a pair. */
  readonly mapId?: string;
  /** With `false`, only rules and aliases are mapped. */
  readonly implicit?: boolean;
  /** No rule or alias is inverted for the opposite direction. */
  readonly oneWay?: boolean;
  /** The search for a value goes on past aliases and nulls. */
  readonly fallThrough?: boolean;
}

export interface HookOptions {
  /** The source paths that the hook reads, for projection. */
  readonly needs?: readonly string[];
}

export interface MappingBuilder {
  /**
   * Starts a mapping. Leave the class out for a source that has only a type.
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
  to<Destination>(
    destination: Class<Destination>,
    options?: MappingOptions,
  ): MappingRules<Source, Destination>;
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

type OneOrMore<T> = T | readonly T[];

export interface MappingRules<Source, Destination> {
  /**
   * Fills a field from a source path, a function, `expr()` or `batch()`.
   * @example .field('city', 'customer.address.city')
   * @example .field('total', (order) => this.prices.format(order))
   */
  field<P extends string, From extends string>(
    destination: OneOrMore<PathOf<Destination, P>>,
    source: PathOf<Source, From> | Computed<Source, NoInfer<Mappable<ValueAt<Destination, P>>>>,
    options?: FieldOptions<Source, Destination, ValueAt<Destination, P>>,
  ): this;
  /** Options for a field that the policies find. */
  field<P extends string>(
    destination: OneOrMore<PathOf<Destination, P, true>>,
    options: FieldOptions<Source, Destination, ValueAt<Destination, P>> & { kind?: never },
  ): this;
  /** With `convert`, a function may give a value of any type. */
  field<P extends string>(
    destination: OneOrMore<PathOf<Destination, P>>,
    source: Computed<Source, unknown>,
    options: FieldOptions<Source, Destination, ValueAt<Destination, P>> & { convert: {} },
  ): this;
  /** With `set`, the field need not be public. */
  field<Value, From extends string>(
    destination: string,
    source: PathOf<Source, From> | Computed<Source, Value>,
    options: FieldOptions<Source, Destination, Value> & { set: {} },
  ): this;

  /** Destination paths that are neither mapped nor sent. */
  ignore<const Paths extends readonly string[]>(
    ...paths: { [I in keyof Paths]: PathOf<Destination, Paths[I], true> }
  ): this;

  /** Source paths that the policies never offer. */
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

  before(hook: (source: Source, context: MappingContext) => unknown, options?: HookOptions): this;

  after(
    hook: (destination: Destination, source: Source, context: MappingContext) => unknown,
    options?: HookOptions,
  ): this;
}
