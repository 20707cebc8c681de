import { expected, type Problem } from '../../issues/problem.js';
import { type Class, isPlainObject } from '../../values/class.js';
import { type Fields, isMap, isObject } from '../../values/kinds.js';

// ORMs wrap some values. They are recognised by shape, so that no ORM is imported.

interface Loadable {
  isInitialized(): boolean;
}

interface Reference extends Loadable {
  unwrap(): unknown;
}

interface NestedView {
  toObject(): unknown;
  toJSON(): unknown;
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

/** Mongoose gives a nested path as a view on its document, where a lean query gives plain data. */
export function isNestedView(value: Fields): value is Fields & NestedView {
  return value.$__isNested === true && typeof value.toObject === 'function';
}

/** What a wrapper stands for. Mongoose has a view even for a nested path that is null or missing. */
export function unwrapReference(value: unknown): unknown {
  if (!isObject(value)) return value;
  if (isReference(value)) return value.unwrap();
  if (!isNestedView(value)) return value;
  const data = value.toJSON();
  return data === null ? null : isBlank(data) ? undefined : value;
}

/** Mongoose makes up empty objects for missing nested paths, and by default never stores one. */
function isBlank(data: unknown): boolean {
  return data === undefined || (isPlainObject(data) && Object.values(data).every(isBlank));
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

/** The prototype of Sequelize's `Model` or Mongoose's `Document`. Its accessors are not data. */
export function modelBaseOf(model: object): object | null {
  let base: object | null = null;
  for (let link = model; link !== null; link = Object.getPrototypeOf(link))
    if (link !== model && Object.hasOwn(link, 'get')) base = link;
  return base;
}

/** `$locals` is left out: it holds the application's own data. */
const MONGOOSE_MACHINERY =
  /^(?:\$(?!locals$)|(?:_doc|__index|__parentArray|baseModelName|collection|db|discriminators|errors|isNew|schema)$)/;

/** Whether Mongoose keeps something of its own under this key of a document, or of its prototype. */
export function isMachinery(holder: object, key: string): boolean {
  const isMongoose = (holder as Fields).$isMongooseDocumentPrototype === true;
  if (!isMongoose || !MONGOOSE_MACHINERY.test(key) || isPlainObject(holder)) return false;
  // A schema may use such a name for a path, which then has an accessor below `Document`.
  const isDocument = (link: object): boolean => Object.hasOwn(link, '$isMongooseDocumentPrototype');
  for (let link = holder; !isDocument(link); link = Object.getPrototypeOf(link)) {
    const found = Object.getOwnPropertyDescriptor(link, key);
    if (found !== undefined) return found.get === undefined;
  }
  return true;
}

/**
 * Whether a key of this class's objects must be read with `readKey`, since it may be machinery.
 * All nested paths share one class, so only `readKey` can tell for each of them.
 */
export function isMachineryOf(type: Class, key: string): boolean {
  return isMachinery(type.prototype, key);
}

/** A Mongoose nested path or Map, as the plain data that a lean query gives for it. */
export function unwrapNestedView(value: Fields): unknown {
  if (isNestedView(value)) return value.toObject();
  return value.$isMongooseMap === true && isMap(value) ? Object.fromEntries(value) : value;
}
