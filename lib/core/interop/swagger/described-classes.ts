import type { FindModel } from '../../declarations/claim.js';
import { readMetadata, writeMetadata } from '../../declarations/reflection.js';
import { ancestry, type Class } from '../../values/class.js';
import { remember } from '../../values/memo.js';
import { declareIntersection } from '../mapped-types/derivation.js';
import {
  decoratedNames,
  decoratedOptions,
  pluginOptions,
  PROPERTY_KEY,
  PROPERTY_LIST_KEY,
} from './stored-options.js';

interface InlineObject {
  readonly properties?: Readonly<Record<string, object>>;
  readonly required?: unknown;
}

const made = new WeakMap<object, Class>();
const finders = new WeakMap<Class, FindModel>();

function document({ prototype }: Class, name: string, options: object): void {
  const listed = (readMetadata(PROPERTY_LIST_KEY, prototype) as string[] | undefined) ?? [];
  writeMetadata(PROPERTY_LIST_KEY, [...new Set([...listed, `:${name}`])], prototype);
  writeMetadata(PROPERTY_KEY, options, prototype, name);
}

/** Stands for `allOf` of several classes, as `IntersectionType` would. */
function intersectionOf(classes: readonly Class[]): Class {
  class Intersection {}
  declareIntersection(Intersection, classes);
  for (const owner of classes.flatMap((type) => ancestry(type).reverse())) {
    for (const [name, options] of Object.entries(pluginOptions(owner)))
      document(Intersection, name, options);
    for (const name of decoratedNames(owner))
      document(Intersection, name, decoratedOptions(owner, name) ?? {});
  }
  return Intersection;
}

/**
 * A class for an object that Swagger describes inline, with the fields of `bases` too. It is documented
 * as a user's class would be, and so is read like one. The same `schema` gives the same class.
 */
export function describedClass(
  schema: object,
  site: { readonly name: string; readonly findModel: FindModel },
  bases: readonly Class[],
  objects: readonly InlineObject[],
): Class {
  return remember(made, schema, () => {
    const base = (bases.length > 1 ? intersectionOf(bases) : bases[0]) as
      (new () => object) | undefined;
    const type = Object.defineProperty(base ? class extends base {} : class {}, 'name', {
      value: site.name,
    });
    finders.set(type, site.findModel);
    for (const { properties = {}, required } of objects) {
      for (const [name, options] of Object.entries(properties)) {
        const isListed = Array.isArray(required) && required.includes(name);
        document(type, name, { ...(!isListed && { required: false }), ...options });
      }
    }
    return type;
  });
}

/** How the `$ref`s inside a class that `describedClass` made are found. Undefined for any other class. */
export function finderInside(type: Class): FindModel | undefined {
  return finders.get(type);
}

export function isDescribedInline(type: Class): boolean {
  return finders.has(type);
}
