import { isObject } from '../../values/kinds.js';
import type { JsonDocument, JsonSchema, MarkedFunction } from './json-schema.js';

/** All that one place of a schema allows, with references followed and unions flattened. */
export interface SchemaShape {
  /** The alternatives other than null. */
  readonly variants: readonly Variant[];
  readonly nullable: boolean;
  readonly transforms: boolean;
  readonly makeDefault: MarkedFunction | undefined;
  /** Makes text of text, as trimming does. On any other type such a step counts as a transform. */
  readonly normalize: MarkedFunction | undefined;
  readonly encode: MarkedFunction | undefined;
  readonly keywords: JsonSchema;
}

export interface Variant {
  /** A type of JSON Schema, an `x-native` one, or `any`. */
  readonly type: string;
  readonly keywords: JsonSchema;
  /** Its name among the schema's definitions. */
  readonly id: string | undefined;
  /** The only values that it allows, if it lists them. */
  readonly values: readonly unknown[] | undefined;
  /** What a list or a dictionary holds. */
  item?: SchemaShape;
  properties?: ReadonlyMap<string, SchemaShape>;
}

function valuesOf(node: JsonSchema): unknown[] | undefined {
  return 'const' in node ? [node.const] : node.enum;
}

function typesOf(node: JsonSchema): string[] {
  if (isObject(node.not) && Object.keys(node.not).length === 0) return [];
  const declared = node['x-native'] ?? node.type;
  if (declared !== undefined) return [declared].flat();
  const listed = valuesOf(node)?.map((value) => (value === null ? 'null' : typeof value));
  return listed ? [...new Set(listed)] : [node.properties ? 'object' : 'any'];
}

function itemsOf(node: JsonSchema, type: string): JsonSchema[] {
  const rest = type === 'array' ? node.items : node.additionalProperties;
  const listed = type === 'array' ? node.prefixItems : Object.values(node.patternProperties ?? {});
  const items = [...(listed ?? []), ...(isObject(rest) ? [rest] : [])];
  return items.length > 0 || rest === false ? items : [{}];
}

function intersect(first: JsonSchema, second: JsonSchema): JsonSchema {
  const both = { ...first, ...second };
  if (first.properties === undefined || second.properties === undefined) return both;
  const required = [...(first.required ?? []), ...(second.required ?? [])];
  return { ...both, properties: { ...first.properties, ...second.properties }, required };
}

class ShapeReader {
  readonly #variants = new Map<JsonSchema, Variant[]>();
  readonly #intersections = new Map<JsonSchema, JsonSchema[]>();
  readonly #ids: Map<JsonSchema, string>;

  constructor(private readonly document: JsonDocument) {
    // zod numbers the definitions that it needs only for recursion.
    const named = Object.entries(document.root.$defs ?? {}).filter(([id]) => !id.startsWith('__'));
    this.#ids = new Map(named.map(([id, node]) => [node, id]));
  }

  shape(node: JsonSchema): SchemaShape {
    const passed = new Set<JsonSchema>();
    const all = this.#leaves(node, passed).flatMap((leaf) => this.#variantsOf(leaf));
    const variants = all.filter(({ type }) => type !== 'null');
    const marked = (mark: 'x-default' | 'x-normalize' | 'x-encode'): MarkedFunction | undefined =>
      this.document.functions[[...passed].find((link) => mark in link)?.[mark] ?? -1];
    const normalize = marked('x-normalize');
    const isText = variants.length === 1 && variants[0].type === 'string';
    return {
      variants,
      nullable: all.some(({ type }) => type === 'null' || type === 'any'),
      transforms: [...passed].some((link) => link['x-transforms']) || (!!normalize && !isText),
      makeDefault: marked('x-default'),
      normalize: isText ? normalize : undefined,
      encode: variants.length === 1 || 'x-encode' in node ? marked('x-encode') : undefined,
      keywords: node,
    };
  }

  /** The nodes behind references and unions. `passed` gathers every node on the way. */
  #leaves(node: JsonSchema, passed: Set<JsonSchema>): JsonSchema[] {
    if (passed.has(node)) return [];
    passed.add(node);
    if (node.$ref !== undefined) return this.#leaves(this.#follow(node.$ref), passed);
    const branches = node.anyOf ?? node.oneOf;
    if (branches !== undefined) return branches.flatMap((branch) => this.#leaves(branch, passed));
    if (node.allOf === undefined) return [node];

    const { allOf, ...own } = node;
    const parts = allOf.map((part) => this.#leaves(part, passed));
    const leaves =
      this.#intersections.get(node) ??
      parts.reduce((left, right) => left.flatMap((a) => right.map((b) => intersect(a, b))), [own]);
    this.#intersections.set(node, leaves);
    return leaves;
  }

  #follow(reference: string): JsonSchema {
    const steps = reference.split('/').slice(1);
    const found = steps.reduce<unknown>(
      (node, step) => (node as JsonSchema)?.[step.replaceAll('~1', '/').replaceAll('~0', '~')],
      this.document.root,
    );
    return reference.startsWith('#') && isObject(found) ? found : { 'x-native': 'opaque' };
  }

  #variantsOf(node: JsonSchema): Variant[] {
    const known = this.#variants.get(node);
    if (known !== undefined) return known;
    const variants = typesOf(node).map((type): Variant => {
      const sort = type === 'integer' ? 'number' : type;
      const values = valuesOf(node)?.filter((value) => typeof value === sort);
      return { type, keywords: node, id: this.#ids.get(node), values };
    });
    // Registered before they are filled, so that recursion finds them.
    this.#variants.set(node, variants);
    for (const variant of variants) {
      const properties = variant.type === 'object' ? this.#propertiesOf(node) : undefined;
      if (properties !== undefined)
        variant.properties = new Map(properties.map(([name, part]) => [name, this.shape(part)]));
      else if (variant.type === 'object' || variant.type === 'array')
        variant.item = this.shape({ anyOf: itemsOf(node, variant.type) });
    }
    return variants;
  }

  /** Undefined for a dictionary. One whose keys are all listed is an object, so that it sends no others. */
  #propertiesOf(node: JsonSchema): [string, JsonSchema][] | undefined {
    const { properties = {}, propertyNames, additionalProperties: rest } = node;
    const declared = Object.entries(properties);
    const takesNoOthers = node.properties !== undefined && !rest && !node.patternProperties;
    if (declared.length > 0 || takesNoOthers) return declared;
    if (propertyNames === undefined || !isObject(rest)) return undefined;
    const keys = this.shape(propertyNames).variants.flatMap(({ values }) => values ?? [undefined]);
    return keys.includes(undefined) ? undefined : keys.map((key) => [String(key), rest]);
  }
}

export function shapeOf(document: JsonDocument): SchemaShape {
  return new ShapeReader(document).shape(document.root);
}

export function isRequiredIn(object: Variant, name: string): boolean {
  return object.keywords.required?.includes(name) === true;
}
