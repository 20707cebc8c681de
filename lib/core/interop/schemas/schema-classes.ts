import type { Claim } from '../../declarations/claim.js';
import { addDeclaration, ownDeclarations } from '../../declarations/field-declarations.js';
import { missingOnly } from '../../declarations/missing-only.js';
import { Problem } from '../../issues/problem.js';
import { ancestry, type Class } from '../../values/class.js';
import { remember } from '../../values/memo.js';
import { derivationOf } from '../mapped-types/derivation.js';
import { ownSchemaOf } from './own-schema.js';
import { readSchema } from './read-schema.js';
import { schemaField, type SchemaField } from './schema-field.js';
import type { Sides } from './schema-targets.js';
import type { Variant } from './shapes.js';
import { isDescribed } from './standard-schema.js';

/** The classes for the objects inside one DTO. */
type NestedClasses = Map<Variant, Class>;

const objects = new WeakMap<Class, Sides<Variant> | Problem>();
const nested = new WeakMap<Class, readonly [Sides<Variant>, NestedClasses]>();
const knownFields = new WeakMap<Class, SchemaField[]>();

/** Read on first use: a recursive schema may name one that is defined after its DTO. */
export function objectOf(type: Class): Sides<Variant> | Problem | undefined {
  const schema = ownSchemaOf(type);
  return isDescribed(schema) ? remember(objects, type, () => readSchema(schema)) : undefined;
}

/** Whether the class stands for an object inside a schema. Each DTO has its own such classes. */
export function isNestedInSchema(type: Class): boolean {
  return nested.has(type);
}

/** Declaring the fields makes the class count as a DTO. */
function declareFields(type: Class, fields: readonly SchemaField[]): void {
  for (const { name, fallback, nullable } of fields) {
    const declaration = ownDeclarations(type)?.get(name) ?? addDeclaration(type, name);
    if (fallback) declaration.options = { default: nullable ? missingOnly(fallback) : fallback };
  }
}

function pascalCase(text: string): string {
  const words = text.match(/[a-z\d]+/gi) ?? [];
  return words.map((word) => word[0].toUpperCase() + word.slice(1)).join('');
}

function fieldsOf(object: Sides<Variant>, owner: Class, classes: NestedClasses): SchemaField[] {
  return [...(object.output.properties?.keys() ?? [])].map((name) =>
    schemaField(object, name, (inner, suffix) =>
      remember(classes, inner.output, () => {
        const value = inner.output.id ?? owner.name + pascalCase(`${name} ${suffix}`);
        const type = Object.defineProperty(class {}, 'name', { value });
        nested.set(type, [inner, classes]);
        return type;
      }),
    ),
  );
}

/** The fields of the schema of `base`, with `self` wherever that schema refers to itself. */
function rootFields(base: Class, owner: Class, self: Class): SchemaField[] {
  const object = objectOf(base);
  if (object === undefined || object instanceof Problem) return [];
  return fieldsOf(object, owner, new Map([[object.output, self]]));
}

function takenFields(mapped: Class): SchemaField[] {
  const taken = derivationOf(mapped)?.origins.flatMap(({ type, keeps }) =>
    ancestry(type)
      .reverse()
      .flatMap(describedFields)
      .filter(({ name }) => keeps(name)),
  );
  return [...new Map(taken?.map((field) => [field.name, field])).values()];
}

function readFields(owner: Class): SchemaField[] {
  const inner = nested.get(owner);
  const own = inner ? fieldsOf(inner[0], owner, inner[1]) : rootFields(owner, owner, owner);
  if (own.length > 0) {
    declareFields(owner, own);
    return own;
  }
  // The class that extends a schema's gives nested classes their names, and its own decorators
  // must also hold where the schema is recursive.
  const base = Object.getPrototypeOf(owner) as Class;
  const object = ownSchemaOf(owner) ? undefined : objectOf(base);
  return object ? rootFields(base, owner, owner) : takenFields(owner);
}

export function describedFields(owner: Class): SchemaField[] {
  return remember(knownFields, owner, () => readFields(owner));
}

/** What a schema says about the fields of this very class. */
export function schemaClaims(owner: Class): (Claim & { readonly schema?: SchemaField })[] {
  const object = objectOf(owner);
  // As a field's target, the problem is reported wherever the class is used, with all other faults.
  return object instanceof Problem
    ? [{ name: 'schema', type: () => object }]
    : describedFields(owner).map((schema) => ({ ...schema, schema }));
}
