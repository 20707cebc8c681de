import type { Class } from '../../values/class.js';
import type { Fields } from '../../values/kinds.js';
import { type ColumnForm, type Entity, NO_MEMBERS, type Rows } from './entity.js';

interface ModelClass {
  primaryKeyAttributes?: string[];
  rawAttributes: Record<string, { type?: { key?: string } } | undefined>;
  associations?: Fields;
  prototype: Record<'_customGetters' | '_customSetters', Fields | undefined>;
}

interface Model extends Fields {
  dataValues: Fields;
  _previousDataValues: Fields;
  _changed: Set<string>;
  /** A row from a query has `attributes`. One from `create` lacks them, and its unset columns. */
  _options: { attributes?: unknown[] };
  isNewRecord: boolean;
  changed(name: string, isChanged: true): void;
}

const FORMS: ReadonlyMap<unknown, ColumnForm> = new Map([
  ['DATEONLY', 'day text'],
  ['BLOB', 'bytes'],
]);

export function isSequelizeModel(value: object): boolean {
  return Object.hasOwn(value, 'dataValues');
}

export function isSequelizeBookkeeping(key: string): boolean {
  return /^(?:_|dataValues$|isNewRecord$|uniqno$)/.test(key);
}

export function sequelizeEntity(type: Class): Entity | undefined {
  const model = type as unknown as ModelClass;
  if (!Array.isArray(model.primaryKeyAttributes)) return undefined;
  const isColumn = (name: string): boolean =>
    Object.hasOwn(model.rawAttributes, name) && model.rawAttributes[name]?.type?.key !== 'VIRTUAL';
  const columnForm = (name: string): ColumnForm | undefined => {
    const form = FORMS.get(model.rawAttributes[name]?.type?.key);
    const { _customGetters: getters, _customSetters: setters } = model.prototype;
    // Bytes behind the application's own accessor never went out as this library's base64.
    return form === 'bytes' && (getters?.[name] ?? setters?.[name]) ? undefined : form;
  };
  const rows: Rows = {
    isSavedByKey: (row: Model) => !row.isNewRecord,
    loaded(row: Model, name) {
      const isFromQuery = !row.isNewRecord && row._options.attributes !== undefined;
      return isFromQuery && isColumn(name) && row.dataValues[name] === undefined ? 'none' : 'all';
    },
    saved: (_row, name) => (Object.hasOwn(model.associations ?? {}, name) ? 'nothing' : undefined),
    accept: (_row, name, value, toColumn) => toColumn(columnForm(name), value),
    stateOf: (row: Model) => [row, row.dataValues, row._previousDataValues, row._changed],
    opaqueData: (row: Model, name) =>
      isColumn(name)
        ? [{ value: row.dataValues[name], markChanged: () => row.changed(name, true) }]
        : [],
  };
  return {
    members: NO_MEMBERS,
    primaryKey: model.primaryKeyAttributes,
    rows,
    columnForm,
    watchedMembers: () => Object.keys(model.associations ?? {}),
  };
}
