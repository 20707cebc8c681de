import { ancestry, type Class } from '../../values/class.js';
import type { Path, Segment } from '../../values/path.js';
import { remember } from '../../values/memo.js';
import { ShapeTable, type ValueShape } from './returned-shapes.js';
import { ownFacts } from './store.js';

export type ObjectShape = Extract<ValueShape, { kind: 'object' }>;

/** All the shapes that a handler's result, or a part of it, may have. */
export class ReturnedValue {
  /** With no `either` among them. Empty for a part that no shape has. */
  readonly shapes: readonly ValueShape[];

  constructor(
    private readonly table: readonly ValueShape[],
    shapes: readonly ValueShape[],
  ) {
    const all = new Set(shapes);
    for (const shape of all) {
      if (shape.kind === 'either') for (const option of shape.options) all.add(table[option]);
    }
    this.shapes = [...all].filter(({ kind }) => kind !== 'either');
  }

  /** With lists and streams replaced by their items, at any depth. */
  items(): ReturnedValue {
    const all = new Set(this.shapes);
    for (const shape of all) {
      if ('item' in shape) for (const item of this.of(shape.item).shapes) all.add(item);
    }
    return new ReturnedValue(
      this.table,
      [...all].filter((shape) => !('item' in shape)),
    );
  }

  /** A name is looked for in the items of a list, as the mapper does. */
  at(key: Segment, spell = (_keys: readonly string[]): Segment | undefined => key): ReturnedValue {
    if (typeof key === 'number') return this.items();
    const hasLength = key === 'length' && this.shapes.some(({ kind }) => kind !== 'object');
    const found = this.items().shapes.flatMap((shape): ValueShape | [] => {
      if (shape.kind !== 'object') return shape.kind === 'unknown' ? shape : [];
      const spelt = spell(shape.properties.map(([name]) => name));
      const property = shape.properties.find(([name]) => name === spelt);
      return property === undefined ? [] : this.table[property[1]];
    });
    return new ReturnedValue(this.table, hasLength ? [...found, { kind: 'scalar' }] : found);
  }

  along(path: Path): ReturnedValue {
    return path.reduce<ReturnedValue>((value, key) => value.at(key), this);
  }

  or(other: ReturnedValue): ReturnedValue {
    return new ReturnedValue(this.table, [...this.shapes, ...other.shapes]);
  }

  /** The value that one of the shapes refers to by its position. */
  of(position: number): ReturnedValue {
    return new ReturnedValue(this.table, [this.table[position]]);
  }
}

export interface RecordedHandler {
  /** File and line. */
  readonly location: string;
  /** By its signature alone. */
  readonly declared: ReturnedValue;
  /** By the code behind it as well, whose values may have more than the signature admits. */
  readonly returned: ReturnedValue;
}

const tables = new WeakMap<object, ShapeTable>();

/** What the compiler plugin recorded about the method that a controller has or inherits. */
export function recordedHandler(controller: Class, name: string): RecordedHandler | undefined {
  const owner = ancestry(controller).find(({ prototype }) => Object.hasOwn(prototype, name));
  const results = owner && ownFacts(owner)?.results;
  const handler = results?.handlers.find((known) => known.name === name);
  if (results === undefined || handler === undefined) return undefined;
  const table = remember(tables, results, () => new ShapeTable(results.objects));
  const returns = table.positionOf(handler.type);
  const wider = (handler.wider ?? []).map(([key, actual]) => [
    table.positionOf({ kind: 'object', key }),
    table.positionOf(actual),
  ]);
  const { shapes } = table;
  const widened = wider.length > 0 ? [...shapes] : shapes;
  for (const [stated, actual] of wider) {
    const moved = widened.push(widened[stated]) - 1;
    widened[stated] = { kind: 'either', options: [moved, actual] };
  }
  return {
    location: handler.location,
    declared: new ReturnedValue(shapes, [shapes[returns]]),
    returned: new ReturnedValue(widened, [widened[returns]]),
  };
}

/**
 * Whether a handler gives one value, a list or either, at a path of its envelope. Undefined without
 * the compiler plugin, and where the type says nothing. Unless it `sendsEvents`, a stream stands
 * for its last value.
 */
export function returnedForms(
  controller: Class,
  name: string,
  at: Path,
  sendsEvents: boolean,
): ('one' | 'list')[] | undefined {
  const value = recordedHandler(controller, name)?.declared.along(at);
  const kinds = (value?.shapes ?? [])
    .flatMap((shape) =>
      value && shape.kind === 'stream' && !sendsEvents ? value.of(shape.item).shapes : shape,
    )
    .map(({ kind }) => kind);
  if (kinds.length === 0 || kinds.includes('unknown') || kinds.includes('stream')) return undefined;
  return [...new Set(kinds.map((kind) => (kind === 'list' ? kind : 'one')))];
}

/** Whether the compiler plugin saw the controller, or one that it extends. */
export function hasRecordedHandlers(controller: Class): boolean {
  return ancestry(controller).some((owner) => ownFacts(owner)?.results !== undefined);
}
