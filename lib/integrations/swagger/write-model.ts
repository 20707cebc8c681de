import {
  decoratedNames,
  decoratedOptions,
  GIVEN_OPTIONS_KEY,
  givenOptions,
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

/** Takes back what was written for an earlier application. */
export function restoreModel(model: Class): void {
  const { prototype } = model;
  const listed = (Reflect.getOwnMetadata(PROPERTY_LIST_KEY, prototype) ?? []) as string[];
  const kept = decoratedNames(model).map((name) => `:${name}`);
  for (const name of listed.map((key) => key.slice(1))) {
    const stored = Reflect.getOwnMetadata(PROPERTY_KEY, prototype, name) as object | undefined;
    if (stored === undefined || !(PROVENANCE in stored)) continue;
    const original = decoratedOptions(model, name);
    Reflect.defineMetadata(GIVEN_OPTIONS_KEY, givenOptions(model, name), prototype, name);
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
    const { name } = property.field;
    const [original, given] = [decoratedOptions(model, name), givenOptions(model, name)];
    const provenance: Provenance = { prototype, written, original, given };
    const stored = { ...written, [PROVENANCE]: () => provenance };
    Reflect.defineMetadata(PROPERTY_KEY, stored, prototype, name);
    // Swagger keeps `type` beside `anyOf` if a decorator gave one, and 'object' is true only of a class.
    if (given && !property.user.namesClass && !keepsOwnType(property.user, property.schema)) {
      const others = given.filter((option) => option !== 'type');
      Reflect.defineMetadata(GIVEN_OPTIONS_KEY, others, prototype, name);
    }
  }
  Reflect.defineMetadata(
    PROPERTY_LIST_KEY,
    [...names].map((name) => `:${name}`),
    prototype,
  );
}
