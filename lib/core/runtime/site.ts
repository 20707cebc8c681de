import { isMachineryOf } from '../interop/orm/orm-wrappers.js';
import { type FieldPlan, hasStep, isConditional } from '../plan/field-plan.js';
import { isRequest, isResponse } from '../plan/nodes.js';
import type { ObjectPlan } from '../plan/object-plan.js';
import type { Class } from '../values/class.js';
import type { Fields } from '../values/kinds.js';
import type { Segment } from '../values/path.js';
import {
  CAREFUL,
  type Compilation,
  DYNAMIC,
  OMIT_NULL,
  OUTPUT,
  PLAIN,
  SEAL,
  UPDATE,
} from './compilation.js';
import { absenceIn } from './map-field.js';
import { isReadToSeal } from './seal.js';

// What a plan means in one mode, as far as both the interpreter and the compiler must decide it.

/** A plan, for sources of one class and in one mode. */
export interface Site {
  readonly compilation: Compilation;
  readonly plan: ObjectPlan;
  readonly mode: number;
  readonly sourceClass: Class;
}

/** Whether an instance of a response gets a field that is not sent. Only user code could read it there. */
function fillsHidden(plan: ObjectPlan): boolean {
  return plan.node.intent !== 'respond' || plan.needsInstance || plan.origin === 'copy';
}

function hasValue({ plan, mode }: Site, field: FieldPlan): boolean {
  const { read, absence, inclusions } = field;
  if (mode & SEAL) return isReadToSeal(field) && read.kind !== 'none';
  if (!(mode & PLAIN) && (field.write === 'none' || (!field.sent && !fillsHidden(plan))))
    return false;
  if (read.kind !== 'none') return true;
  const needsNoSource =
    absence.fallback !== undefined ||
    absence.onMissing === 'issue' ||
    inclusions.length > 0 ||
    hasStep(field, 'transform');
  return read.reason === 'unmapped' && needsNoSource;
}

/** Whether the writes, the instance's record or its sealing must know that the field was left out. */
function isWatched({ plan, mode }: Site, field: FieldPlan): boolean {
  if (mode & OUTPUT) return (mode & SEAL) !== 0;
  const leavesInitialValue = field.hasInitialValue && !isResponse(plan.node.intent);
  return (
    field.when.length > 0 ||
    leavesInitialValue ||
    field.absence.onMissing === 'clear' ||
    field.absenceInHolder !== undefined
  );
}

/** What is done for a field. */
export interface FieldRole {
  readonly isMapped: boolean;
  /** Plain output has no instance to keep the initial value. */
  readonly takesInitial: boolean;
  /** Whether it passed its gates is asked again later. */
  readonly isWatched: boolean;
}

/** Whether the call's groups and version have a say in the field. */
export function isLimited({ mode }: Site, field: FieldPlan): boolean {
  return (
    ((mode & OUTPUT) !== 0 || !field.hidesOnlyOutput) &&
    field.groups.length + field.versions.length > 0
  );
}

/** Undefined for a field that this mode never writes. */
export function fieldRoleOf(site: Site, field: FieldPlan): FieldRole | undefined {
  const { plan, mode } = site;
  if (mode & OUTPUT && !field.sent) return undefined;
  const takesInitial =
    (mode & PLAIN) !== 0 &&
    field.hasInitialValue &&
    plan.origin !== 'copy' &&
    field.absence.onMissing !== 'clear';
  const isMapped = hasValue(site, field);
  if (!(isMapped || takesInitial || field.when.length > 0 || mode & SEAL)) return undefined;
  const hasGates = isLimited(site, field) || field.when.length > 0 || (mode & DYNAMIC) !== 0;
  return { isMapped, takesInitial, isWatched: hasGates && isWatched(site, field) };
}

/** What a request's groups let into a DTO goes on to the entity. */
export function takesGroupsOfRequest({ plan, sourceClass }: Site): boolean {
  const { intent } = plan.node;
  return (
    sourceClass !== Object &&
    !isResponse(intent) &&
    !isRequest(intent) &&
    (plan.isReverse || intent === 'update')
  );
}

/** Whether `source[key]` could give something other than the source's own value. */
export function mustReadCarefully({ compilation, mode, sourceClass }: Site): boolean {
  // A Map of another realm extends no class that is known here.
  const isOfMaps = (sourceClass.prototype as Fields)[Symbol.toStringTag as never] === 'Map';
  return (mode & CAREFUL) !== 0 || isOfMaps || compilation.trace !== undefined;
}

export function isPlainKey(sourceClass: Class, key: Segment): boolean {
  return !(key in Object.prototype) && !isMachineryOf(sourceClass, String(key));
}

/** Whether the value that is read goes straight to the field's target. */
export function isDirect({ read, steps }: FieldPlan): boolean {
  return steps.length === 0 && read.kind !== 'batch';
}

/** The values that the field's converter would give back unchanged: none, a missing one, or null too. */
export function idleValues({ plan, mode }: Site, field: FieldPlan): 'none' | 'missing' | 'nil' {
  const { fallback, onMissing, onNull } = absenceIn(field, mode);
  if (
    fallback !== undefined ||
    onMissing === 'issue' ||
    onNull === 'issue' ||
    hasStep(field, 'transform')
  )
    return 'none';
  return (field.settings?.mapNull ?? plan.settings.mapNull) && !(mode & DYNAMIC)
    ? 'nil'
    : 'missing';
}

/** Whether the fields go into a plain object: plain output, `construct`'s values, or a dictionary's rules. */
export function buildsPlainObject({ plan, mode }: Site): boolean {
  return (
    (mode & PLAIN) !== 0 ||
    plan.construct !== undefined ||
    plan.node.entry !== undefined ||
    plan.destination === Object
  );
}

export function isAssignment(site: Site, field: FieldPlan): boolean {
  return field.holders.length === 0 && (field.write === 'assign' || buildsPlainObject(site));
}

/** Whether an instance of a response may end up with a value that it must not show. */
export function mayShowTooMuch({ plan, mode }: Site): boolean {
  if (plan.node.intent !== 'respond') return false;
  if (plan.needsInstance || plan.copiesKeysExcept !== undefined || mode & OMIT_NULL) return true;
  return plan.fields.some((field) => {
    const mayBeLeftOut = !field.sent || isConditional(field) || (mode & DYNAMIC) !== 0;
    const isThereAnyway = field.hasInitialValue || field.write !== 'assign';
    return (
      hasStep(field, 'reference') ||
      (mayBeLeftOut && isThereAnyway) ||
      (field.hidesOnlyOutput && isConditional(field))
    );
  });
}

/** When a new object with a key stands for a stored row. */
export function referenceRule({ plan, mode }: Site): 'key' | 'key alone' | undefined {
  const inThisMode = mode & UPDATE ? 'key' : 'key alone';
  return plan.isReferenceWith === 'key, in updates' ? inThisMode : plan.isReferenceWith;
}

/** Whether a change of the field may move a relation. */
export function movesRelation({ foreignKeys }: ObjectPlan, { path: [head] }: FieldPlan): boolean {
  return foreignKeys.some(
    ({ relation, columns }) => relation === head || columns.some(({ own }) => own === head),
  );
}
