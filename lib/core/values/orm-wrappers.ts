import { expected, type Problem } from '../issues/problem.js';
import { type Fields, isObject } from './kinds.js';

// ORMs wrap some values. They are recognised by shape, so that no ORM is imported.

interface Loadable {
  isInitialized(): boolean;
}

interface Reference extends Loadable {
  unwrap(): unknown;
}

export interface OrmCollection extends Loadable {
  getItems(): unknown[];
  set(items: unknown[]): void;
}

export const NOT_LOADED: Problem = expected(
  'a loaded collection',
  'Load it in the query (populate), or leave the field out with `omit` or `groups`.',
  'not_loaded',
);

/** A MikroORM reference. An unloaded one holds an entity that has only its id. */
export function isReference(value: Fields): value is Fields & Reference {
  return typeof value.unwrap === 'function' && typeof value.isInitialized === 'function';
}

export function unwrapReference(value: unknown): unknown {
  return isObject(value) && isReference(value) ? value.unwrap() : value;
}

export function isOrmCollection(value: unknown): value is OrmCollection {
  return (
    isObject(value) &&
    typeof value.getItems === 'function' &&
    typeof value.isInitialized === 'function'
  );
}

export function isUnloaded(value: unknown): boolean {
  return isOrmCollection(value) && !value.isInitialized();
}

/** A Sequelize or Mongoose model. Its own keys are bookkeeping; its data is behind accessors. */
export function keepsOwnState(value: object): boolean {
  return (
    typeof (value as Fields).get === 'function' &&
    (Object.hasOwn(value, 'dataValues') || Object.hasOwn(value, '$__'))
  );
}

export function isBookkeeping(key: string): boolean {
  return /^(?:[_$]|dataValues$|isNewRecord$|uniqno$)/.test(key);
}

/** Mongoose gives a nested path as a view on its document, where a lean query gives plain data. */
export function unwrapNestedView(value: Fields): unknown {
  return value.$__isNested === true && typeof value.toObject === 'function'
    ? (value as { toObject(): unknown }).toObject()
    : value;
}
