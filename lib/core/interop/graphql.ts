import type { Claim } from '../declarations/claim.js';
import { readMetadata, reflectedType } from '../declarations/reflection.js';
import { isModelClass } from '../declarations/target-kinds.js';
import { Json } from '../declarations/targets.js';
import type { Class } from '../values/class.js';
import { entityMembers } from './orm/entities.js';
import { unreadableStore } from './probing.js';

interface Field {
  name: string;
  typeFn?(): unknown;
  options: { isArray?: boolean; arrayDepth?: number };
}

interface FieldResolver {
  methodName: string;
  target: unknown;
  objectTypeFn?(): unknown;
}

interface Globals {
  GqlLazyMetadataStorageHost?: { lazyMetadataByTarget?: Map<unknown, (() => void)[]> };
  GqlTypeMetadataStorage?: {
    fieldResolvers?: FieldResolver[];
    metadataByTargetCollection?: { get(owner: Class): { fields: { getAll(): Field[] } } };
  };
}

const FREE_FORM_SCALARS = new Set<unknown>(['JSON', 'JSONObject']);

/** An interface or a union does not say which class to build, and an entity is no DTO. */
function itemOf(type: unknown): unknown {
  if (!isModelClass(type))
    return FREE_FORM_SCALARS.has((type as { name?: string } | undefined)?.name) ? Json : undefined;
  const kind = readMetadata('graphql:class_type', type);
  return kind !== undefined && kind !== 'interface' && entityMembers(type).size === 0
    ? type
    : undefined;
}

function typeOf(field: Field): unknown {
  // The call is what fills in the list options.
  let target = itemOf(field.typeFn?.());
  const { isArray, arrayDepth = 1 } = field.options;
  for (let depth = 0; target && isArray && depth < arrayDepth; depth++) target = [target];
  return target;
}

/** What `@Field` of @nestjs/graphql says. Scalars are left to reflection: an `ID` may be text or a number. */
export function* graphqlClaims(owner: Class): Iterable<Claim> {
  const { GqlLazyMetadataStorageHost: lazy, GqlTypeMetadataStorage: storage } =
    globalThis as Globals;
  if (readMetadata('graphql:class_type', owner) === undefined) return;
  if (typeof storage?.metadataByTargetCollection?.get !== 'function')
    throw unreadableStore('@nestjs/graphql', 'Use version 12 or later.');
  // `@Field` waits for the schema to be built, which may be after planning. Each step runs only once.
  for (const record of lazy?.lazyMetadataByTarget?.get(owner) ?? []) record();
  for (const field of storage.metadataByTargetCollection.get(owner).fields.getAll()) {
    const { name } = field;
    const isResolved = storage.fieldResolvers?.some(
      (resolver) =>
        resolver.methodName === name &&
        (resolver.target === owner ||
          (reflectedType(owner, name) === undefined && resolver.objectTypeFn?.() === owner)),
    );
    yield { name, type: () => typeOf(field), remarkOnly: isResolved };
  }
}
