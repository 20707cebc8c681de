// The parts of Prisma's generator protocol that are read here.

export interface GeneratorBlock {
  readonly provider: { readonly value: string | null };
  /** An absolute path. */
  readonly output: { readonly value: string | null } | null;
  readonly isCustomOutput?: boolean;
  readonly config: Readonly<Record<string, string | string[] | undefined>>;
}

export interface SchemaField {
  readonly name: string;
  readonly kind: 'scalar' | 'enum' | 'object' | 'unsupported';
  readonly type: string;
  readonly nativeType?: readonly [name: string, parameters: unknown] | null;
  readonly isList: boolean;
  readonly isRequired: boolean;
  readonly isId: boolean;
  readonly isUnique: boolean;
  readonly isUpdatedAt?: boolean;
  readonly hasDefaultValue: boolean;
  readonly default?: { readonly name?: string };
  readonly relationName?: string;
  readonly relationFromFields?: readonly string[];
  readonly relationToFields?: readonly string[];
}

export interface SchemaIndex {
  readonly name: string | null;
  readonly fields: readonly string[];
}

export interface SchemaModel {
  readonly name: string;
  readonly fields: readonly SchemaField[];
  readonly primaryKey: SchemaIndex | null;
  readonly uniqueIndexes: readonly SchemaIndex[];
}

interface Named {
  readonly name: string;
}

export interface Datamodel {
  readonly models: readonly SchemaModel[];
  readonly enums: readonly (Named & { readonly values: readonly Named[] })[];
}

export interface SchemaDocument {
  readonly datamodel: Datamodel;
  readonly schema: { readonly inputObjectTypes: { readonly prisma?: readonly Named[] } };
}

export interface GeneratorOptions {
  readonly generator: GeneratorBlock;
  readonly otherGenerators: readonly GeneratorBlock[];
  readonly datasources: readonly { readonly activeProvider: string }[];
  readonly dmmf: SchemaDocument;
}
