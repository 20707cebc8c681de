import { readMetadata, reflectedType } from '../../declarations/reflection.js';
import { ancestry, type Class } from '../../values/class.js';
import { isDescribedBySchema } from '../schemas/own-schema.js';

/** The options of `@ApiProperty`, as Swagger stores them. */
export type PropertyOptions = Readonly<Record<string, unknown>>;

/** Tells apart what `documentMappings` wrote and what the user had written there. */
export interface Provenance {
  readonly prototype: object;
  readonly written: PropertyOptions;
  readonly original: PropertyOptions | undefined;
  /** What was listed under `GIVEN_OPTIONS_KEY`. */
  readonly given: readonly string[] | undefined;
}

/**
 * An option that holds `() => Provenance`. Being an option, it follows the rest into subclasses
 * and mapped types; being a symbol, it stays out of the served document.
 */
export const PROVENANCE: unique symbol = Symbol.for('nestjs-mapto:swagger');
export const PROPERTY_KEY = 'swagger/apiModelProperties';
export const PROPERTY_LIST_KEY = 'swagger/apiModelPropertiesArray';
/** From version 12 on, the names of the options that a decorator was given. */
export const GIVEN_OPTIONS_KEY = 'swagger/apiModelPropertyExplicitOptions';
const PLUGIN_FACTORY = '_OPENAPI_METADATA_FACTORY';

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

/** Swagger copies what nestjs-zod generates onto the class. A written decorator leaves a reflected type. */
function isCopiedFromSchema(owner: Class, name: string): boolean {
  return reflectedType(owner, name) === undefined && isDescribedBySchema(owner);
}

type StoredOptions = PropertyOptions & { [PROVENANCE]?: () => Provenance };

function storedOptions(owner: Class, name: string): StoredOptions | undefined {
  return readMetadata(PROPERTY_KEY, owner.prototype, name) as StoredOptions | undefined;
}

/** What the user's decorators say. Documenting a class must not change how it is mapped. */
export function decoratedOptions(owner: Class, name: string): PropertyOptions | undefined {
  const stored = storedOptions(owner, name);
  if (stored?.[PROVENANCE] === undefined)
    return stored && isCopiedFromSchema(owner, name) ? undefined : stored;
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

/** What the CLI plugin found in this very class, without its bases. nestjs-zod uses the same hook, but its schema says more. */
export function pluginOptions(owner: Class): Record<string, PropertyOptions> {
  if (!Object.hasOwn(owner, PLUGIN_FACTORY)) return {};
  if (Object.hasOwn(owner, 'isZodDto') && isDescribedBySchema(owner)) return {};
  const factory = owner as unknown as { [PLUGIN_FACTORY](): Record<string, PropertyOptions> };
  return factory[PLUGIN_FACTORY]();
}

export function givenOptions(owner: Class, name: string): readonly string[] | undefined {
  const listed = readMetadata(GIVEN_OPTIONS_KEY, owner.prototype, name) as string[] | undefined;
  const earlier = storedOptions(owner, name)?.[PROVENANCE]?.().given ?? [];
  return listed && [...new Set([...earlier, ...listed])];
}

/** Whether a decorator was given the type, which Swagger otherwise takes from reflection. */
export function wasTypeGiven(owner: Class, name: string, { type }: { type?: unknown }): boolean {
  return givenOptions(owner, name)?.includes('type') ?? type !== reflectedType(owner, name);
}
