import { ApiProperty, type ApiPropertyOptions } from '@nestjs/swagger';
import {
  decoratedNames,
  decoratedOptions,
  PROPERTY_KEY,
  PROPERTY_LIST_KEY,
  type PropertyOptions,
  PROVENANCE,
  type Provenance,
} from '../../core/door/declarations.js';
import type { Class } from '../../core/door/helpers.js';
import type { Models } from './assign-models.js';
import { describeView, type Property } from './describe-view.js';
import { ANY } from './schema.js';
import type { View } from './views.js';

/** From version 12 on, Swagger keeps a property's `type` beside `anyOf` if a decorator gave one. */
function keepsType(model: Class, name: string): boolean {
  const key = 'swagger/apiModelPropertyExplicitOptions';
  const given = Reflect.getMetadata(key, model.prototype, name) as string[] | undefined;
  return given?.includes('type') === true;
}

/** Swagger wants a `type` for every property, and drops it again beside `anyOf` or `oneOf`. */
function shapeOptions(
  { name, schema, user }: Property,
  model: Class,
  models: Models,
): PropertyOptions {
  if (schema.$ref !== undefined) return { type: models.modelAt(schema.$ref) };
  if (schema.type !== undefined) return { ...schema };
  // `nullable` is needed with a type and invalid without one. Undefined still overrides the plugin.
  const nullable = keepsType(model, name) ? user.options?.nullable : undefined;
  return { type: 'object', nullable, ...(schema === ANY ? { anyOf: [ANY] } : schema) };
}

/** The plugin's options are not yet in the form that the decorator stores. */
function asStored(options: PropertyOptions): PropertyOptions {
  const scratch = {};
  ApiProperty(options as ApiPropertyOptions)(scratch, 'field');
  return Reflect.getMetadata(PROPERTY_KEY, scratch, 'field') as PropertyOptions;
}

function optionsFor(property: Property, model: Class, models: Models): PropertyOptions {
  const { required, user } = property;
  if (user.givesShape) {
    // A list in `required` is about the fields inside an inline object.
    const key = Array.isArray(user.options?.required) ? 'selfRequired' : 'required';
    return asStored({ ...user.options, [key]: required });
  }
  const { type: _type, nullable: _nullable, enum: _enum, ...remarks } = user.options ?? {};
  return { ...shapeOptions(property, model, models), ...remarks, isArray: false, required };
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
    const written = optionsFor(property, model, models);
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
