import { ancestry, type Class, extendsClass, isPlainObject } from '../../values/class.js';
import type { Schema } from './mongoose-documents.js';

interface SchemaClass {
  target: Class;
  properties?: { propertyKey: string; options: unknown }[];
}

function schemaClasses(): readonly SchemaClass[] {
  const holder = globalThis as { MongoTypeMetadataStorage?: { schemas?: SchemaClass[] } };
  return holder.MongoTypeMetadataStorage?.schemas ?? [];
}

/**
 * The `@Schema` class that a schema was made from. Nothing records that, but the schema's definition
 * holds the very objects that were given to the class's `@Prop`s.
 */
export function schemaClassOf({ obj: definition }: Schema): Class | undefined {
  if (definition === undefined) return undefined;
  const all = schemaClasses();
  const propsOf = (type: Class): Map<string, unknown> =>
    new Map(
      ancestry(type)
        .reverse()
        .flatMap((owner) => all.find(({ target }) => target === owner)?.properties ?? [])
        .map(({ propertyKey, options }) => [propertyKey, options]),
    );
  const fitting = all.filter(({ target, properties = [] }) => {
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

export function isSchemaClass(type: Class): boolean {
  return schemaClasses().some(({ target }) => extendsClass(type, target));
}
