import { isDeepStrictEqual } from 'node:util';
import { ApiProperty, type ApiPropertyOptions } from '@nestjs/swagger';
import { isModelClass, reflectedTypeOf } from '../../core/door/declarations.js';
import {
  decoratedOptions,
  isDescribedInline,
  optionsStoredBy,
  pluginOptionsOf,
  type PropertyOptions,
  wasTypeGiven,
} from '../../core/door/documents.js';
import { ancestry, type Class, isPlainObject } from '../../core/door/helpers.js';
import { objectNodesIn, Selection, type ValueNode } from '../../core/door/plan-reader.js';
import { ANY, type Schema } from './schema.js';
import type { ViewField } from './views.js';

/** What the user's decorators and the CLI plugin say about a field. */
export interface UserProperty {
  readonly options: PropertyOptions | undefined;
  /** False where all of them come from the plugin. */
  readonly isDecorated: boolean;
  /** Whether they say what the value is, beyond describing it. */
  readonly givesShape: boolean;
  /** Whether a decorator says `required: true`. The plugin says so of every field without a `?`. */
  readonly insists: boolean;
  /** Whether they name a type, if only by reflection. */
  readonly namesType: boolean;
  /** Whether a decorator was given a class as the type. */
  readonly namesClass: boolean;
  /** How many lists deep that type is. */
  readonly listDepth: number | undefined;
}

export const NOTHING_WRITTEN: UserProperty = {
  options: undefined,
  isDecorated: false,
  givesShape: false,
  insists: false,
  namesType: false,
  namesClass: false,
  listDepth: undefined,
};

const SHAPE_KEYS = [
  'enum',
  'oneOf',
  'anyOf',
  'allOf',
  'items',
  'properties',
  'additionalProperties',
  '$ref',
];
const VAGUE_TYPES = new Set<unknown>([undefined, Object, Array, Set, Map]);

function innermost(node: ValueNode): ValueNode {
  if (node.kind === 'transformed') return innermost(node.declared);
  return 'item' in node ? innermost(node.item) : node;
}

export function namedType(type: unknown): unknown {
  if (typeof type === 'function' && type.prototype === undefined) return namedType(type());
  return Array.isArray(type) ? namedType(type[0]) : type;
}

function listDepthOf(type: unknown): number {
  if (typeof type === 'function' && type.prototype === undefined) return listDepthOf(type());
  return Array.isArray(type) ? 1 + listDepthOf(type[0]) : 0;
}

function holdsInline({ plans: [[{ value }]] }: ViewField): boolean {
  return objectNodesIn(value).some(({ type }) => isDescribedInline(type));
}

function hasShape(options: PropertyOptions, field: ViewField): boolean {
  if (SHAPE_KEYS.some((key) => options[key] !== undefined)) return true;
  const type = namedType(options.type);
  const node = innermost(field.plans[0][0].value);
  // Naming the field's own class, or the generic one behind it, leaves it to us which of its views is meant.
  const isOwnClass = node.kind === 'object' && ancestry(node.type).includes(type as Class);
  return !VAGUE_TYPES.has(type) && !isOwnClass && type !== reflectedTypeOf(field.declared);
}

/** The plugin sees TypeScript's types, which say nothing of how a bigint, a Set or a date is sent. */
function isSentAsDeclared({ plans: [[{ value }]] }: ViewField): boolean {
  const node = value.kind === 'list' ? value.item : value;
  return (
    node.kind === 'untyped' ||
    (node.kind === 'scalar' && ['string', 'number', 'boolean'].includes(node.type))
  );
}

/** The plugin's options are not yet in the form that the decorator stores. */
export function asStored(options: PropertyOptions): PropertyOptions {
  return optionsStoredBy(ApiProperty(options as ApiPropertyOptions));
}

/** The plugin's function for an inline type makes a new description in each call. */
function isSameType(first: unknown, second: unknown): boolean {
  const [a, b] = [namedType(first), namedType(second)];
  return a === b || (isPlainObject(a) && isPlainObject(b) && typeof first === 'function');
}

/** Swagger copies its plugin's options into a decorator's, and a reflected type into a mapped type's. */
function chosenByUser(
  owner: Class,
  name: string,
  decorated: PropertyOptions,
  fromPlugin: PropertyOptions | undefined,
): PropertyOptions {
  const generated = fromPlugin && !decorated.enumName ? asStored(fromPlugin) : {};
  const isChosen = ([key, value]: [string, unknown]): boolean =>
    key === 'type'
      ? wasTypeGiven(owner, name, decorated) && !isSameType(value, generated.type)
      : !isDeepStrictEqual(value, generated[key]);
  return Object.fromEntries(Object.entries(decorated).filter(isChosen));
}

function withoutShape({ required, selfRequired, ...options }: PropertyOptions): PropertyOptions {
  const isShape = (key: string): boolean => SHAPE_KEYS.includes(key) || key === 'discriminator';
  const rest = Object.entries(options).filter(([key]) => !isShape(key));
  // A list in `required` is about the fields inside.
  return {
    ...Object.fromEntries(rest),
    required: selfRequired ?? (Array.isArray(required) || required),
  };
}

export function userProperty(field: ViewField): UserProperty {
  const { destination } = field.plans[0][1];
  const decorated = decoratedOptions(destination, field.name);
  const fromPlugin = pluginOptionsOf(destination)[field.name] as PropertyOptions | undefined;
  const own = decorated && chosenByUser(destination, field.name, decorated, fromPlugin);
  const written = (decorated ?? fromPlugin) && { ...fromPlugin, ...decorated };
  // What the user wrote out is not true of a part of it.
  const isCut =
    field.selection !== Selection.ALL && objectNodesIn(field.plans[0][0].value).length > 0;
  const options = written && isCut ? withoutShape(written) : written;
  const namesType = !VAGUE_TYPES.has(namedType(options?.type));
  // The decorator has taken one pair of brackets off a type that is not inside a function.
  const depth = listDepthOf(options?.type);
  const outer = options?.isArray && (depth === 0 || Array.isArray(options.type)) ? 1 : 0;
  return {
    options,
    isDecorated: decorated !== undefined,
    namesType,
    namesClass: isModelClass(namedType(own?.type)),
    listDepth: namesType ? depth + outer : undefined,
    givesShape:
      !isCut &&
      ((own !== undefined && hasShape(own, field)) ||
        (fromPlugin !== undefined &&
          (isSentAsDeclared(field) || holdsInline(field)) &&
          hasShape(options ?? {}, field))),
    insists: decorated?.required === true && fromPlugin?.required !== true,
  };
}

/** What the user wrote stays, where it gives the shape or says more than the mapper knows. */
export function keepsOwnType({ givesShape, namesType }: UserProperty, schema: Schema): boolean {
  return givesShape || (namesType && schema === ANY);
}
