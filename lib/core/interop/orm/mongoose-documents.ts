import { isPlainObject } from '../../values/class.js';
import { type Fields, isMap } from '../../values/kinds.js';

export interface Schema {
  /** The definition that it was made from. */
  obj?: Fields;
  paths: Record<string, SchemaPath | undefined>;
  nested?: Record<string, boolean | undefined>;
}

export interface SchemaPath {
  instance?: string;
  options?: { ref?: unknown; get?: unknown; set?: unknown };
  /** Of a subdocument, or of a list of them. */
  schema?: Schema;
  /** The type of a list's items: `caster` before Mongoose 9. */
  embeddedSchemaType?: SchemaPath;
  caster?: SchemaPath;
}

/** A nested path is given as a view on its document, where a lean query gives plain data. */
export interface NestedView extends Fields {
  toObject(): unknown;
  toJSON(): unknown;
}

export function isDocument(value: object): boolean {
  return Object.hasOwn(value, '$__');
}

export function isNestedView(value: Fields): value is NestedView {
  return value.$__isNested === true && typeof value.toObject === 'function';
}

/** Mongoose makes up empty objects for missing nested paths, and by default never stores one. */
function isBlank(data: unknown): boolean {
  return data === undefined || (isPlainObject(data) && Object.values(data).every(isBlank));
}

/** There is a view even for a nested path that is null or missing. */
export function viewedValue(view: NestedView): unknown {
  const data = view.toJSON();
  return data === null ? null : isBlank(data) ? undefined : view;
}

/** A nested path or a Map, as the plain data that a lean query gives for it. */
export function leanValue(value: Fields): unknown {
  if (isNestedView(value)) return value.toObject();
  return value.$isMongooseMap === true && isMap(value) ? Object.fromEntries(value) : value;
}

/** `$locals` is left out: it holds the application's own data. */
const MACHINERY =
  /^(?:\$(?!locals$)|(?:_doc|__index|__parentArray|baseModelName|collection|db|discriminators|errors|isNew|schema)$)/;

/** Whether Mongoose keeps something of its own under this key of a document, or of its prototype. */
export function isDocumentMachinery(holder: object, key: string): boolean {
  const isMongoose = (holder as Fields).$isMongooseDocumentPrototype === true;
  if (!isMongoose || !MACHINERY.test(key) || isPlainObject(holder)) return false;
  // A schema may use such a name for a path, which then has an accessor below `Document`.
  const isBase = (link: object): boolean => Object.hasOwn(link, '$isMongooseDocumentPrototype');
  for (let link = holder; !isBase(link); link = Object.getPrototypeOf(link)) {
    const found = Object.getOwnPropertyDescriptor(link, key);
    if (found !== undefined) return found.get === undefined;
  }
  return true;
}
