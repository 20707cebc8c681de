import { givenOptions, type PropertyOptions, writeProperties } from '../../core/door/documents.js';
import type { Class } from '../../core/door/helpers.js';
import type { Models } from './assign-models.js';
import { describeView, type Property } from './describe-view.js';
import { ANY } from './schema.js';
import { asStored, keepsOwnType } from './user-properties.js';
import type { View } from './views.js';

/** Swagger wants a `type` for every property, and drops it again beside `anyOf` or `oneOf`. */
function shapeOptions(
  { field, schema, user }: Property,
  model: Class,
  models: Models,
): PropertyOptions {
  if (schema.$ref !== undefined) return { type: models.modelAt(schema.$ref) };
  if (schema.type !== undefined) return { ...schema };
  // `nullable` is needed with a type and invalid without one. Undefined still overrides the plugin.
  const keepsType = user.namesClass && givenOptions(model, field.name)?.includes('type');
  const nullable = keepsType ? user.options?.nullable : undefined;
  return { type: 'object', nullable, ...(schema === ANY ? { anyOf: [ANY] } : schema) };
}

/** The user's own options, with what validators and types add where those are silent. */
export function writtenOptions({ user, limits, nullable, remarks }: Property): PropertyOptions {
  const { type, items: _items, ...added } = limits;
  const given = Object.entries(user.options ?? {}).filter(([, value]) => value !== undefined);
  const isInteger = type === 'integer' && !user.listDepth;
  return {
    ...remarks,
    ...added,
    ...(nullable && { nullable }),
    ...Object.fromEntries(given),
    ...(isInteger && { type }),
  };
}

/** `nullable` does not get a null past an `enum` that lacks it. */
function withNullMember(options: PropertyOptions): PropertyOptions {
  const { nullable, enum: members, enumName } = options;
  return nullable && !enumName && Array.isArray(members) && !members.includes(null)
    ? { ...options, enum: [...members, null] }
    : options;
}

function optionsFor(property: Property, model: Class, models: Models): PropertyOptions {
  const { field, key, schema, required, user } = property;
  const name = key === field.name ? {} : { name: key };
  if (keepsOwnType(user, schema)) {
    // A list in `required` is about the fields inside an inline object.
    const demand = Array.isArray(user.options?.required) ? 'selfRequired' : 'required';
    return withNullMember(asStored({ ...writtenOptions(property), ...name, [demand]: required }));
  }
  const { type: _type, nullable: _nullable, enum: _enum, ...remarks } = user.options ?? {};
  const shape = shapeOptions(property, model, models);
  // An object that is written out has a list of its own in `required`.
  const demand = Array.isArray(shape.required) ? 'selfRequired' : 'required';
  return { ...shape, ...property.remarks, ...remarks, ...name, isArray: false, [demand]: required };
}

export function writeModel(view: View, model: Class, models: Models): void {
  const properties = describeView(view, models).map((property) => ({
    name: property.field.name,
    options: optionsFor(property, model, models),
    // Beside `anyOf`, the type 'object' is true only of a class.
    forgetsGivenType: !property.user.namesClass && !keepsOwnType(property.user, property.schema),
  }));
  writeProperties(model, properties);
}
