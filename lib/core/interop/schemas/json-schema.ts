/** The keywords of JSON Schema 2020-12 that give a value its structure, and marks for what it cannot say. */
export interface JsonSchema {
  [keyword: string]: unknown;
  $ref?: string;
  $defs?: Record<string, JsonSchema>;
  type?: string | string[];
  enum?: unknown[];
  anyOf?: JsonSchema[];
  oneOf?: JsonSchema[];
  allOf?: JsonSchema[];
  items?: JsonSchema | boolean;
  prefixItems?: JsonSchema[];
  properties?: Record<string, JsonSchema>;
  required?: string[];
  additionalProperties?: JsonSchema | boolean;
  patternProperties?: Record<string, JsonSchema>;
  propertyNames?: JsonSchema;
  /** A value that JSON has no type for. */
  'x-native'?: 'date' | 'bigint' | 'opaque';
  /** The schema runs a function that replaces the value. */
  'x-transforms'?: boolean;
  /** Any wrong or missing value is replaced, and so accepted. */
  'x-catches'?: boolean;
  /** Places in a list of functions, since libraries let only JSON into the result. */
  'x-default'?: number;
  'x-normalize'?: number;
  'x-encode'?: number;
}

export type MarkedFunction = (value?: unknown) => unknown;

/** One side of a schema. */
export interface JsonDocument {
  readonly root: JsonSchema;
  readonly functions: readonly MarkedFunction[];
}
