import { BUILT_IN_FUNCTIONS, type UserFunction } from '../expression/functions.js';
import type { MappingIssue } from '../issues/issue.js';
import { suggest } from '../issues/suggest.js';
import { type Class, nameOf } from '../values/class.js';
import { isObject, NONE } from '../values/kinds.js';
import { remember } from '../values/memo.js';
import {
  type Declarations,
  type DeclaredMapping,
  describePair,
  type NamedConverter,
  type TypeConverter,
} from './declared-mapping.js';

/** Declarations, indexed. */
export class Registry {
  readonly mappings: DeclaredMapping[] = [];
  readonly converters = new Map<string, NamedConverter>();
  /** Keyed in lower case. */
  readonly functions = new Map<string, UserFunction>();
  readonly faults: MappingIssue[] = [];
  readonly #byDestination = new Map<Class, DeclaredMapping[]>();
  readonly #bySource = new Map<Class | undefined, DeclaredMapping[]>();
  readonly #convertersByTarget = new Map<unknown, TypeConverter[]>();

  /** The classes and targets that plans were made from. */
  readonly #askedAsDestination = new WeakSet<Class>();
  readonly #askedAsSource = new WeakSet<Class>();
  readonly #askedForConverters = new WeakSet<object>();
  readonly declarations: Declarations[] = [];

  constructor(declarations: readonly Declarations[]) {
    this.add(...declarations);
  }

  add(...declarations: Declarations[]): void {
    for (const declared of declarations) this.#index(declared);
    for (const { mappings } of declarations)
      for (const mapping of mappings) this.#findConverters(mapping);
  }

  #index(declared: Declarations): void {
    this.declarations.push(declared);
    this.faults.push(...declared.faults);
    for (const mapping of declared.mappings) this.#addMapping(mapping);
    for (const converter of declared.typeConverters) this.#addTypeConverter(converter);
    for (const converter of declared.namedConverters) {
      if (this.converters.has(converter.name))
        this.#duplicate(converter.name, 'Two converters have this name. Rename one.');
      this.converters.set(converter.name, converter);
    }
    for (const { name, evaluate } of declared.functions) {
      const key = name.toLowerCase();
      if (this.functions.has(key) || BUILT_IN_FUNCTIONS.has(key))
        this.#duplicate(name, 'Another function has this name, in some case. Rename it.');
      this.functions.set(key, evaluate);
    }
  }

  removeLast(): void {
    const kept = this.declarations.splice(0).slice(0, -1);
    this.mappings.length = this.faults.length = 0;
    for (const index of [
      this.converters,
      this.functions,
      this.#byDestination,
      this.#bySource,
      this.#convertersByTarget,
    ])
      index.clear();
    this.add(...kept);
  }

  /** Whether these declarations would have changed an answer that was given. Names are not tracked, so any counts. */
  wasAskedAbout({ mappings, typeConverters, namedConverters, functions }: Declarations): boolean {
    return (
      namedConverters.length + functions.length > 0 ||
      mappings.some(
        ({ source, destination }) =>
          this.#askedAsDestination.has(destination) || (source && this.#askedAsSource.has(source)),
      ) ||
      typeConverters.some(({ to }) => this.#askedForConverters.has(to as object))
    );
  }

  mappingsTo(destination: Class): readonly DeclaredMapping[] {
    this.#askedAsDestination.add(destination);
    return this.#byDestination.get(destination) ?? NONE;
  }

  mappingsFrom(source: Class): readonly DeclaredMapping[] {
    this.#askedAsSource.add(source);
    return this.#bySource.get(source) ?? NONE;
  }

  convertersTo(target: unknown): readonly TypeConverter[] {
    if (typeof target === 'function' || isObject(target)) this.#askedForConverters.add(target);
    return this.#convertersByTarget.get(target) ?? NONE;
  }

  #addMapping(mapping: DeclaredMapping): void {
    const siblings = remember(this.#byDestination, mapping.destination, () => []);
    const twin = siblings.find(
      ({ source, options }) => source === mapping.source && options.mapId === mapping.options.mapId,
    );
    if (twin !== undefined) {
      const message = `The mapping from ${describePair(mapping)} is declared twice. Remove one, or give each a \`mapId\`.`;
      return this.#duplicate(
        (mapping.locate ?? twin.locate)?.('') ?? nameOf(mapping.destination),
        message,
      );
    }
    siblings.push(mapping);
    remember(this.#bySource, mapping.source, () => []).push(mapping);
    this.mappings.push(mapping);
  }

  #findConverters({ converterNames, converters, destination, locate }: DeclaredMapping): void {
    for (const { from, to, name } of converterNames) {
      const convert = this.converters.get(name)?.forward;
      if (convert === undefined) {
        const message = `There is no converter '${name}'. Declare it with maps.converter().${suggest(name, this.converters.keys())}`;
        const path = locate?.('') ?? nameOf(destination);
        this.faults.push({ path, code: 'unknown_name', message });
      } else if (!converters.some((other) => other.from === from && other.to === to))
        converters.push({ from, to, convert });
    }
  }

  #addTypeConverter(converter: TypeConverter): void {
    const siblings = remember(this.#convertersByTarget, converter.to, () => []);
    if (siblings.some(({ from }) => from === converter.from)) {
      this.#duplicate(
        converter.from.name,
        'Two converters take this type to the same target. Remove one.',
      );
    }
    siblings.push(converter);
  }

  #duplicate(path: string, message: string): void {
    this.faults.push({ path, code: 'duplicate', message });
  }
}
