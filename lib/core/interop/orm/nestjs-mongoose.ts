import { isModelClass } from '../../declarations/target-kinds.js';
import { ancestry, type Class, extendsClass, isPlainObject } from '../../values/class.js';
import { type Fields, isObject } from '../../values/kinds.js';
import { remember } from '../../values/memo.js';
import type { Schema } from './mongoose-documents.js';

interface SchemaClass {
  target: Class;
  options?: { discriminatorKey?: string };
  properties?: { propertyKey: string; options: unknown }[];
}

interface Embedded {
  readonly type: Class;
  readonly isList: boolean;
}

function schemaClasses(): readonly SchemaClass[] {
  const holder = globalThis as { MongoTypeMetadataStorage?: { schemas?: SchemaClass[] } };
  return holder.MongoTypeMetadataStorage?.schemas ?? [];
}

/**
 * The `@Schema` class that a schema was made from. Nothing records that, but the schema's definition
 * holds the very objects that were given to the class's `@Prop`s.
 */
export function schemaClassOf({ obj: definition }: Pick<Schema, 'obj'>): Class | undefined {
  if (definition === undefined) return undefined;
  const fitting = schemaClasses().filter(({ target, properties = [] }) => {
    if (!properties.every(({ propertyKey }) => Object.hasOwn(definition, propertyKey)))
      return false;
    const props = [...propsOf(target)];
    // A list or a class that is given to `@Prop` is copied, so only its name can be compared.
    const options = props.filter(([, given]) => isPlainObject(given));
    return (
      props.length > 0 &&
      props.length === Object.keys(definition).length &&
      props.every(([name]) => Object.hasOwn(definition, name)) &&
      options.every(([name, given]) => definition[name] === given)
    );
  });
  // A subclass that adds no `@Prop` fits as well as its base. What they have in common is sure.
  return fitting.find(({ target }) => fitting.every((other) => extendsClass(other.target, target)))
    ?.target;
}

function propsOf(type: Class): Map<string, unknown> {
  return new Map(
    ancestry(type)
      .reverse()
      .flatMap((owner) => schemaClasses().find(({ target }) => target === owner)?.properties ?? [])
      .map(({ propertyKey, options }) => [propertyKey, options]),
  );
}

const subdocumentClasses = new WeakMap<object, Class>();

/** The class with all the fields of its subdocuments: an id, and what its schema was given later. */
function subdocumentClassOf(type: Class, schema: Fields | undefined): Class {
  return remember(subdocumentClasses, schema ?? type, () => {
    const paths = Object.keys({ ...(schema?.paths as Fields), ...(schema?.virtuals as Fields) });
    const names = [
      'id',
      '_id',
      ...propsOf(type).keys(),
      ...paths.map((path) => path.split('.')[0]),
    ];
    class Subdocument extends (type as unknown as new () => Fields) {
      constructor() {
        super();
        for (const name of names) if (!(name in this)) this[name] = undefined;
      }
    }
    return Object.defineProperty(Subdocument, 'name', { value: type.name });
  });
}

/** The fields of a discriminator's subtypes are in no one class. */
function hasSubtypes(type: Class): boolean {
  return schemaClasses().some(
    ({ target, options }) => target === type && options?.discriminatorKey !== undefined,
  );
}

/** A `@Prop` names a `@Schema` class as itself, or as the schema or the definition made from it. */
function embeddedBy(given: unknown, isList: boolean): Embedded | undefined {
  const embedded = (type: Class, schema?: Fields): Embedded | undefined =>
    hasSubtypes(type) ? undefined : { type: subdocumentClassOf(type, schema), isList };
  if (Array.isArray(given)) return isList ? undefined : embeddedBy(given[0], true);
  if (isModelClass(given)) return isSchemaClass(given) ? embedded(given) : undefined;
  if (!isObject(given) || given.ref !== undefined) return undefined;
  const schema = isPlainObject(given as unknown) ? undefined : given;
  const type = schemaClassOf({ obj: schema ? (schema.obj as Fields | undefined) : given });
  return type ? embedded(type, schema) : embeddedBy(given.type, isList);
}

/** The subdocuments of a `@Schema` class that are made from such a class too, by their names. */
export function subdocumentsOf(type: Class): Map<string, Embedded> {
  const found = new Map<string, Embedded>();
  for (const [name, options] of propsOf(type)) {
    const embedded = embeddedBy(options, false);
    if (embedded) found.set(name, embedded);
  }
  return found;
}

export function isSchemaClass(type: Class): boolean {
  return schemaClasses().some(({ target }) => extendsClass(type, target));
}
