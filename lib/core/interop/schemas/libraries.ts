import { isObject } from '../../values/kinds.js';
import type { JsonDocument, JsonSchema, MarkedFunction } from './json-schema.js';
import type { DescribedSchema, ValidatingSchema } from './standard-schema.js';
import { valibotOptions } from './valibot.js';

// JSON Schema has no dates, hides a transform that keeps the type, and freezes a computed default.
// So the libraries that can tell more are asked to mark those places.

type Side = 'input' | 'output';
/** Stores a function, and gives the number that stands for it in a mark. */
type Keep = (call: MarkedFunction) => number;

interface ZodType {
  encode?(value: unknown): unknown;
  readonly _zod: {
    readonly def: {
      readonly type: string;
      readonly in?: ZodType;
      readonly out?: ZodType;
      readonly innerType?: ZodType;
      readonly transform?: unknown;
      readonly reverseTransform?: unknown;
      readonly defaultValue?: unknown;
      readonly values?: unknown[];
      readonly pattern?: RegExp;
      readonly checks?: { _zod: { def: { tx?: MarkedFunction; pattern?: RegExp } } }[];
    };
  };
}

interface ArkType {
  readonly json: unknown;
  readonly props?: { key: string; value: ArkType; default?: unknown }[];
}

const OPAQUE_IN_ZOD = new Set(['custom', 'set', 'map', 'symbol', 'function', 'file', 'nan']);

function transformsInZod({ _zod: { def } }: ZodType): boolean {
  if (def.type !== 'pipe') return def.type === 'transform';
  return (
    def.transform !== undefined || [def.in, def.out].some((end) => end && transformsInZod(end))
  );
}

/** What `trim`, `toLowerCase`, `overwrite` and the like do to a value, in the order in which they run. */
function overwritesIn({ _zod: { def } }: ZodType): MarkedFunction[] {
  return [
    ...[def.innerType, def.in, def.out].flatMap((part) => (part ? overwritesIn(part) : [])),
    ...(def.checks ?? []).flatMap(({ _zod }) => _zod.def.tx ?? []),
  ];
}

/** zod writes a pattern without its flags, and it then refuses what the schema accepts. */
function dropFlaggedPatterns({ _zod: { def } }: ZodType, json: JsonSchema): void {
  const patterns = [def, ...(def.checks ?? []).map(({ _zod }) => _zod.def)];
  const flagged = patterns.flatMap(({ pattern }) =>
    pattern && /[ims]/.test(pattern.flags) ? pattern.source : [],
  );
  for (const part of [json, ...(json.allOf ?? [])])
    if (flagged.includes(part.pattern as string)) delete part.pattern;
}

function markZod(schema: ZodType, json: JsonSchema, keep: Keep): void {
  const { def } = schema._zod;
  if (def.type === 'date') json['x-native'] = 'date';
  if (def.type === 'bigint' || typeof def.values?.[0] === 'bigint') json['x-native'] = 'bigint';
  if (OPAQUE_IN_ZOD.has(def.type)) json['x-native'] = 'opaque';
  if (def.type === 'undefined' || def.type === 'void') json.not = {};
  if (transformsInZod(schema)) json['x-transforms'] = true;
  if (def.type === 'default' || def.type === 'prefault')
    json['x-default'] = keep(() => def.defaultValue);
  if (def.reverseTransform && schema.encode)
    json['x-encode'] = keep((value) => schema.encode?.(value));
  if (def.type === 'catch') json['x-catches'] = true;
  dropFlaggedPatterns(schema, json);
  const steps = overwritesIn(schema);
  if (steps.length > 0)
    json['x-normalize'] = keep((value) => steps.reduce((result, step) => step(result), value));
}

function markArkFallback(gap: { code: string; base?: JsonSchema; domain?: string }): JsonSchema {
  if (gap.code === 'date') return { 'x-native': 'date' };
  if (gap.domain === 'bigint') return { 'x-native': 'bigint' };
  return ['proto', 'domain', 'unit'].includes(gap.code)
    ? { 'x-native': 'opaque' }
    : (gap.base ?? {});
}

function someInside(tree: unknown, test: (node: Record<string, unknown>) => boolean): boolean {
  return (
    isObject(tree) && (test(tree) || Object.values(tree).some((part) => someInside(part, test)))
  );
}

/** A morph, or a default that a function computes. */
function runsInArk(node: Record<string, unknown>): boolean {
  return 'morphs' in node || (typeof node.default === 'string' && node.default.startsWith('$ark.'));
}

/** ArkType has no hook for each node, so its own description is read beside the JSON Schema. */
function markArkFields(type: ArkType, object: JsonSchema | undefined, keep: Keep): void {
  for (const prop of object?.properties ? (type.props ?? []) : []) {
    const json = object?.properties?.[prop.key];
    if (json === undefined) continue;
    const given = prop.default;
    if (given !== undefined)
      json['x-default'] = keep(typeof given === 'function' ? () => given() : () => given);
    if (json.properties && !isObject((prop.value.json as { morphs?: unknown }).morphs))
      markArkFields(prop.value, json, keep);
    else if (someInside(prop.value.json, runsInArk)) json['x-transforms'] = true;
  }
}

/** @throws what the library throws for a schema that it cannot describe */
export function describeSide(schema: DescribedSchema, side: Side): JsonDocument {
  const { vendor, jsonSchema } = schema['~standard'];
  const functions: MarkedFunction[] = [];
  const keep: Keep = (call) => functions.push(call) - 1;
  const describe = (libraryOptions?: Record<string, unknown>): JsonSchema =>
    jsonSchema[side]({ target: 'draft-2020-12', libraryOptions });

  if (vendor === 'zod') {
    const override = (node: { zodSchema: ZodType; jsonSchema: JsonSchema }): void =>
      markZod(node.zodSchema, node.jsonSchema, keep);
    return { root: describe({ unrepresentable: 'any', override }), functions };
  }
  if (vendor === 'valibot') return { root: describe(valibotOptions(side, keep)), functions };
  if (vendor !== 'arktype') return { root: describe(), functions };
  const root = structuredClone(describe({ fallback: { default: markArkFallback } }));
  const object = root.$defs?.[root.$ref?.split('/').at(-1) ?? ''] ?? root;
  if (side === 'output') markArkFields(schema as unknown as ArkType, object, keep);
  return { root, functions };
}

interface WithFields {
  readonly shape?: Record<string, ValidatingSchema>;
  readonly entries?: Record<string, ValidatingSchema>;
  get?(name: string): ValidatingSchema;
}

/** The schema of one field, as zod, Valibot and ArkType each offer it. */
export function fieldSchemaOf(schema: object, name: string): ValidatingSchema | undefined {
  const object = schema as WithFields;
  return object.shape?.[name] ?? object.entries?.[name] ?? object.get?.(name);
}
