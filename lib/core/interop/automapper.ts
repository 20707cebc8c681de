import type { Claim } from '../declarations/claim.js';
import { readMetadata, reflectedType } from '../declarations/reflection.js';
import { isModelClass, scalarTypeOf } from '../declarations/target-kinds.js';
import type { Class } from '../values/class.js';
import { NONE } from '../values/kinds.js';
import { entityMembers } from './orm/entities.js';
import { unreadableStore } from './probing.js';

type Entry = readonly [name: string, options: { type(): unknown }];

function entriesOf(type: Class): readonly Entry[] {
  const entries = readMetadata('automap:properties', type) ?? NONE;
  const isEntry = (entry: Partial<Entry>): boolean => typeof entry?.[1]?.type === 'function';
  if (Array.isArray(entries) && entries.every(isEntry)) return entries as Entry[];
  throw unreadableStore('@automapper/classes', 'Use version 8 or 9.');
}

function isAutoMappedDto(type: Class): boolean {
  return entriesOf(type).length > 0 && entityMembers(type).size === 0;
}

/** What `@AutoMap` of @automapper/classes says. */
export function automapperClaims(owner: Class): Claim[] {
  return entriesOf(owner).map(({ 0: name, 1: options }) => {
    const type = (isDto: (type: Class) => boolean): unknown => {
      const target = options.type();
      const item: unknown = Array.isArray(target) ? target[0] : target;
      if (!isModelClass(item)) return scalarTypeOf(item) === undefined ? undefined : target;
      // A bare `@AutoMap()` records the reflected class, which may be an entity. A DTO has the decorator too.
      const isReflected = target === reflectedType(owner, name);
      return !isReflected || isDto(item) || isAutoMappedDto(item) ? target : undefined;
    };
    return { name, type };
  });
}
