import { readMetadata } from '../../declarations/reflection.js';
import { ancestry, type Class } from '../../values/class.js';
import { isDescribedBySchema } from '../schemas/own-schema.js';
import {
  decoratedNames,
  pluginOptions,
  PROPERTY_KEY,
  PROPERTY_LIST_KEY,
  type PropertyOptions,
} from './stored-options.js';

// What Swagger makes of a class by itself.

interface ZodDto {
  _OPENAPI_METADATA_FACTORY(): Record<string, PropertyOptions>;
}

/** What the CLI plugin found in the class and its bases. */
export function pluginOptionsOf(type: Class): Record<string, PropertyOptions> {
  return Object.assign({}, ...ancestry(type).reverse().map(pluginOptions));
}

/** `@ApiHideProperty()`, which leaves a trace from version 12 on. */
export function isHiddenProperty(type: Class, name: string): boolean {
  return readMetadata('swagger/apiModelPropertyHidden', type.prototype, name) === true;
}

/** The fields that Swagger would list for the class without us. */
export function userPropertyNames(type: Class): string[] {
  const names = new Set([...decoratedNames(type), ...Object.keys(pluginOptionsOf(type))]);
  return [...names].filter((name) => !isHiddenProperty(type, name));
}

/** The required parameters that Swagger makes of a class in a query, by all that is now stored on it. */
export function demandedParameters(type: Class): string[] {
  const listed = (readMetadata(PROPERTY_LIST_KEY, type.prototype) ?? []) as string[];
  const fields = new Set([
    ...listed.map((key) => key.slice(1)),
    ...Object.keys(pluginOptionsOf(type)),
  ]);
  return [...fields].flatMap((field) => {
    const options = readMetadata(PROPERTY_KEY, type.prototype, field) as
      { name?: string; required?: boolean } | undefined;
    const isDemanded = options?.required !== false && !isHiddenProperty(type, field);
    return isDemanded ? (options?.name ?? field) : [];
  });
}

/** Swagger merges what nestjs-zod generates into whatever is written on such a class. */
export function isGeneratedByZod(type: Class): boolean {
  return 'isZodDto' in type && isDescribedBySchema(type);
}

/** The schemas that nestjs-zod's `cleanupOpenApiDoc` adds for a class. It throws if a name is taken. */
export function schemaNamesFromZod(type: Class): string[] {
  if (!('isZodDto' in type)) return [];
  try {
    return Object.values((type as unknown as ZodDto)._OPENAPI_METADATA_FACTORY()).flatMap(
      (options) => [
        ...Object.keys(options['x-nestjs_zod-$defs'] ?? {}),
        ...[options['x-nestjs_zod-parent-id']].filter((id) => typeof id === 'string'),
      ],
    );
  } catch {
    // Swagger meets the same error if it documents the class, and none if it does not.
    return [];
  }
}
