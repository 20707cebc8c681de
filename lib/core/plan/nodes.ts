import type { EnumRules } from '../convert/enums.js';
import type { FieldOptions } from '../declarations/field-options.js';
import type { ScalarType } from '../declarations/target-kinds.js';
import type { ClassTransformerOptions } from '../interop/class-transformer/transformer-options.js';
import type { TypeConverter } from '../profile/declared-mapping.js';
import type { Class } from '../values/class.js';
import { NONE } from '../values/kinds.js';
import type { Path } from '../values/path.js';

/** Why an object is being mapped, where that changes which rules and types count. */
export type Intent =
  /** To instances that the application goes on to use. */
  | 'map'
  /** To plain output: `toPlain`, `toJson` and a route's JSON. */
  | 'send'
  /** To a response that is made of instances. */
  | 'respond'
  /** Into an object that exists. */
  | 'update'
  /** From a DTO to an entity. */
  | 'back'
  /** A client's data into a DTO, by exact names. */
  | 'request'
  /** The same, for a DTO that then goes on to an entity. */
  | 'request-for-entity';

export function isRequest(intent: Intent): boolean {
  return intent === 'request' || intent === 'request-for-entity';
}

export function isResponse(intent: Intent): boolean {
  return intent === 'send' || intent === 'respond';
}

/** What an outer mapping says about a field further down. */
export interface ScopeEntry {
  readonly path: Path;
  /**
   * `skip`: the field is not read, as the outer mapping writes it. `hide`: the policies must not
   * offer it. `write`: the outer mapping writes it in one element of a list.
   */
  readonly effect: 'ignore' | 'skip' | 'hide' | 'write' | FieldOptions;
  /** The path is one of the source's: a hidden one, or one with options from the reverse mapping. */
  readonly ofSource?: true;
  /** The outer object is already mapped, so its converters do not run on one inside it that is too. */
  readonly ofCopy?: true;
}

/** The option `classTransformer`, as it holds at one place. */
export interface TransformerMode extends ClassTransformerOptions {
  /** The place is inside a class that has class-transformer's decorators. */
  readonly isInside?: true;
  /** As in class-transformer, a scalar may stand in for the object, and so may a list. */
  readonly takesAnyShape?: true;
  /** The route's target was inferred, so a field that asks for nothing is sent as the source has it. */
  readonly isInferred?: true;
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
  readonly transformer: TransformerMode | undefined;
  /**
   * `relation`: the object is written into an entity, so it may stand for a stored row.
   * `part`: a relation whose rows belong to their parent, so that under a new parent they are new.
   * `included`: its source is one that `include` names, and it only supplies values.
   */
  readonly role: 'relation' | 'part' | 'included' | undefined;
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
  /** The tag's key outside, for a class that has no field of its name. */
  readonly tagKey: string;
  readonly options: readonly (readonly [tag: string, node: ObjectNode])[];
  readonly fallback: ObjectNode | undefined;
  /** Plain output holds the tag even where the class does not declare it. */
  readonly writesTag: boolean;
  /** Instances hold it too. */
  readonly keepsTag?: boolean;
  /** The classes that get no tag all the same, since they take only the keys that they expose. */
  readonly untagged?: readonly Class[];
}

export interface ScalarNode {
  readonly kind: 'scalar';
  readonly type: ScalarType;
  /** The target as it was declared. For an ObjectId it is the class to make one with. */
  readonly target: unknown;
  readonly converters: readonly TypeConverter[];
}

/** A value with no target: a scalar, a date or a list of those. */
export interface UntypedNode {
  readonly kind: 'untyped';
  /** What the field's type says, where `classTransformer` has it convert nothing. */
  readonly described?: ValueNode;
  /** The node for an instance that may be mapped by its own class. Sets and Maps are then taken too. */
  readonly byClass?: (type: Class) => ObjectNode | undefined;
  /** The user's converters from a class to the described type. */
  readonly converters: readonly TypeConverter[];
}

/** The result of a `@Transform`. A scalar stays as it is; an object goes through `declared`, or is `Json`. */
export interface TransformedNode {
  readonly kind: 'transformed';
  readonly declared: ValueNode;
  /** A scalar is converted to the declared type if it can be, as `instanceToPlain` does. */
  readonly convertsScalars: boolean;
  /** The declared type is an explicit enum, which a scalar must be a member of. */
  readonly checksScalars?: boolean;
  /** Why an object with no class to go through is an issue: a rule names something inside it, or the target is an explicit scalar. */
  readonly refusesJson?: 'rule' | 'scalar';
  /** The field's reflected class, where nothing shows it to be a DTO. It filters plain data, and takes no instance. */
  readonly forPlainData?: ValueNode;
  readonly omitsPrefixes?: JsonNode['omitsPrefixes'];
}

export interface JsonNode {
  readonly kind: 'json';
  /** The node for an instance inside it that may be mapped by its own class. */
  readonly byClass?: UntypedNode['byClass'];
  /** Keys that start with one of these are left out, at every depth. */
  readonly omitsPrefixes?: readonly string[];
}

/** A target that a `@Type` function picks from the object that holds the value. */
export interface ChosenNode {
  readonly kind: 'chosen';
  readonly choose: (holder: unknown, value?: unknown) => ValueNode;
  /** The node for a class that the function has picked. */
  readonly forClass: (type: Class) => ValueNode;
  /** What the function picks for an empty object. It may pick others. */
  readonly likely: ValueNode;
}

/** A union with no tag. It has at most one member that is a list. */
export interface EitherNode {
  readonly kind: 'either';
  readonly members: readonly ValueNode[];
}

/** What a value becomes. */
export type ValueNode =
  | UntypedNode
  | JsonNode
  | ({ readonly kind: 'enum' } & EnumRules)
  | ScalarNode
  | ObjectNode
  | ListNode
  | DictionaryNode
  | UnionNode
  | EitherNode
  | TransformedNode
  | ChosenNode;

export const UNTYPED: ValueNode = Object.freeze({ kind: 'untyped', converters: NONE });
export const JSON_NODE: ValueNode = Object.freeze({ kind: 'json' });

/** The nodes directly inside a node. The fields of an object belong to its plan. */
export function childrenOf(node: ValueNode): readonly ValueNode[] {
  switch (node.kind) {
    case 'untyped':
    case 'json':
    case 'enum':
    case 'scalar':
    case 'object':
      return NONE;
    case 'list':
    case 'set':
    case 'map':
    case 'record':
      return [node.item];
    case 'union':
      return [
        ...node.options.map(([, option]) => option),
        ...(node.fallback ? [node.fallback] : []),
      ];
    case 'either':
      return node.members;
    case 'transformed':
      return [node.declared];
    case 'chosen':
      return [node.likely];
  }
}

export function objectNodesIn(node: ValueNode): ObjectNode[] {
  return node.kind === 'object' ? [node] : childrenOf(node).flatMap(objectNodesIn);
}

export function containsNode(node: ValueNode, kind: ValueNode['kind']): boolean {
  return node.kind === kind || childrenOf(node).some((child) => containsNode(child, kind));
}

/** Whether the value may hold objects of a class that only the data will tell. */
export function isOpenEnded(node: ValueNode): boolean {
  if (node.kind === 'untyped') return node.byClass !== undefined && node.described === undefined;
  return node.kind === 'chosen' || childrenOf(node).some(isOpenEnded);
}

/** Whether the value has no fields, so that it can neither nest nor be updated in place. */
export function isLeaf(node: ValueNode): boolean {
  switch (node.kind) {
    case 'untyped':
    case 'enum':
    case 'scalar':
      return true;
    case 'transformed':
      return isLeaf(node.declared);
    case 'either':
      return node.members.every(isLeaf);
    case 'json':
    case 'object':
    case 'list':
    case 'set':
    case 'map':
    case 'record':
    case 'union':
    case 'chosen':
      return false;
  }
}
