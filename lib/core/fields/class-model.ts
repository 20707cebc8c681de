import { NONE } from '../values/kinds.js';
import { ancestry, type Class, instantiate } from '../values/class.js';
import { remember } from '../values/memo.js';
import { keepsOwnState } from '../values/orm-wrappers.js';
import { type Accessor, accessorsOf, gettersOf } from '../values/properties.js';
import { type FieldDeclaration, ownDeclarations } from './declarations.js';
import { type FieldOptions, NO_OPTIONS } from './field-options.js';
import { excludesByDefault, transformerFields } from './foreign/class-transformer.js';
import { validatorFields } from './foreign/class-validator.js';
import { type ForeignField, reflectedType } from './foreign/foreign-field.js';
import { graphqlFields } from './foreign/graphql.js';
import { carriedDeclarations } from './foreign/mapped-types.js';
import { swaggerFields } from './foreign/swagger.js';
import { entityMembers } from './foreign/typeorm.js';

/** All that decorators, reflection and a sample instance say about one field. */
export interface ClassField {
  readonly name: string;
  /** The class that holds its reflected type: the original, for a field of a mapped type. */
  owner: Class;
  options: FieldOptions;
  aliases: readonly string[];
  decorated: boolean;
  ignored: boolean;
  hasInitialValue: boolean;
  accessor: Accessor | undefined;
  /** What other libraries say, the strongest claim first. */
  foreign: readonly ForeignField[];
}

export interface ClassModel {
  readonly type: Class;
  readonly fields: ReadonlyMap<string, ClassField>;
  /** The names that an instance offers as a source. */
  readonly keys: readonly string[];
  /** The class, its bases, then the classes that it took fields from as a mapped type. */
  readonly lineage: readonly Class[];
  /** Whether it has `@MapField` or `@MapFrom`. */
  readonly decorated: boolean;
  readonly excludesByDefault: boolean;
  readonly entityMembers: ReadonlyMap<string, (() => unknown) | undefined>;
  /** Whether an instance was built, and what its constructor threw if it could not be. */
  readonly sampled: boolean;
  readonly constructorError: unknown;
  /** Whether uninitialised fields exist at run time, so that a name it lacks is surely wrong. */
  readonly complete: boolean;
}

export function bareField(owner: Class, name: string): ClassField {
  return {
    name,
    owner,
    options: NO_OPTIONS,
    aliases: NONE,
    decorated: false,
    ignored: false,
    hasInitialValue: false,
    accessor: accessorsOf(owner.prototype).get(name),
    foreign: NONE,
  };
}

export function reflectedTypeOf(field: ClassField): unknown {
  return reflectedType(field.owner, field.name);
}

export function foreignSays(field: ClassField, claim: keyof ForeignField): boolean {
  return field.foreign.some((entry) => Boolean(entry[claim]));
}

export function isGetterOnly(field: ClassField): boolean {
  return field.accessor !== undefined && !field.accessor.writable;
}

/** Whether class-transformer's `@Exclude` keeps the field out of responses. */
export function isExcluded(model: ClassModel, field: ClassField): boolean {
  if (foreignSays(field, 'excluded')) return true;
  return model.excludesByDefault && !field.decorated && !foreignSays(field, 'exposed');
}

function applyDeclaration(field: ClassField, declaration: FieldDeclaration): void {
  field.options =
    field.options === NO_OPTIONS
      ? declaration.options
      : { ...field.options, ...declaration.options };
  if (declaration.aliases.length > 0) field.aliases = declaration.aliases;
  // A subclass that declares the field again does not bring an ignored one back.
  field.ignored ||= declaration.ignored;
  field.decorated = true;
}

function applyForeign(field: ClassField, entry: ForeignField): void {
  field.foreign = [entry, ...field.foreign];
  if (entry.groups?.length) field.options = { ...field.options, groups: entry.groups };
  if (entry.alias !== undefined && entry.alias !== field.name) field.aliases = [entry.alias];
}

function sampleOf(
  type: Class,
  build: boolean,
): { instance?: Record<string, unknown>; error?: unknown } {
  try {
    return build ? { instance: instantiate(type) } : {};
  } catch (error) {
    return { error };
  }
}

function readModel(type: Class, build: boolean): ClassModel {
  const fields = new Map<string, ClassField>();
  const fieldNamed = (name: string): ClassField => fields.get(name) ?? add(bareField(type, name));
  const add = (field: ClassField): ClassField => (fields.set(field.name, field), field);
  const accessors = accessorsOf(type.prototype);
  const { instance, error } = sampleOf(type, build);
  let complete = false;
  for (const name of instance && !keepsOwnState(instance) ? Object.keys(instance) : NONE) {
    const value = instance?.[name];
    const backsAccessor = name[0] === '_' && accessors.has(name.slice(1));
    if (typeof value === 'function' || backsAccessor) continue;
    if (value === undefined) complete = true;
    fieldNamed(name).hasInitialValue = value !== undefined;
  }

  const origins = new Set<Class>();
  const remarks: ForeignField[] = [];
  for (const owner of ancestry(type).reverse()) {
    for (const entry of [
      ...graphqlFields(owner),
      ...validatorFields(owner),
      ...swaggerFields(owner),
      ...transformerFields(owner),
    ]) {
      if (entry.remarkOnly) remarks.push(entry);
      else applyForeign(fieldNamed(entry.name), entry);
    }
    for (const declaration of ownDeclarations(owner)?.values() ?? carriedDeclarations(owner)) {
      const field = fieldNamed(declaration.name);
      applyDeclaration(field, declaration);
      field.owner = declaration.owner === owner ? type : declaration.owner;
      if (declaration.owner !== owner) origins.add(declaration.owner);
    }
  }
  for (const [name, { writable }] of accessors) if (writable) fieldNamed(name);
  for (const remark of remarks) {
    const field = fields.get(remark.name);
    if (field !== undefined) applyForeign(field, remark);
  }

  const members = entityMembers(type);
  const otherKeys = new Set(
    [...members.keys(), ...gettersOf(type.prototype)].filter((key) => !fields.has(key)),
  );
  return {
    type,
    fields,
    keys: [...fields.keys(), ...otherKeys],
    lineage: [...new Set([type, ...origins].flatMap(ancestry))],
    decorated: [...fields.values()].some((field) => field.decorated && !field.ignored),
    excludesByDefault: excludesByDefault(type),
    entityMembers: members,
    sampled: instance !== undefined,
    constructorError: error,
    complete,
  };
}

/** Reads each class once for a mapper. */
export class ClassModels {
  readonly #looked = new WeakMap<Class, ClassModel>();
  readonly #built = new WeakMap<Class, ClassModel>();

  /** Never calls a constructor that takes parameters. */
  look(type: Class): ClassModel {
    return remember(this.#looked, type, () =>
      readModel(type, type !== Object && ancestry(type).every((link) => link.length === 0)),
    );
  }

  /** For a destination, which will be built with no arguments anyway. */
  build(type: Class): ClassModel {
    const model = this.look(type);
    if (model.sampled || model.constructorError !== undefined || type === Object) return model;
    return remember(this.#built, type, () => readModel(type, true));
  }
}
