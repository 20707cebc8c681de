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
  readonly _zod: {
    readonly def: {
      readonly type: string;
      readonly in?: ZodType;
      readonly out?: ZodType;
      readonly transform?: unknown;
      readonly defaultValue?: unknown;
      readonly values?: unknown[];
      readonly checks?: { _zod: { def: { check: string; tx?: MarkedFunction } } }[];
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

function markZod(schema: ZodType, json: JsonSchema, keep: Keep): void {
  const { def } = schema._zod;
  if (def.type === 'date') json['x-native'] = 'date';
  if (def.type === 'bigint' || typeof def.values?.[0] === 'bigint') json['x-native'] = 'bigint';
  if (OPAQUE_IN_ZOD.has(def.type)) json['x-native'] = 'opaque';
  if (def.type === 'undefined' || def.type === 'void') json.not = {};
  if (transformsInZod(schema)) json['x-transforms'] = true;
  if (def.type === 'default' || def.type === 'prefault')
    json['x-default'] = keep(() => def.defaultValue);
  const steps = (def.checks ?? []).flatMap(({ _zod }) => _zod.def.tx ?? []);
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
