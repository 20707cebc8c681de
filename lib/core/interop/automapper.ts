import type { Claim } from '../declarations/claim.js';
import { readMetadata, reflectedType } from '../declarations/reflection.js';
import { isModelClass, scalarTypeOf } from '../declarations/target-kinds.js';
import type { Class } from '../values/class.js';
import { NONE } from '../values/kinds.js';
import { entityMembers } from './orm/typeorm.js';

type Entry = readonly [name: string, options: { type(): unknown }];

function entriesOf(type: Class): readonly Entry[] {
  return (readMetadata('automap:properties', type) as Entry[] | undefined) ?? NONE;
}

function isAutoMappedDto(type: Class): boolean {
  return entriesOf(type).length > 0 && entityMembers(type).size === 0;
}

/** What `@AutoMap` of @automapper/classes says. */
export function automapperFields(owner: Class): Claim[] {
  return entriesOf(owner).map(({ 0: name, 1: options }) => {
    const type = (isDto: (type: Class) => boolean): unknown => {
      const target = options.type();
      const item: unknown = Array.isArray(target) ? target[0] : target;
      if (!isModelClass(item)) return scalarTypeOf(item) === undefined ? undefined : target;
      // A bare `@AutoMap()` records the reflected class, which may be an entity. A DTO has the decorator too.
      const isReflected = target === reflectedType(owner, name);
      return !isReflected || isDto(item) || isAutoMappedDto(item) ? target : undefined;
    };
    return { name, type, onEntitiesToo: true };
  });
}
