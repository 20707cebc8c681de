// An envelope is sent as it is, so only the handler's type can say what it holds beside the data.
import type { ObjectShape, ReturnedValue } from '../../core/door/declarations.js';
import type { Path } from '../../core/door/helpers.js';
import { ANY, orNull, SCALARS, type Schema } from './schema.js';

const DEEPEST = 4;

interface Entry {
  readonly name: string;
  readonly schema: Schema;
  readonly isRequired: boolean;
}

/** An object may have more than its type says. */
function openObject(entries: readonly Entry[]): Schema {
  const required = entries.filter(({ isRequired }) => isRequired).map(({ name }) => name);
  return {
    type: 'object',
    properties: Object.fromEntries(entries.map(({ name, schema }) => [name, schema])),
    ...(required.length > 0 && { required }),
    additionalProperties: true,
  };
}

function entriesOf(
  owner: ReturnedValue,
  { properties, optional, nullable }: ObjectShape,
  data: ReturnedValue,
  depth: number,
): Entry[] {
  return properties.flatMap(([name, position]) => {
    const schema = describeUnmapped(owner.of(position), data, depth);
    if (schema === undefined) return [];
    const mayBeNull = nullable?.includes(name) ?? true;
    const isRequired = !optional?.includes(name);
    return { name, schema: mayBeNull ? orNull(schema) : schema, isRequired };
  });
}

/** Undefined where the type does not tell the JSON. */
function describeUnmapped(
  value: ReturnedValue,
  data: ReturnedValue,
  depth: number,
): Schema | undefined {
  const [shape, ...others] = value.shapes;
  if (shape === undefined || others.length > 0 || depth > DEEPEST) return undefined;
  if (shape.kind === 'scalar') return shape.type && SCALARS[shape.type];
  // A second name for the data gets the mapped value.
  if (data.shapes.includes(shape)) return undefined;
  if (shape.kind === 'list' && shape.isPlain)
    return { type: 'array', items: describeUnmapped(value.of(shape.item), data, depth + 1) ?? ANY };
  return shape.kind === 'object' && !shape.hasOwnJson
    ? openObject(entriesOf(value, shape, data, depth + 1))
    : undefined;
}

/** The one type of object that a handler gives, directly or through an Observable. */
function objectIn(value: ReturnedValue): ObjectShape | undefined {
  const [shape, ...others] = value.shapes;
  if (shape === undefined || others.length > 0) return undefined;
  if (shape.kind === 'stream') return objectIn(value.of(shape.item));
  return shape.kind === 'object' && !shape.hasOwnJson ? shape : undefined;
}

/** The schema of a response that has `data` at a path. Without `returned`, the rest is left open. */
export function inEnvelope(path: Path, data: Schema, returned: ReturnedValue | undefined): Schema {
  const [key, ...rest] = path;
  if (key === undefined) return data;
  if (typeof key === 'number') return { type: 'array', items: ANY };
  const shape = returned && objectIn(returned);
  const inner = inEnvelope(rest, data, shape && returned.at(key));
  const schema = shape?.nullable?.includes(key) ? orNull(inner) : inner;
  const others = shape ? entriesOf(returned, shape, returned.along(path), 0) : [];
  return openObject([
    { name: key, schema, isRequired: true },
    ...others.filter(({ name }) => name !== key),
  ]);
}
