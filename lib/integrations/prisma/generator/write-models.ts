import type { PrismaModelSchema, PrismaRelationSchema } from '../../../core/door/rows.js';
import { describeModel } from './describe-model.js';
import type { SchemaDocument } from './protocol.js';

// Text from the schema enters the file only through `literal` or `identifier`. The file's own
// names start with `$`, which no model's can.

const literal = (value: unknown): string => JSON.stringify(value);

function identifier(name: string): string {
  if (/^\p{ID_Start}\p{ID_Continue}*$/u.test(name)) return name;
  throw new Error(`${literal(name)} cannot be a name in TypeScript. Rename it, and use @map.`);
}

/** A class may have a field of this name only under a computed key. */
function fieldName(name: string): string {
  return name === 'constructor' ? `[${literal(name)}]` : identifier(name);
}

function relationType({ model, isList, isOptional }: PrismaRelationSchema): string {
  return `${identifier(model)}${isList ? '[]' : isOptional ? ' | null' : ''}`;
}

function writeClass(model: string, schema: PrismaModelSchema, inputs: Set<string>): string {
  const name = identifier(model);
  // A view has no inputs.
  const input = (suffix: string): string =>
    inputs.has(name + suffix) ? `$Prisma.${name}${suffix}` : 'never';
  const fields = [
    ...schema.columns.map((column) => [column.name, `$client.${name}[${literal(column.name)}]`]),
    ...schema.relations.map((relation) => [relation.name, relationType(relation)]),
  ];
  return `export class ${name} {
  declare static readonly $types: {
    key: ${schema.key.map(literal).join(' | ') || 'never'};
    column: keyof $client.${name};
    select: $Prisma.${name}Select;
    create: ${input('UncheckedCreateInput')};
    checkedCreate: ${input('CreateInput')};
    update: ${input('UncheckedUpdateInput')};
    checkedUpdate: ${input('UpdateInput')};
  };
${fields.map(([field, type]) => `  ${fieldName(field)}!: ${type};\n`).join('')}}
`;
}

function writeSchema(
  name: string,
  { key, uniques, columns, relations }: PrismaModelSchema,
): string {
  const lines = (items: readonly object[]): string =>
    `[\n${items.map((item) => `      ${literal(item)},\n`).join('')}    ]`;
  return `  ${identifier(name)}: {
    key: ${literal(key)},
    uniques: ${literal(uniques)},
    columns: ${lines(columns)},
    relations: ${lines(relations)},
  },
`;
}

/** The text of the generated index.ts. */
export function writeModels(
  { datamodel, schema }: SchemaDocument,
  provider: string | undefined,
  client: string,
): string {
  const inputs = new Set(schema.inputObjectTypes.prisma?.map(({ name }) => name));
  const models = datamodel.models.map(
    (model) => [model.name, describeModel(model, datamodel, provider)] as const,
  );
  return `// Written by the Prisma generator nestjs-mapto. Do not edit: run \`prisma generate\`.
/* eslint-disable */
import { declarePrismaModels as $declare } from "nestjs-mapto/prisma";
import type * as $client from ${literal(client)};
import { Prisma as $Prisma } from ${literal(client)};

${models.map(([name, model]) => writeClass(name, model, inputs)).join('\n')}
$declare($Prisma, { ${models.map(([name]) => identifier(name)).join(', ')} }, {
${models.map(([name, model]) => writeSchema(name, model)).join('')}});
`;
}
