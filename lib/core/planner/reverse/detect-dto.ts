import { ownDeclarations } from '../../declarations/field-declarations.js';
import type { ClassModel } from '../../fields/class-model.js';
import { genericBehind } from '../../fields/generic-of.js';
import { declaringClassOf } from '../../interop/orm/entities.js';
import { isResponse, type ObjectNode } from '../../plan/plan.js';
import { type Class, extendsClass } from '../../values/class.js';
import type { PlanningContext } from '../planning-context.js';

// No class says whether it is a DTO or an entity. Every test of that is in this file.

export interface Evidence {
  readonly node: ObjectNode;
  readonly source: ClassModel;
  readonly destination: ClassModel;
  /** A mapping is declared in this direction. */
  readonly isDeclared: boolean;
  /** The source has the class that it is mapped as, and does not merely stand for it. */
  readonly isInstance: boolean;
}

interface Facts extends Evidence {
  readonly isOnlyReverseDeclared: boolean;
  /** The destination is being updated, or is an ORM's entity. */
  readonly isWritten: boolean;
}

/** In an update, `from` says what a client's data may hold. */
export function isClientData({ node, source, isInstance }: Evidence): boolean {
  if (node.intent === 'back') return true;
  return (
    node.intent === 'update' && node.from !== undefined && source.fields.size > 0 && !isInstance
  );
}

/** Whether a DTO is going to an entity. The first row that applies gives the answer. */
const REVERSE_EVIDENCE: readonly (readonly [
  applies: (facts: Facts) => boolean,
  answer: (facts: Facts) => boolean,
])[] = [
  // Plain data has no declarations to reverse.
  [({ source }) => source.type === Object, () => false],
  // A request, or data that `from` names the DTO of.
  [isClientData, () => true],
  // An ORM's entity is no DTO.
  [
    ({ source }) => source.entityMembers.size > 0 || declaringClassOf(source.type) !== undefined,
    () => false,
  ],
  // The source is the destination of a declared mapping.
  [
    ({ isOnlyReverseDeclared }) => isOnlyReverseDeclared,
    ({ isWritten, source, destination }) => isWritten || source.decorated || !destination.decorated,
  ],
  // The source has our decorators.
  [
    ({ source }) => source.decorated,
    ({ isWritten, destination }) => isWritten || !destination.decorated,
  ],
  // The source has another library's, and the destination has none.
  [
    ({ source }) => source.isDescribed,
    ({ isWritten, destination }) =>
      isWritten || !(destination.decorated || destination.isDescribed),
  ],
  // `from` names a class with no decorators, and the destination has none either.
  [
    ({ node }) => node.intent === 'update' && node.from !== undefined,
    ({ source, destination, isDeclared }) =>
      source.fields.size > 0 && !isDeclared && !destination.decorated,
  ],
];

export function isReverse(evidence: Evidence, isOnlyReverseDeclared: boolean): boolean {
  const { node, source, destination, isDeclared, isInstance } = evidence;
  const isWritten = node.intent === 'update' || destination.entityMembers.size > 0;
  const facts = {
    node,
    source,
    destination,
    isDeclared,
    isInstance,
    isOnlyReverseDeclared,
    isWritten,
  };
  return REVERSE_EVIDENCE.find(([applies]) => applies(facts))?.[1](facts) ?? false;
}

/** Whether nothing but its class's fields is read from a source, whatever other keys it has. */
export function isClosed(evidence: Evidence, isToEntity: boolean): boolean {
  const { node, source } = evidence;
  const hasFields = source.hasFields && source.type !== Map;
  if (isToEntity) return hasFields || isClientData(evidence);
  if (source.entityMembers.size > 0) return false;
  if (node.intent === 'update' && node.from !== undefined && hasFields) return true;
  return source.complete && (source.decorated || node.intent === 'update');
}

function subtypeDestinations({ registry }: PlanningContext, type: Class): Set<Class> {
  const found = new Set([type]);
  for (const known of found) {
    for (const { subtypes } of registry.mappingsTo(known))
      for (const { destination } of subtypes) found.add(destination);
  }
  return found;
}

/** Whether the source is a DTO that extends the target, or that the target was made from. */
function isRelatedDto(
  { models, registry }: PlanningContext,
  node: ObjectNode,
  actual: Class,
): boolean {
  const { type, transformer, intent } = node;
  const isSubclass = extendsClass(actual, type);
  const generic = genericBehind(type);
  const isOfGeneric = generic !== undefined && extendsClass(actual, generic.base);
  const isOrigin = !extendsClass(type, actual) && models.look(type).lineage.includes(actual);
  if (!isSubclass && !isOfGeneric && !isOrigin) return false;
  if (registry.mappingsTo(type).some(({ source }) => source && extendsClass(actual, source)))
    return false;
  // To class-transformer, an instance of a subclass is an instance of the class.
  if (
    isOfGeneric ||
    (isSubclass && transformer?.replaces && isResponse(intent) && !models.look(type).decorated)
  )
    return true;
  if (models.look(actual).entityMembers.size > 0) return false;
  return ownDeclarations(actual) !== undefined || registry.mappingsTo(actual).length > 0;
}

/** The class to copy a source to, if the source is already mapped. */
export function mappedClassOf(
  context: PlanningContext,
  node: ObjectNode,
  actual: Class,
): Class | undefined {
  const { type, from, mapId, entry, role } = node;
  if (entry !== undefined || type === Object || role === 'included') return undefined;
  if (actual === type || from === type) {
    const isDeclared = context.registry
      .mappingsTo(type)
      .some(({ source, options }) => source === type && options.mapId === mapId);
    return isDeclared ? undefined : type;
  }
  if (actual === Object) return undefined;
  if (subtypeDestinations(context, type).has(actual)) return actual;
  return from === undefined && isRelatedDto(context, node, actual) ? type : undefined;
}
