import { asBuiltIn, isModelClass } from '../../core/door/declarations.js';
import { type Class, suggest } from '../../core/door/helpers.js';
import { DateOnly, Json, mapOf, recordOf, setOf, type Target } from '../../core/index.js';
import { textOf, type Value } from './file-values.js';
import type { SourceFile } from './source-file.js';

const BUILT_IN = { String, Number, Boolean, BigInt, Date, DateOnly, Json, Map };
const CONTAINERS = new Map<string, (item: Target) => Target>(
  Object.entries({ setOf, mapOf, recordOf }),
);
const SHAPES = 'Expected a type: a name, [Name], or one of setOf, mapOf and recordOf with a type.';

/** Resolves the types that a file names. It can reach only those that it was handed. */
export class TypeNames {
  readonly #types: Map<string, unknown>;

  constructor(
    private readonly file: SourceFile,
    types: Readonly<Record<string, Target>>,
  ) {
    const all = Object.entries({ ...BUILT_IN, ...types });
    this.#types = new Map(all.map(([name, type]) => [name.normalize('NFC'), type]));
  }

  target(value: Value): Target | undefined {
    if (value.kind === 'scalar') {
      const named = this.#named(value);
      return named === Map
        ? this.file.report(value.at, 'A Map needs its type. Write { mapOf: Json }.')
        : named;
    }
    if (value.kind === 'list' && value.items.length === 1) {
      const item = this.target(value.items[0]);
      return item && [item];
    }
    const [only, ...others] = value.kind === 'map' ? value.entries : [];
    const container = only && others.length === 0 && CONTAINERS.get(only[0]);
    if (!container) return this.file.report(value.at, SHAPES, 'invalid_target');
    const item = this.target(only[1].value);
    return item && container(item);
  }

  modelClass(value: Value): Class | undefined {
    return this.#only(value, this.#named(value), isModelClass, 'a class') as Class | undefined;
  }

  source(value: Value): Class | undefined {
    const isSource = (type: Target): boolean => typeof type === 'function';
    return this.#only(value, this.#named(value), isSource, 'a class') as Class | undefined;
  }

  converted(value: Value): Class | undefined {
    const fits = (type: Target): boolean => typeof type === 'function' || type === DateOnly;
    return this.#only(value, this.#named(value), fits, 'a class or DateOnly') as Class | undefined;
  }

  destination(value: Value): Target | undefined {
    const isDestination = (type: Target): boolean =>
      isModelClass(type) || ['map', 'record'].includes(asBuiltIn(type)?.kind ?? '');
    return this.#only(value, this.target(value), isDestination, 'a class, mapOf or recordOf');
  }

  #only(
    { at }: Value,
    type: Target | undefined,
    fits: (type: Target) => boolean,
    what: string,
  ): Target | undefined {
    if (type === undefined || fits(type)) return type;
    const message = `Expected ${what} here. Other types go in a field's \`type\`.`;
    return this.file.report(at, message, 'invalid_target');
  }

  #named(value: Value): Target | undefined {
    const name = textOf(this.file, value, "a type's name");
    if (name === undefined) return undefined;
    const type = this.#types.get(name);
    if (typeof type === 'function' || Array.isArray(type) || asBuiltIn(type)) return type as Target;
    if (!this.#types.has(name)) {
      const message = `There is no type '${name}'.${suggest(name, this.#types.keys())} A class must be listed in the option \`types\`.`;
      return this.file.report(value.at, message, 'unknown_name');
    }
    if (type === undefined) {
      const message = `'${name}' is undefined in \`types\`. A circular import has probably not finished loading it.`;
      return this.file.report(value.at, message, 'undefined_target');
    }
    const message = `'${name}' in \`types\` is not a class or a target. Pass an enum as enumOf(${name}).`;
    return this.file.report(value.at, message, 'invalid_target');
  }
}
