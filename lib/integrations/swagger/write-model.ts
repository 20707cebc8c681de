import {
  decoratedNames,
  decoratedOptions,
  PROPERTY_KEY,
  PROPERTY_LIST_KEY,
  type PropertyOptions,
  PROVENANCE,
  type Provenance,
} from '../../core/fields/foreign/swagger.js';
import type { Class } from '../../core/values/class.js';
import type { Models } from './assign-models.js';
import { describeView, type Property } from './describe-view.js';
import { ANY, type Schema } from './schema.js';
import type { View } from './views.js';

/** Swagger wants a `type` for every property, and drops it again beside `anyOf` or `oneOf`. */
function shapeOptions(schema: Schema, models: Models): PropertyOptions {
  if (schema.$ref !== undefined) return { type: models.modelAt(schema.$ref) };
  if (schema.type !== undefined) return { ...schema };
  return { type: 'object', nullable: undefined, ...(schema === ANY ? { anyOf: [ANY] } : schema) };
}

function optionsFor({ schema, required, user }: Property, models: Models): PropertyOptions {
  if (user.givesShape) {
    // A list in `required` is about the fields inside an inline object.
    const key = Array.isArray(user.options?.required) ? 'selfRequired' : 'required';
    return { ...user.options, [key]: required };
  }
  const { type: _type, nullable: _nullable, enum: _enum, ...remarks } = user.options ?? {};
  return { ...shapeOptions(schema, models), ...remarks, isArray: false, required };
}

/**
 * Stores what `@ApiProperty` would. The decorator itself would merge with what is already there:
 * a base class's options, or those written for another application.
 */
export function writeModel(view: View, model: Class, models: Models): void {
  const { prototype } = model;
  const properties = describeView(view, models);
  // The user's fields keep their order, since mapping goes by it.
  const names = new Set([...decoratedNames(model), ...properties.map(({ name }) => name)]);
  for (const property of properties) {
    const written = optionsFor(property, models);
    const original = decoratedOptions(model, property.name);
    const provenance: Provenance = { prototype, written, original };
    const stored = { ...written, [PROVENANCE]: () => provenance };
    Reflect.defineMetadata(PROPERTY_KEY, stored, prototype, property.name);
  }
  Reflect.defineMetadata(
    PROPERTY_LIST_KEY,
    [...names].map((name) => `:${name}`),
    prototype,
  );
}
