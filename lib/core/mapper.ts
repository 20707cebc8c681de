import type { Mapped, Target } from './declarations/targets.js';
import { CALLS, start } from './engine/call.js';
import { Engine } from './engine/engine.js';
import { explain, type Explanation } from './inspect/explain.js';
import type { MappingIssue } from './issues/issue.js';
import type { MapIntoOptions, MapOptions, MapperOptions } from './options.js';
import { type ProfileEntry, recordProfiles } from './profile/record-profiles.js';
import { Run } from './runtime/run.js';
import type { Class } from './values/class.js';

/** A null or undefined source gives the same back. */
type OrNil<Source> = 0 extends 1 & Source ? never : Extract<Source, null | undefined>;

type DataKey<T> = { [K in keyof T]-?: T[K] extends Function ? never : K }[keyof T];

/** A mapped value as `toPlain` gives it. */
export type Plain<T> = unknown extends T
  ? T
  : T extends Date | bigint | ArrayBufferView | ArrayBuffer
    ? string
    : T extends ReadonlyMap<unknown, infer Item>
      ? Record<string, Plain<Item>>
      : T extends readonly (infer Item)[] | ReadonlySet<infer Item>
        ? Plain<Item>[]
        : T extends object
          ? { [K in keyof T as K extends DataKey<T> ? K : never]: Plain<T[K]> }
          : T;

/** What `safeMap()` gives. Test `ok`, then read `value` or `issues`. */
export type SafeResult<T> =
  | { readonly ok: true; readonly value: T }
  | {
      readonly ok: false;
      readonly issues: readonly MappingIssue[];
      readonly partial: Partial<T> | undefined;
    };

/** @internal Registering a profile may swap the engine for a new one. */
export interface EngineHolder {
  engine: Engine;
}

/** Maps values. In a Nest app, inject `MapperService`; elsewhere, call `createMapper`. */
export class Mapper {
  /** @internal */
  constructor(private readonly holder: EngineHolder) {}

  /** @internal How the integrations reach the plans. */
  get engine(): Engine {
    return this.holder.engine;
  }

  /**
   * Maps a value to instances.
   * @example mapper.map(order, OrderDto, { groups: ['staff'] })
   * @throws MappingError
   */
  map<T extends Target, Source>(
    source: Source,
    target: T,
    options?: MapOptions,
  ): Mapped<T> | OrNil<Source> {
    const isSingle = options === undefined && typeof target === 'function';
    return (
      isSingle
        ? this.engine.singleMaps.for(target)(source)
        : this.engine.call(CALLS.map, source, target, options)
    ) as Mapped<T>;
  }

  /** The same as `map(sources, [target])`. */
  mapArray<T extends Target, Sources extends Iterable<unknown> | null | undefined>(
    sources: Sources,
    target: T,
    options?: MapOptions,
  ): Mapped<T>[] | OrNil<Sources> {
    return this.engine.call(CALLS.map, sources, [target], options) as Mapped<T>[];
  }

  /**
   * Like `map`, but awaits rules, batches and promised source fields.
   * @example await mapper.mapAsync(orders, [OrderDto])
   */
  async mapAsync<T extends Target, Source>(
    source: Source,
    target: T,
    options?: MapOptions,
  ): Promise<Mapped<T> | OrNil<Awaited<Source>>> {
    return this.engine.call(CALLS.mapAsync, source, target, options) as Mapped<T>;
  }

  /**
   * Maps a value to data that is ready for JSON.
   * @example JSON.stringify(mapper.toPlain(order, OrderDto))
   */
  toPlain<T extends Target, Source>(
    source: Source,
    target: T,
    options?: MapOptions,
  ): Plain<Mapped<T>> | OrNil<Source> {
    const isSingle = options === undefined && typeof target === 'function';
    return (
      isSingle
        ? this.engine.singlePlains.for(target)(source)
        : this.engine.call(CALLS.toPlain, source, target, options)
    ) as Plain<Mapped<T>>;
  }

  /**
   * Gives the same string as `JSON.stringify(toPlain(...))`, written straight from the source.
   * @example await cache.set(key, mapper.toJson(order, OrderDto))
   * @throws MappingError
   */
  toJson<Source>(
    source: Source,
    target: Target,
    options?: MapOptions,
  ): string | Extract<OrNil<Source>, undefined> {
    return this.engine.call(CALLS.toJson, source, target, options) as string;
  }

  /**
   * Like `map`, but gives the first 100 issues and what could be mapped, instead of throwing.
   * @example const result = mapper.safeMap(row, PersonDto); if (!result.ok) log(result.issues);
   */
  safeMap<T extends Target, Source>(
    source: Source,
    target: T,
    options?: MapOptions,
  ): SafeResult<Mapped<T> | OrNil<Source>> {
    const { targets, limits } = this.engine;
    const run = new Run(limits, CALLS.map);
    const value = start(targets, run, CALLS.map, source, target, options) as Mapped<T>;
    return run.issueCount === 0
      ? { ok: true, value }
      : { ok: false, issues: run.issues(), partial: value as never };
  }

  /**
   * Updates an object in place: undefined leaves a field alone, null clears it. After an error, nothing has changed.
   * @example mapper.mapInto(body, order, { from: UpdateOrderDto })
   */
  mapInto<Existing extends object>(
    source: unknown,
    existing: Existing,
    options?: MapIntoOptions,
  ): Existing {
    const { engine } = this;
    const outcome = engine.flatUpdates.attempt(source, existing, options);
    if (outcome !== true) engine.update(source, existing, options, outcome);
    return existing;
  }

  /**
   * Adds mappings while running. If the profile has an error, none of it is added.
   * @throws MapperConfigError
   */
  register(profile: ProfileEntry): void {
    const declarations = recordProfiles([profile]);
    const { engine } = this;
    const next = engine.extendedBy(declarations);
    try {
      next.check(declarations.mappings);
    } catch (error) {
      this.holder.engine = engine.withoutTheLast();
      throw error;
    }
    this.holder.engine = next;
  }

  /**
   * Tells what a mapping does with each field.
   * @example console.log(mapper.explain(Order, OrderDto).toString())
   */
  explain(source: Class, target: Target, options?: Pick<MapOptions, 'mapId'>): Explanation {
    return explain(this.engine, source, target as Class, options?.mapId);
  }
}

/** Options for `createMapper()`. */
export interface CreateMapperOptions extends MapperOptions {
  /** Profile objects, or functions such as `(maps) => { maps.from(A).to(B); }`. */
  readonly profiles?: readonly ProfileEntry[];
}

/**
 * Makes a mapper that needs no Nest, and checks its profiles.
 * @example const mapper = createMapper({ profiles: [new OrderProfile(prices)] });
 * @throws MapperConfigError
 */
export function createMapper({ profiles = [], ...options }: CreateMapperOptions = {}): Mapper {
  const engine = Engine.create(options, {
    warn: (line) => console.warn(`[nestjs-mapto] ${line}`),
    trace: (line) => console.debug(`[nestjs-mapto] ${line}`),
  }).with(recordProfiles(profiles));
  engine.check(engine.registry.mappings);
  return new Mapper({ engine });
}
