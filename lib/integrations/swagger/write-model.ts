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
import { keepsOwnType } from './user-properties.js';
import type { View } from './views.js';

/** From version 12 on, Swagger keeps a property's `type` beside `anyOf` if a decorator gave one. */
function keepsType(model: Class, name: string): boolean {
  const key = 'swagger/apiModelPropertyExplicitOptions';
  const given = Reflect.getMetadata(key, model.prototype, name) as string[] | undefined;
  return given?.includes('type') === true;
}

/** Swagger wants a `type` for every property, and drops it again beside `anyOf` or `oneOf`. */
function shapeOptions(
  { field, schema, user }: Property,
  model: Class,
  models: Models,
): PropertyOptions {
  if (schema.$ref !== undefined) return { type: models.modelAt(schema.$ref) };
  if (schema.type !== undefined) return { ...schema };
  // `nullable` is needed with a type and invalid without one. Undefined still overrides the plugin.
  const nullable = keepsType(model, field.name) ? user.options?.nullable : undefined;
  return { type: 'object', nullable, ...(schema === ANY ? { anyOf: [ANY] } : schema) };
}

/** The plugin's options are not yet in the form that the decorator stores. */
function asStored(options: PropertyOptions): PropertyOptions {
  const scratch = {};
  ApiProperty(options as ApiPropertyOptions)(scratch, 'field');
  return Reflect.getMetadata(PROPERTY_KEY, scratch, 'field') as PropertyOptions;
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

function optionsFor(property: Property, model: Class, models: Models): PropertyOptions {
  const { field, key, schema, required, user } = property;
  const name = key === field.name ? {} : { name: key };
  if (keepsOwnType(user, schema)) {
    // A list in `required` is about the fields inside an inline object.
    const demand = Array.isArray(user.options?.required) ? 'selfRequired' : 'required';
    return asStored({ ...writtenOptions(property), ...name, [demand]: required });
  }
  const { type: _type, nullable: _nullable, enum: _enum, ...remarks } = user.options ?? {};
  const shape = shapeOptions(property, model, models);
  // An object that is written out has a list of its own in `required`.
  const demand = Array.isArray(shape.required) ? 'selfRequired' : 'required';
  return { ...shape, ...property.remarks, ...remarks, ...name, isArray: false, [demand]: required };
}

/** Takes back what was written for an earlier application. */
export function restoreModel(model: Class): void {
  const { prototype } = model;
  const listed = (Reflect.getOwnMetadata(PROPERTY_LIST_KEY, prototype) ?? []) as string[];
  const kept = decoratedNames(model).map((name) => `:${name}`);
  for (const name of listed.map((key) => key.slice(1))) {
    const stored = Reflect.getOwnMetadata(PROPERTY_KEY, prototype, name) as object | undefined;
    if (stored === undefined || !(PROVENANCE in stored)) continue;
    const original = decoratedOptions(model, name);
    if (original === undefined) Reflect.deleteMetadata(PROPERTY_KEY, prototype, name);
    else Reflect.defineMetadata(PROPERTY_KEY, original, prototype, name);
  }
  if (listed.length > 0) Reflect.defineMetadata(PROPERTY_LIST_KEY, kept, prototype);
}

/**
 * Stores what `@ApiProperty` would. The decorator itself would merge with what is already there:
 * a base class's options, or those written for another application.
 */
export function writeModel(view: View, model: Class, models: Models): void {
  const { prototype } = model;
  const properties = describeView(view, models);
  // The user's fields keep their order, since mapping goes by it.
  const names = new Set([...decoratedNames(model), ...properties.map(({ field }) => field.name)]);
  for (const property of properties) {
    const written = optionsFor(property, model, models);
    const original = decoratedOptions(model, property.field.name);
    const provenance: Provenance = { prototype, written, original };
    const stored = { ...written, [PROVENANCE]: () => provenance };
    Reflect.defineMetadata(PROPERTY_KEY, stored, prototype, property.field.name);
  }
  Reflect.defineMetadata(
    PROPERTY_LIST_KEY,
    [...names].map((name) => `:${name}`),
    prototype,
  );
}
