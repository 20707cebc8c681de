import type { Class } from '../../values/class.js';
import { isModelClass, scalarTypeOf } from '../target-kinds.js';
import { Json } from '../targets.js';
import { type ForeignField, readMetadata, reflectedType } from './foreign-field.js';

interface Property {
  type?: unknown;
  format?: string;
  isArray?: boolean;
  items?: Property;
  additionalProperties?: unknown;
}

const PLUGIN_FACTORY = '_OPENAPI_METADATA_FACTORY';

const TYPES_BY_NAME = new Map<unknown, unknown>([
  ['string', String],
  ['number', Number],
  ['integer', Number],
  ['boolean', Boolean],
]);

/** A class that Swagger only took from reflection, which is weaker than a declared one. */
export class ReflectedBySwagger {
  constructor(readonly type: Class) {}
}

function resolve(type: unknown): unknown {
  if (typeof type === 'function' && type.prototype === undefined) return resolve(type());
  if (Array.isArray(type)) {
    const item = resolve(type[0]);
    return item && [item];
  }
  return isModelClass(type) || scalarTypeOf(type) ? type : TYPES_BY_NAME.get(type);
}

function typeOf(property: Property, reflected: unknown): unknown {
  if (property.type === 'array') {
    const item = property.items && typeOf(property.items, undefined);
    return item && [item];
  }
  const isFreeForm = property.type === 'object' && property.additionalProperties === true;
  const type = isFreeForm ? Json : resolve(property.type);
  // The schema describes the JSON, in which dates, bytes and bigints are all text.
  const describesJson = property.format !== undefined && type === String;
  if (describesJson || ((reflected === Date || reflected === BigInt) && !property.isArray))
    return undefined;
  const isList = property.isArray || reflected === Array;
  return type && isList && !Array.isArray(type) ? [type] : type;
}

function decoratedType(owner: Class, name: string): unknown {
  const property = readMetadata('swagger/apiModelProperties', owner.prototype, name) as Property;
  const explicit = readMetadata('swagger/apiModelPropertyExplicitOptions', owner.prototype, name);
  const reflected = reflectedType(owner, name);
  const type = typeOf(property ?? {}, reflected);
  const wasGiven = Array.isArray(explicit)
    ? explicit.includes('type')
    : property?.type !== reflected;
  return isModelClass(type) && type === property.type && !wasGiven
    ? new ReflectedBySwagger(type)
    : type;
}

export function* swaggerFields(owner: Class): Iterable<ForeignField> {
  if (Object.hasOwn(owner, PLUGIN_FACTORY)) {
    const factory = owner as unknown as { [PLUGIN_FACTORY](): Record<string, Property> };
    for (const [name, property] of Object.entries(factory[PLUGIN_FACTORY]())) {
      yield { name, documented: true, type: () => typeOf(property, reflectedType(owner, name)) };
    }
  }
  const keys = readMetadata('swagger/apiModelPropertiesArray', owner.prototype) as
    string[] | undefined;
  for (const key of keys ?? []) {
    const name = key.slice(1);
    yield { name, documented: true, type: () => decoratedType(owner, name) };
  }
}
