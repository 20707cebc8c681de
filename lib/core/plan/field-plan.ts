import type { CollectionStrategy, MappingSettings } from '../declarations/field-options.js';
import { pathsIn } from '../expression/expression.js';
import type { ClassTransformerOptions } from '../interop/class-transformer/transformer-options.js';
import type { ColumnForm, ForeignKey } from '../interop/orm/entity.js';
import type { Candidate } from '../policies/candidates.js';
import type { Search } from '../policies/policy-chain.js';
import type { ComputedSource, ValueFunction } from '../profile/declared-mapping.js';
import type { Class } from '../values/class.js';
import type { Path, Segment } from '../values/path.js';
import type { ObjectNode, ScopeEntry, ValueNode } from './nodes.js';

export interface MatchRead {
  readonly kind: 'match';
  readonly search: Search;
  /** Spellings that are tried, in order, before the source's keys are looked at. */
  readonly probes: readonly Candidate[];
  /** Keys that outrank every probe but the first. */
  readonly outranking: readonly string[];
  /** What the policies find among the known keys of the source's class. */
  readonly expected: readonly Candidate[];
}

/** Where a value is read. */
export type Read =
  | { readonly kind: 'paths'; readonly candidates: readonly Candidate[] }
  | MatchRead
  | ComputedSource
  /** The source is the DTO, and its method of the field's name gives the value. */
  | { readonly kind: 'method' }
  | {
      readonly kind: 'none';
      readonly reason:
        'getter' | 'ignored' | 'excluded' | 'not mapped back' | 'unmapped' | 'outer rule';
    };

/** What happens to a value that is missing or null. */
export interface Absence {
  /** Gives the value to use instead. It is tried first, and may itself give null or undefined. */
  readonly fallback: (() => unknown) | undefined;
  /** `clear`: undefined is written over the initial value, as `plainToInstance` does. */
  readonly onMissing: 'skip' | 'clear' | 'issue';
  /** `write`: unless the setting `mapNull` is off. */
  readonly onNull: 'write' | 'issue';
}

/** class-transformer's `since` and `until`. */
export interface VersionRange {
  readonly since?: number;
  readonly until?: number;
}

/** One `@Transform`. */
export interface Transform extends VersionRange {
  readonly call: (params: object) => unknown;
  readonly groups: readonly string[] | undefined;
  /** Its `obj` is the source that the DTO was built from, and not the DTO that is being read. */
  readonly takesFirstSource: boolean;
}

export interface TransformStep {
  readonly kind: 'transform';
  readonly transforms: readonly Transform[];
  readonly direction: 'toClass' | 'toPlain';
  readonly options: ClassTransformerOptions | undefined;
  /** What the value becomes before the first transform gets it. */
  readonly input: ValueNode | undefined;
  /** Without `@Expose`, class-transformer skips a key that the object does not have. */
  readonly onlyIfPresent: boolean;
}

/** What is done to a field's value besides handing it to its target. */
export type Step =
  /** Dotted rules fill the field, so a scalar that happens to have its name is not its source. */
  | { readonly kind: 'objects only' }
  | { readonly kind: 'convert'; readonly call: ValueFunction; readonly name: string | undefined }
  | { readonly kind: 'parse'; readonly call: ValueFunction }
  | TransformStep
  /** An update leaves the field alone while it holds one of these classes, or a list of them. */
  | { readonly kind: 'spare'; readonly classes: readonly Class[] }
  /** Each value of a list becomes an object that has it under this key. */
  | { readonly kind: 'wrap items'; readonly key: string }
  /** An instance takes the value as it is. Output still goes through the target. */
  | { readonly kind: 'reference' }
  | { readonly kind: 'null if empty' }
  /** What the target gives is put in the form that the destination's column takes. */
  | { readonly kind: 'column'; readonly form: ColumnForm };

/** A list that is matched by key. Unless `takesSentOrder`, the items that stay keep their order. */
export type KeyedCollection = Extract<CollectionStrategy, object> & {
  readonly takesSentOrder?: boolean;
};

/** An object or list on the way to a dotted destination. */
export interface Holder {
  readonly key: Segment;
  /** What to create when it is missing: a class, `Object`, `Map` or `Array`. */
  readonly type: Class;
  /** The fields that say which row it is. */
  readonly keyFields: readonly string[];
  readonly foreignKeys: readonly ForeignKey[];
  /** The `when` of the next field on the path. */
  readonly when: ValueFunction | undefined;
}

/** A nested source object whose fields count as the source's own. */
export interface Inclusion {
  readonly path: Path;
  readonly node: ObjectNode;
}

export interface FieldPlan {
  /** The destination path as text. */
  readonly name: string;
  /** The key outside: in plain output, in requests and in OpenAPI. */
  readonly key: string;
  readonly path: Path;
  readonly holders: readonly Holder[];

  /** The call must name one group of each list, and its version must lie in each range. */
  readonly groups: readonly (readonly string[])[];
  readonly versions: readonly VersionRange[];
  /** Groups and versions hide the field from output, but an instance still gets it. */
  readonly hidesOnlyOutput: boolean;
  readonly when: readonly ValueFunction[];
  /** Whether responses and plain output hold it. */
  readonly sent: boolean;

  readonly read: Read;
  /** Where to look, in order, when the read finds nothing. */
  readonly inclusions: readonly Inclusion[];
  /** How a request writes the value as text. */
  readonly sentAs: 'json' | 'commas' | undefined;
  readonly steps: readonly Step[];
  /** For a new object, and for an update. */
  readonly absence: Absence;
  readonly absenceInUpdate: Absence;
  /** For a dotted rule: what its last field declares. It holds only where that field's object exists. */
  readonly absenceInHolder: Absence | undefined;
  readonly value: ValueNode;
  /** For a value that is kept by reference: the rules about its inside, which apply when it is sent. */
  readonly laterScope: readonly ScopeEntry[];
  readonly settings: MappingSettings | undefined;
  readonly collection: CollectionStrategy | undefined;
  /** How many of its output transforms the value has been through once this plan has run. */
  readonly transformsDone: number;

  /** `values`: only `construct` gets it. */
  readonly write: 'assign' | 'setter' | 'method' | 'values' | 'none';
  /** The function for `write: 'method'`. */
  readonly set: ((destination: unknown, value: unknown) => unknown) | undefined;
  readonly hasInitialValue: boolean;
  /** GraphQL or a serializer reads it by its name, so to hide it is to clear it. */
  readonly isReadByName: boolean;
  /** The rule was derived from the reverse mapping. */
  readonly inverted: boolean;
  /** The source paths that its functions read, where they say. */
  readonly needs: readonly string[] | undefined;
  /** Those of them whose absence from a source gets a warning. A `when` is false without its own. */
  readonly watchedNeeds: readonly Path[];
}

export function hasStep({ steps }: FieldPlan, ...kinds: Step['kind'][]): boolean {
  return steps.some(({ kind }) => kinds.includes(kind));
}

/** The paths that a field is known to read, best first. */
export function candidatesOf(read: Read): readonly Candidate[] {
  if (read.kind === 'paths') return read.candidates;
  if (read.kind !== 'match') return [];
  return read.expected.length > 0 ? read.expected : read.probes.slice(0, 1);
}

/** The paths that a read is known to touch, those of an expression included. */
export function pathsOf(read: Read): Path[] {
  return read.kind === 'expression'
    ? pathsIn(read.expression)
    : candidatesOf(read).map(({ path }) => path);
}

export function isInGroups(field: FieldPlan, groups: readonly string[]): boolean {
  return field.groups.every((anyOf) => anyOf.some((group) => groups.includes(group)));
}

/** With no version, every range holds. A bound of 0 is no bound, as in class-transformer. */
export function isInRange({ since, until }: VersionRange, version: number | undefined): boolean {
  return version === undefined || ((!since || version >= since) && (!until || version < until));
}

/** Whether a call's groups and version let the field through. */
export function isVisible(
  field: FieldPlan,
  { groups = [], version }: { readonly groups?: readonly string[]; readonly version?: number },
): boolean {
  return isInGroups(field, groups) && field.versions.every((range) => isInRange(range, version));
}

/** Whether some calls or some sources leave the field out. */
export function isConditional({ groups, versions, when }: FieldPlan): boolean {
  return groups.length + versions.length + when.length > 0;
}
