import {
  addDeclaration,
  type FieldDeclaration,
  ownDeclarations,
} from '../declarations/field-declarations.js';
import type { FieldOptions } from '../declarations/field-options.js';
import type { Target } from '../declarations/targets.js';
import { addCarrier } from '../interop/mapped-types/carriers.js';
import { MapperConfigError } from '../issues/errors.js';

function recording(record: (declaration: FieldDeclaration) => void): PropertyDecorator {
  return (prototype, name) => {
    if (typeof prototype !== 'object' || typeof name !== 'string') {
      const message =
        'Field decorators go on instance fields with string names, and need `experimentalDecorators`.';
      throw new MapperConfigError([{ path: '', code: 'invalid_option', message }]);
    }
    let declaration = ownDeclarations(prototype.constructor)?.get(name);
    if (declaration === undefined) {
      declaration = addDeclaration(prototype.constructor, name);
      addCarrier(prototype.constructor, name);
    }
    record(declaration);
  };
}

/**
 * Declares a field, with its target and options. Either may be left out.
 * @example `@MapField(() => [LineDto], { groups: ['staff'] }) lines: LineDto[];`
 */
export function MapField(options?: FieldOptions): PropertyDecorator;
export function MapField(
  target: (() => Target) | undefined,
  options?: FieldOptions,
): PropertyDecorator;
export function MapField(
  first?: (() => Target) | FieldOptions,
  second?: FieldOptions,
): PropertyDecorator {
  // A bare target such as `[Dto]` is recorded too, so that start-up can name the fix.
  const isTarget =
    typeof first === 'function' || Array.isArray(first) || (first && 'kind' in first);
  const options = isTarget ? { ...second, type: first as () => Target } : { ...first, ...second };
  return recording((declaration) => {
    if (Object.keys(options).length > 0)
      declaration.options = { ...declaration.options, ...options };
  });
}

/**
 * Gives a field's source paths. The first that is not null or undefined wins.
 * @example `@MapFrom('customer.address.city') city: string;`
 */
export function MapFrom(...paths: [string, ...string[]]): PropertyDecorator {
  return recording((declaration) => {
    // Decorators run from the bottom up; the upper one is tried first.
    declaration.aliases = [...paths, ...declaration.aliases];
  });
}

/** The field is never mapped and never sent. */
export function MapIgnore(): PropertyDecorator {
  return recording((declaration) => {
    declaration.ignored = true;
  });
}
