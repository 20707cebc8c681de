import type { FieldOptions, MappingContext } from '../declarations/field-options.js';
import type { Expression } from '../expression/expression.js';
import type { UserFunction } from '../expression/functions.js';
import type { MappingIssue } from '../issues/issue.js';
import { type Class, nameOf } from '../values/class.js';
import type { Path } from '../values/path.js';
import type { MappingOptions } from './profile.js';
import type { BatchRule } from './rule-sources.js';

export type ValueFunction = (value: unknown, context: MappingContext) => unknown;

export type ComputedSource =
  | { readonly kind: 'function'; readonly compute: ValueFunction }
  | { readonly kind: 'expression'; readonly text: string; readonly expression: Expression }
  | { readonly kind: 'batch'; readonly batch: BatchRule };

export type RuleSource = { readonly kind: 'path'; readonly path: Path } | ComputedSource;

export interface FieldRule {
  readonly path: Path;
  /** Undefined for a rule that only gives options. */
  readonly source: RuleSource | undefined;
  readonly options: FieldOptions;
}

export interface Hook {
  readonly call: (...args: unknown[]) => unknown;
  /** The source paths that it reads, or undefined when it takes the source and does not say. */
  readonly needs: readonly string[] | undefined;
}

export interface Subtype {
  readonly source: Class;
  readonly destination: Class;
}

/** The `file:line:column` that names a destination path, or the mapping itself for `''`. */
export type Locator = (field: string) => string | undefined;

/** What a mapping says besides its field rules. */
export interface Clauses {
  ignored: Path[];
  readonly hidden: Path[];
  readonly subtypes: Subtype[];
  readonly before: Hook[];
  readonly after: Hook[];
  construct: Hook | undefined;
  create: Hook | undefined;
  /** Source paths of the objects that `include` names. */
  readonly included: Path[];
  /** Converters for this mapping's fields alone, the nearest first. */
  readonly converters: TypeConverter[];
}

export function noClauses(): Clauses {
  return {
    ignored: [],
    hidden: [],
    subtypes: [],
    before: [],
    after: [],
    construct: undefined,
    create: undefined,
    included: [],
    converters: [],
  };
}

/** One `from().to()`, as it was written. */
export interface DeclaredMapping extends Clauses {
  readonly source: Class | undefined;
  /** `Map` or `Object` for a dictionary. */
  readonly destination: Class;
  readonly options: MappingOptions;
  readonly rules: FieldRule[];
  /** Converters of this mapping that are given by name. The registry adds them to `converters`. */
  readonly converterNames: ConverterName[];
  /** Only for a mapping from a file. */
  locate?: Locator;
}

export interface TypeConverter {
  readonly from: Class<unknown>;
  readonly to: unknown;
  readonly convert: ValueFunction;
}

export interface ConverterName extends Omit<TypeConverter, 'convert'> {
  readonly name: string;
}

export interface NamedConverter {
  readonly name: string;
  readonly forward: ValueFunction;
  readonly back: ValueFunction | undefined;
}

/** All that some profiles declared. */
export interface Declarations {
  readonly mappings: DeclaredMapping[];
  readonly typeConverters: TypeConverter[];
  readonly namedConverters: NamedConverter[];
  readonly functions: { readonly name: string; readonly evaluate: UserFunction }[];
  readonly faults: MappingIssue[];
}

export function emptyDeclarations(): Declarations {
  return { mappings: [], typeConverters: [], namedConverters: [], functions: [], faults: [] };
}

export function describePair({ source, destination, options }: DeclaredMapping): string {
  const named = options.mapId === undefined ? '' : ` (mapId '${options.mapId}')`;
  return `${source === undefined ? 'a plain object' : nameOf(source)} to ${nameOf(destination)}${named}`;
}
