import type { MongoosePath } from '../../interop/orm/orm-keys.js';
import { keepsOwnState } from '../../interop/orm/orm-wrappers.js';
import { isPlainObject } from '../../values/class.js';
import { type Fields, isMap, isObject } from '../../values/kinds.js';

// Sequelize and Mongoose save what went through their setters. An edit inside a JSON column or a
// Mixed path goes through none, so the model must be told of it.

interface SequelizeModel {
  dataValues: Fields;
  isNewRecord: boolean;
  /** A row from a query has `attributes`. One from `create` lacks them, and its unset columns. */
  _options: { attributes?: unknown[] };
  changed(name: string, isChanged: true): void;
}

interface MongooseDocument {
  $__schema: { paths: Record<string, MongoosePath> };
  get(path: string, type: undefined, options: { getters: false }): unknown;
  isSelected(path: string): boolean;
  markModified(path: string): void;
}

interface Column {
  readonly value: unknown;
  mark(): void;
}

function attributesOf(model: SequelizeModel): string[] {
  return Object.keys((model.constructor as { rawAttributes?: Fields }).rawAttributes ?? {});
}

function jsonColumns(model: SequelizeModel, names: readonly unknown[]): Column[] {
  return attributesOf(model)
    .filter((name) => names.includes(name))
    .map((name) => ({ value: model.dataValues[name], mark: () => model.changed(name, true) }));
}

function holdsMixed(type: MongoosePath | undefined): boolean {
  if (type === undefined) return false;
  return type.instance === 'Mixed' || holdsMixed(type.embeddedSchemaType ?? type.caster);
}

function mixedPaths(document: MongooseDocument, names: readonly unknown[]): Column[] {
  return Object.entries(document.$__schema.paths)
    .filter(([path, type]) => names.includes(path.split('.')[0]) && holdsMixed(type))
    .map(([path]) => path.replace(/\.\$\*$/, '')) // The values of a Map have the path `name.$*`.
    .map((path) => ({
      value: document.get(path, undefined, { getters: false }),
      mark: () => document.markModified(path),
    }));
}

function textOf(data: unknown): string {
  return JSON.stringify(data, (_, part: unknown) => {
    if (typeof part === 'bigint') return `${part}n`;
    return isMap(part) ? [...part] : part;
  });
}

/** Whether the query that loaded a model left this name out. A save would put the new value over the stored one. */
export function isLeftOut(holder: unknown, name: string): boolean {
  if (!isObject(holder) || !keepsOwnState(holder) || holder.$__isNested === true) return false;
  if (holder[name] !== undefined) return false;
  if (!Object.hasOwn(holder, 'dataValues'))
    return !(holder as unknown as MongooseDocument).isSelected(name);
  const model = holder as unknown as SequelizeModel;
  return (
    !model.isNewRecord &&
    model._options.attributes !== undefined &&
    attributesOf(model).includes(name)
  );
}

/**
 * Call it before writing under these names of an object, and call its result afterwards.
 * Undefined where there is nothing to watch.
 */
export function watchData(holder: Fields, names: readonly unknown[]): (() => void) | undefined {
  if (!keepsOwnState(holder) || holder.$__isNested === true) return undefined;
  const columns = Object.hasOwn(holder, 'dataValues')
    ? jsonColumns(holder as unknown as SequelizeModel, names)
    : mixedPaths(holder as unknown as MongooseDocument, names);
  const watched = columns.filter(
    ({ value }) => isPlainObject(value) || Array.isArray(value) || isMap(value),
  );
  if (watched.length === 0) return undefined;
  const before = watched.map(({ value }) => textOf(value));
  return () => {
    for (const [index, column] of watched.entries())
      if (before[index] !== textOf(column.value)) column.mark();
  };
}
