import { ancestry, type Class } from '../values/class.js';
import { accessorsOf } from '../values/properties.js';
import { bareField, type ClassField } from './class-field.js';
import { type FieldDeclaration, ownDeclarations } from './declarations.js';
import { NO_OPTIONS } from './field-options.js';
import { automapperFields } from './foreign/automapper.js';
import { transformerFields } from './foreign/class-transformer.js';
import { validatorFields } from './foreign/class-validator.js';
import type { ForeignField } from './foreign/foreign-field.js';
import { graphqlFields } from './foreign/graphql.js';
import { carriedDeclarations, mappedTypeFields } from './foreign/mapped-types.js';
import { swaggerFields } from './foreign/swagger.js';
import { recordedFields, recordedOrigins } from './recorded/index.js';
import { schemaFields } from './schemas/index.js';
import { itemOf, scalarTypeOf } from './target-kinds.js';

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
  field.foreign = field.foreign.length === 0 ? [entry] : [entry, ...field.foreign];
  if (entry.neverSet) field.ignored = true;
  if (entry.groups?.length) field.options = { ...field.options, groups: entry.groups };
  if (entry.alias !== undefined && entry.alias !== field.name) field.aliases = [entry.alias];
}

/** Validators and Swagger describe what a client sends, while the field holds what `parse` made of that. */
function withoutSentType(entry: ForeignField): ForeignField {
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
  const remarks: ForeignField[] = [];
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
