import { ancestry, type Class } from '../../values/class.js';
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

/** The options of `@ApiProperty`, as Swagger stores them. */
export type PropertyOptions = Readonly<Record<string, unknown>>;

/** Tells apart what `documentMappings` wrote and what the user had written there. */
export interface Provenance {
  readonly prototype: object;
  readonly written: PropertyOptions;
  readonly original: PropertyOptions | undefined;
}

/**
 * An option that holds `() => Provenance`. Being an option, it follows the rest into subclasses
 * and mapped types; being a symbol, it stays out of the served document.
 */
export const PROVENANCE: unique symbol = Symbol.for('nestjs-mapto:swagger');
export const PROPERTY_KEY = 'swagger/apiModelProperties';
export const PROPERTY_LIST_KEY = 'swagger/apiModelPropertiesArray';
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

/** Whether a subclass decorates the field anew. A mapped type's copy has no reflected type. */
function isDecoratedBelow(owner: Class, name: string, above: object): boolean {
  const reflect = Reflect as unknown as { hasOwnMetadata(...keys: unknown[]): boolean };
  const links = ancestry(owner).map((link) => link.prototype as object);
  return links
    .slice(0, Math.max(links.indexOf(above), 0))
    .some((link) =>
      [PROPERTY_KEY, 'design:type'].every((key) => reflect.hasOwnMetadata(key, link, name)),
    );
}

/** What the user's decorators say. Documenting a class must not change how it is mapped. */
export function decoratedOptions(owner: Class, name: string): PropertyOptions | undefined {
  const stored = readMetadata(PROPERTY_KEY, owner.prototype, name) as
    (PropertyOptions & { [PROVENANCE]?: () => Provenance }) | undefined;
  if (stored?.[PROVENANCE] === undefined) return stored;
  const { prototype, written, original } = stored[PROVENANCE]();
  if (!isDecoratedBelow(owner, name, prototype)) return original;
  const added = Object.entries(stored).filter(([key, value]) => written[key] !== value);
  return { type: reflectedType(owner, name), ...original, ...Object.fromEntries(added) };
}

export function decoratedNames(owner: Class): string[] {
  const keys = readMetadata(PROPERTY_LIST_KEY, owner.prototype) as string[] | undefined;
  return (keys ?? [])
    .map((key) => key.slice(1))
    .filter((name) => decoratedOptions(owner, name) !== undefined);
}

/** What the CLI plugin found in this very class, without its bases. */
export function pluginOptions(owner: Class): Record<string, PropertyOptions> {
  if (!Object.hasOwn(owner, PLUGIN_FACTORY)) return {};
  const factory = owner as unknown as { [PLUGIN_FACTORY](): Record<string, PropertyOptions> };
  return factory[PLUGIN_FACTORY]();
}

function decoratedType(owner: Class, name: string): unknown {
  const property = decoratedOptions(owner, name) as Property;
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
  for (const [name, property] of Object.entries(pluginOptions(owner)))
    yield { name, documented: true, type: () => typeOf(property, reflectedType(owner, name)) };
  for (const name of decoratedNames(owner))
    yield { name, documented: true, type: () => decoratedType(owner, name) };
}
