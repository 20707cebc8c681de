/** The part of Standard Schema that validates. */
export interface ValidatingSchema {
  readonly '~standard': {
    validate(value: unknown): SchemaResult | Promise<SchemaResult>;
  };
}

export interface SchemaResult {
  readonly value?: unknown;
  readonly issues?: readonly {
    readonly message: string;
    readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[];
  }[];
}

/** A Standard Schema that also offers JSON Schema, as those of zod 4 and ArkType do. */
export interface DescribedSchema<Output = unknown> {
  readonly '~standard': {
    readonly vendor: string;
    readonly types?: { readonly output: Output } | undefined;
    validate(value: unknown): unknown;
    readonly jsonSchema: Readonly<
      Record<
        'input' | 'output',
        (options: {
          readonly target: string;
          readonly libraryOptions?: Record<string, unknown>;
        }) => Record<string, unknown>
      >
    >;
  };
}

export function isDescribed(schema: unknown): schema is DescribedSchema {
  const standard = (schema as Partial<DescribedSchema> | undefined)?.['~standard'];
  return typeof standard?.jsonSchema?.output === 'function';
}
