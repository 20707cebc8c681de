import { type Class, classOf } from '../../values/class.js';
import { isObject, NONE } from '../../values/kinds.js';
import type { Segment } from '../../values/path.js';
import {
  type Entity,
  type ForeignKey,
  type Members,
  NO_MEMBERS,
  type Rows,
  type WatchedList,
} from './entity.js';
import { mikroEntity, mikroList } from './mikro-entity.js';
import { mongooseEntity, mongooseList } from './mongoose-entity.js';
import { isSchemaClass } from './nestjs-mongoose.js';
import { sequelizeEntity } from './sequelize-entity.js';
import { typeormEntity } from './typeorm-entity.js';

/** In the global registry, so that the ESM and the CommonJS copy of this library agree. */
const DECLARED = Symbol.for('nestjs-mapto:entity');

/** For a class that stands for rows which are plain objects, such as a generated one. */
export function declareEntity(type: Class, entity: Entity): void {
  Object.defineProperty(type, DECLARED, { value: entity, configurable: true });
}

const ORMS: readonly ((type: Class) => Entity | undefined)[] = [
  (type) => (type as { [DECLARED]?: Entity })[DECLARED],
  typeormEntity,
  sequelizeEntity,
  mongooseEntity,
  mikroEntity,
];

/** A miss is not kept: an ORM may come to know a class later, when it connects. */
const entities = new WeakMap<Class, Entity>();

export function entityOf(type: Class): Entity | undefined {
  let entity = entities.get(type);
  if (entity !== undefined || type === Object) return entity;
  for (const read of ORMS) entity ??= read(type);
  if (entity !== undefined) entities.set(type, entity);
  return entity;
}

/** Whether any ORM stores the class, or makes its own class from it. */
export function isEntity(type: Class): boolean {
  return entityOf(type) !== undefined || isSchemaClass(type);
}

/** Whether the class only stands for its rows, which are plain objects. */
export function hasPlainRows(type: Class): boolean {
  const entity = entityOf(type);
  return entity !== undefined && entity.rows === undefined;
}

export function rowsOf(value: unknown): Rows | undefined {
  return isObject(value) ? entityOf(classOf(value))?.rows : undefined;
}

export function watchedListOf(value: unknown): WatchedList | undefined {
  return isObject(value) ? (mikroList(value) ?? mongooseList(value)) : undefined;
}

export function entityMembers(type: Class): Members {
  return entityOf(type)?.members ?? NO_MEMBERS;
}

/** The primary key that an ORM declares for a class. Empty where none does. */
export function primaryKeyOf(type: Class): readonly string[] {
  return entityOf(type)?.primaryKey ?? NONE;
}

const USUAL_KEY = ['id'];

export function keyFieldsOf(type: Class): readonly string[] {
  const declared = primaryKeyOf(type);
  return declared.length > 0 ? declared : USUAL_KEY;
}

export function foreignKeysOf(type: Class): readonly ForeignKey[] {
  return entityOf(type)?.foreignKeys?.() ?? NONE;
}

export function holdsOwnRows(type: Class, name: string): boolean {
  return entityOf(type)?.holdsOwnRows?.(name) ?? false;
}

export function holdsBareId(type: Class, name: Segment): boolean {
  return entityOf(type)?.holdsBareId?.(String(name)) ?? false;
}

/** The class whose decorators and rules hold for the objects of a class that an ORM has made. */
export function declaringClassOf(type: Class): Class | undefined {
  return entityOf(type)?.declaringClass?.();
}

/** The members that no shortcut may write, as an update of them may need a warning. */
export function watchedMembersOf(type: Class): readonly string[] {
  const entity = entityOf(type);
  return entity?.rows ? [...entity.primaryKey, ...(entity.watchedMembers?.() ?? NONE)] : NONE;
}
