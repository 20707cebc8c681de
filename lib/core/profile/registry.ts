import { BUILT_IN_FUNCTIONS, type UserFunction } from '../expression/functions.js';
import type { MappingIssue } from '../issues/issue.js';
import { type Class, nameOf } from '../values/class.js';
import { NONE } from '../values/kinds.js';
import { remember } from '../values/memo.js';
import {
  type Declarations,
  type DeclaredMapping,
  describePair,
  type NamedConverter,
  type TypeConverter,
} from './declared-mapping.js';

/** Declarations, indexed. It never changes: registering more makes a new one. */
export class Registry {
  readonly mappings: DeclaredMapping[] = [];
  readonly converters = new Map<string, NamedConverter>();
  /** Keyed in lower case. */
  readonly functions = new Map<string, UserFunction>();
  readonly faults: MappingIssue[] = [];
  readonly #byDestination = new Map<Class, DeclaredMapping[]>();
  readonly #convertersByTarget = new Map<unknown, TypeConverter[]>();

  constructor(readonly declarations: readonly Declarations[]) {
    for (const declared of declarations) {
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
        if (this.functions.has(key) || BUILT_IN_FUNCTIONS.has(key)) {
          this.#duplicate(name, 'Another function has this name, in some case. Rename it.');
        }
        this.functions.set(key, evaluate);
      }
    }
  }

  mappingsTo(destination: Class): readonly DeclaredMapping[] {
    return this.#byDestination.get(destination) ?? NONE;
  }

  convertersTo(target: unknown): readonly TypeConverter[] {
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
    this.mappings.push(mapping);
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
