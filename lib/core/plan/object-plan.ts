import type { Settings } from '../convert/settings.js';
import type { ForeignKey } from '../interop/orm/entity.js';
import type { MappingIssue } from '../issues/issue.js';
import type { Hook } from '../profile/declared-mapping.js';
import type { Class } from '../values/class.js';
import type { Path } from '../values/path.js';
import type { FieldPlan } from './field-plan.js';
import type { ObjectNode } from './nodes.js';

/** All that is decided for one target and one class of source. */
export interface ObjectPlan {
  readonly node: ObjectNode;
  /** The class whose mapping was chosen, or `Object`. */
  readonly source: Class;
  readonly destination: Class;
  /** `copy`: the source is already mapped. `request`: it is a client's data. */
  readonly origin: 'declared' | 'derived' | 'conventions' | 'copy' | 'request';
  /** From a DTO to an entity, of which a DTO is meant to fill only a part. */
  readonly isReverse: boolean;
  readonly fields: readonly FieldPlan[];
  /** The mapping's settings over the root's. */
  readonly settings: Settings;
  /** Source paths that the policies must not offer. */
  readonly hidden: readonly Path[];
  readonly implicit: boolean;

  /** Makes the empty object. `prototype` skips a constructor that wants arguments. */
  readonly creation: 'new' | 'prototype' | Hook;
  readonly construct: Hook | undefined;
  readonly before: readonly Hook[];
  readonly after: readonly Hook[];
  /** The source paths that the hooks need, and whose absence gets a warning. */
  readonly watchedNeeds: readonly Path[];

  /** The plan reads a mapped instance and gives what is sent of it. It builds no instance. */
  readonly isOutput: boolean;
  /** Plain output needs an instance first: user code reads or writes one. */
  readonly needsInstance: boolean;
  /** That instance also takes the source's other keys, but these, for user code to read. */
  readonly copiesKeysExcept: ReadonlySet<string> | undefined;
  /** For a copy: the fields that an outer mapping hides, and that the instance may still hold. */
  readonly hiddenAbove: readonly string[];
  /** Each instance notes that this plan built it, as its class alone would not tell what to send. */
  readonly isRecorded: boolean;
  /** The same for plans that make the same object of a source, so that cycles close. */
  readonly identity: string;
  /** False where an outer rule writes into the object, which must then be that rule's alone. */
  readonly isShareable: boolean;

  /** The fields that say which row an object is. */
  readonly keyFields: readonly string[];
  /** The fields whose change an ORM must be asked about, so that no shortcut writes them. */
  readonly watchedKeys: readonly string[];
  /** When a new object stands for a stored row, and so must get no initial values. */
  readonly isReferenceWith: 'key' | 'key alone' | 'key, in updates' | undefined;
  readonly foreignKeys: readonly ForeignKey[];

  /** With any of these, the plan cannot run. */
  readonly faults: readonly MappingIssue[];
  readonly warnings: readonly MappingIssue[];
  /** Fields that the source's class cannot fill. */
  readonly unmapped: readonly MappingIssue[];
  /** For a copy: the warning to give when its source was not built by a mapper. */
  readonly skippedRules: MappingIssue | undefined;
}
