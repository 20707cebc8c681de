import type { EnumRules } from '../convert/enums.js';
import type { Settings } from '../convert/settings.js';
import { pathsIn } from '../expression/expression.js';
import type { FieldOptions, MappingSettings } from '../fields/field-options.js';
import type { ScalarType } from '../fields/target-kinds.js';
import type { MappingIssue } from '../issues/issue.js';
import type { Candidate } from '../policies/candidates.js';
import type { Search } from '../policies/policy-chain.js';
import type {
  ComputedSource,
  Hook,
  TypeConverter,
  ValueFunction,
} from '../profile/declared-mapping.js';
import type { Class } from '../values/class.js';
import type { Path, Segment } from '../values/path.js';

/** Why an object is being mapped, where that changes which rules and types count. */
export type Intent =
  | 'map'
  /** To plain output: `toPlain`, and a route's JSON. */
  | 'send'
  /** To a response that is made of instances. */
  | 'respond'
  /** Into an object that exists. */
  | 'update'
  /** From a DTO back to an entity. */
  | 'back'
  /** A client's data into a DTO, by exact names. */
  | 'request'
  /** The same, for a DTO that then goes on to an entity. */
  | 'request-for-entity';

/** What an outer mapping says about a field further down. */
export interface ScopeEntry {
  readonly path: Path;
  /** `skip`: the outer mapping writes it. `hide`: the policies must not offer it. */
  readonly effect: 'ignore' | 'skip' | 'hide' | FieldOptions;
  /** The path is one of the source's: a hidden one, or one with options from the opposite direction. */
  readonly ofSource?: true;
}

/** An object's target. Its plan follows from this and the class of each source. */
export interface ObjectNode {
  readonly kind: 'object';
  /** `Object` where the class is unknown or the destination is a dictionary. */
  readonly type: Class;
  readonly from: Class | undefined;
  readonly mapId: string | undefined;
  readonly intent: Intent;
  readonly scope: readonly ScopeEntry[];
  readonly converters: readonly TypeConverter[];
  /** For the rules of a mapping to a dictionary: the target of each entry. */
  readonly entry: ValueNode | undefined;
}

export interface ListNode {
  readonly kind: 'list' | 'set';
  readonly item: ValueNode;
  /** A single value stays single: it is not known whether the field is a list. */
  readonly orSingle?: boolean;
}

export interface DictionaryNode {
  readonly kind: 'map' | 'record';
  readonly item: ValueNode;
  /** Finds the rules of a declared mapping. Undefined for a value that is already mapped. */
  readonly rules: ObjectNode | undefined;
}

export interface UnionNode {
  readonly kind: 'union';
  readonly tag: string;
  readonly tagPath: Path;
  readonly options: readonly (readonly [tag: string, node: ObjectNode])[];
  readonly fallback: ObjectNode | undefined;
}

export interface ScalarNode {
  readonly kind: 'scalar';
  readonly type: ScalarType;
  /** The target as it was declared. For an ObjectId it is the class to make one with. */
  readonly target: unknown;
  readonly converters: readonly TypeConverter[];
}

/** How a value is converted. */
export type ValueNode =
  | { readonly kind: 'untyped' }
  | { readonly kind: 'json' }
  | ({ readonly kind: 'enum' } & EnumRules)
  | ScalarNode
  | ObjectNode
  | ListNode
  | DictionaryNode
  | UnionNode;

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
  | {
      readonly kind: 'none';
      readonly reason: 'getter' | 'ignored' | 'not mapped back' | 'unmapped' | 'outer rule';
    };

/** An object or list on the way to a dotted destination. */
export interface Holder {
  readonly key: Segment;
  /** What to create when it is missing: a class, `Object`, `Map` or `Array`. */
  readonly type: Class;
}

/** What happens to a value that is missing or null. */
export interface Absence {
  /** Gives the value to use instead. It is tried first, and may itself give null or undefined. */
  readonly fallback: (() => unknown) | undefined;
  readonly onMissing: 'skip' | 'issue';
  /** `write`: unless the setting `mapNull` is off. */
  readonly onNull: 'write' | 'issue';
}

/** Something that is done to a field's value between reading it and handing it to its target. */
export type Step =
  | { readonly kind: 'convert' | 'parse'; readonly call: ValueFunction }
  | { readonly kind: 'transform' | 'reference' | 'objects only' | 'null if empty' };

export function hasStep({ steps }: FieldPlan, ...kinds: Step['kind'][]): boolean {
  return steps.some(({ kind }) => kinds.includes(kind));
}

export interface FieldPlan {
  /** The key outside: in plain output, in requests and in OpenAPI. */
  readonly key: string;
  readonly steps: readonly Step[];
  /** For a new object. */
  readonly absence: Absence;
  /** The destination path as text. */
  readonly name: string;
  readonly path: Path;
  readonly holders: readonly Holder[];
  readonly read: Read;
  readonly value: ValueNode;
  /** `values`: only `construct` gets it. */
  readonly write: 'assign' | 'setter' | 'method' | 'values' | 'none';
  /** The call must name one group of each list. */
  readonly groups: readonly (readonly string[])[];
  readonly when: readonly ValueFunction[];
  /** Whether responses and plain output hold it. */
  readonly sent: boolean;
  readonly hasInitialValue: boolean;
  /** Dotted rules fill it, so a scalar that happens to have its name is not its source. */
  readonly onlyObjects: boolean;
  /** The rule was derived from the opposite direction. */
  readonly inverted: boolean;
  readonly convert: ValueFunction | undefined;
  readonly options: FieldOptions;
  readonly settings: MappingSettings | undefined;
  /** The source paths that its functions read, where they say. */
  readonly needs: readonly string[] | undefined;
}

export interface ObjectPlan {
  readonly node: ObjectNode;
  /** The class whose mapping was chosen, or `Object`. */
  readonly source: Class;
  readonly destination: Class;
  /** The same for plans that make the same object of a source, so that cycles close. */
  readonly identity: string;
  /** `copy`: the source is already mapped. `request`: it is a client's data. */
  readonly origin: 'declared' | 'derived' | 'conventions' | 'copy' | 'request';
  readonly fields: readonly FieldPlan[];
  /** The mapping's settings over the root's. */
  readonly settings: Settings;
  readonly hidden: readonly Path[];
  readonly implicit: boolean;
  readonly construct: Hook | undefined;
  readonly before: readonly Hook[];
  readonly after: readonly Hook[];
  /** Plain output needs an instance first: user code reads or writes one. */
  readonly needsInstance: boolean;
  /** From a DTO to an entity, of which a DTO is meant to fill only a part. */
  readonly isReverse: boolean;
  /** With any of these, the plan cannot run. */
  readonly faults: readonly MappingIssue[];
  /** Fields that the source's class cannot fill. */
  readonly unmapped: readonly MappingIssue[];
}

export function objectNodesIn(node: ValueNode): ObjectNode[] {
  if (node.kind === 'object') return [node];
  if (node.kind === 'union') {
    return [...node.options.map(([, option]) => option), ...(node.fallback ? [node.fallback] : [])];
  }
  return 'item' in node ? objectNodesIn(node.item) : [];
}

/** The paths that a field is known to read, best first. */
export function candidatesOf(read: Read): readonly Candidate[] {
  if (read.kind === 'paths') return read.candidates;
  if (read.kind !== 'match') return [];
  return read.expected.length > 0 ? read.expected : read.probes.slice(0, 1);
}

export function isInGroups(field: FieldPlan, groups: readonly string[]): boolean {
  return field.groups.every((anyOf) => anyOf.some((group) => groups.includes(group)));
}

/** The paths that a read is known to touch, those of an expression included. */
export function pathsOf(read: Read): Path[] {
  return read.kind === 'expression'
    ? pathsIn(read.expression)
    : candidatesOf(read).map(({ path }) => path);
}

export function isRequest(intent: Intent): boolean {
  return intent === 'request' || intent === 'request-for-entity';
}
