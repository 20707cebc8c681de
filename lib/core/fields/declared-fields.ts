import type { Claim } from '../declarations/claim.js';
import { type FieldDeclaration, ownDeclarations } from '../declarations/field-declarations.js';
import { NO_OPTIONS } from '../declarations/field-options.js';
import { itemOf, scalarTypeOf } from '../declarations/target-kinds.js';
import { automapperFields } from '../interop/automapper.js';
import { transformerFields } from '../interop/class-transformer/decorators.js';
import { validatorFields } from '../interop/class-validator/claims.js';
import { graphqlFields } from '../interop/graphql.js';
import { carriedDeclarations, mappedTypeFields } from '../interop/mapped-types.js';
import { schemaFields } from '../interop/schemas/schema-classes.js';
import { swaggerFields } from '../interop/swagger.js';
import { ancestry, type Class } from '../values/class.js';
import { accessorsOf } from '../values/properties.js';
import { bareField, type ClassField } from './class-field.js';
import { recordedFields, recordedOrigins } from './recorded/index.js';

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

function applyForeign(field: ClassField, entry: Claim): void {
  field.foreign = field.foreign.length === 0 ? [entry] : [entry, ...field.foreign];
  if (entry.neverSet) field.ignored = true;
  if (entry.groups?.length) field.options = { ...field.options, groups: entry.groups };
  if (entry.alias !== undefined && entry.alias !== field.name) field.aliases = [entry.alias];
}

/** Validators and Swagger describe what a client sends, while the field holds what `parse` made of that. */
function withoutSentType(entry: Claim): Claim {
  const { type, validated, documented } = entry;
  if (type === undefined || !(validated || documented)) return entry;
  return {
    ...entry,
    type: (isDto) => {
      const target = type(isDto);
      return scalarTypeOf(itemOf(target) ?? target) === undefined ? target : undefined;
    },
  };
}

/** The fields that decorators or setters declare, and the classes that a mapped type took them from. */
export function declaredFields(
  type: Class,
  sampled: readonly string[],
): { fields: Map<string, ClassField>; origins: Class[] } {
  const fields = new Map<string, ClassField>();
  const accessors = accessorsOf(type.prototype);
  const fieldNamed = (name: string): ClassField => {
    let field = fields.get(name);
    if (field === undefined) fields.set(name, (field = bareField(type, name, accessors)));
    return field;
  };
  const origins = recordedOrigins(type);
  const remarks: Claim[] = [];
  // The plugin's record holds the inherited fields too. Any decorator wins over it, so it goes first.
  const recorded = recordedFields(type);
  for (const entry of recorded) if (!entry.remarkOnly) applyForeign(fieldNamed(entry.name), entry);
  for (const owner of ancestry(type).reverse()) {
    for (const entry of [
      ...schemaFields(owner),
      ...automapperFields(owner),
      ...graphqlFields(owner),
      ...mappedTypeFields(owner),
      ...validatorFields(owner, type),
      ...swaggerFields(owner, type),
      ...transformerFields(owner),
    ]) {
      if (entry.remarkOnly) remarks.push(entry);
      else applyForeign(fieldNamed(entry.name), entry);
    }
    for (const declaration of ownDeclarations(owner)?.values() ?? carriedDeclarations(owner)) {
      const field = fieldNamed(declaration.name);
      applyDeclaration(field, declaration);
      field.owner = declaration.owner === owner ? type : declaration.owner;
      if (declaration.owner !== owner) origins.push(declaration.owner);
    }
  }
  for (const [name, { writable }] of accessors) if (writable) fieldNamed(name);
  for (const remark of [...remarks, ...recorded.filter(({ remarkOnly }) => remarkOnly)]) {
    if (fields.has(remark.name) || sampled.includes(remark.name))
      applyForeign(fieldNamed(remark.name), remark);
  }
  for (const field of fields.values())
    if (field.options.parse !== undefined) field.foreign = field.foreign.map(withoutSentType);
  return { fields, origins };
}
