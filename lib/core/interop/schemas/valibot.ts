import type { JsonSchema, MarkedFunction } from './json-schema.js';

interface SchemaVisit {
  readonly valibotSchema: { readonly type: string; readonly default?: unknown };
  readonly jsonSchema: JsonSchema;
  /** Why JSON Schema cannot say it. */
  readonly errors: readonly string[] | undefined;
}

interface ActionVisit {
  readonly valibotAction: { readonly kind: string; readonly type: string };
  readonly jsonSchema: JsonSchema;
}

/** These change only the TypeScript type. */
const KEEP_THE_VALUE = new Set(['brand', 'flavor', 'readonly']);

/** The options with which `@valibot/to-json-schema` marks dates, transforms and computed defaults. */
export function valibotOptions(
  side: 'input' | 'output',
  keep: (call: MarkedFunction) => number,
): Record<string, unknown> {
  return {
    errorMode: 'ignore',
    // As 'output', a pipe would start at its last schema, past any transform.
    typeMode: side === 'input' ? 'input' : 'ignore',
    overrideSchema({ valibotSchema: { type, default: given }, jsonSchema, errors }: SchemaVisit) {
      if (type === 'date' || type === 'bigint') jsonSchema['x-native'] = type;
      else if (errors !== undefined) jsonSchema['x-native'] = 'opaque';
      if (typeof given === 'function') jsonSchema['x-default'] = keep(() => given());
    },
    overrideAction({ valibotAction: { kind, type }, jsonSchema }: ActionVisit) {
      if (kind === 'transformation' && !KEEP_THE_VALUE.has(type)) jsonSchema['x-transforms'] = true;
    },
  };
}
