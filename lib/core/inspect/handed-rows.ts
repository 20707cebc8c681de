import type { MappingContext } from '../declarations/field-options.js';
import type { ValueFunction } from '../profile/declared-mapping.js';
import { abandon, isThenable } from '../values/kinds.js';
import type { Place } from './projection-paths.js';

// With no schema, a name that a table lacks fails the query. So what a field's DTO reads may be
// selected only from a relation whose rows the field's function surely hands on. To learn that, the
// function is run on a stand-in that has the relations in its `needs` and no data: the first read of
// a column, or of the context, ends the run.

/** The methods of a list that give some of its own items. The stand-in calls no callback of theirs. */
const CHOOSING = new Set<unknown>([
  'filter',
  'slice',
  'sort',
  'toSorted',
  'reverse',
  'toReversed',
  'find',
  'findLast',
  'at',
]);

function stop(): never {
  throw new TypeError('Projection has no data to give.');
}

const OPAQUE: ProxyHandler<object> = { get: stop, has: stop, ownKeys: stop, set: stop };
const NO_CONTEXT = new Proxy({}, OPAQUE) as MappingContext;

class StandIns {
  /** Only those that were seen to be rows, and not a column of the same name. */
  readonly #places = new Map<unknown, Place>();

  constructor(private readonly fieldName: string) {}

  for(place: Place, isRows: boolean): object {
    const standIn = new Proxy({}, { ...OPAQUE, get: (_, key) => this.#read(place, key) });
    if (isRows) this.#places.set(standIn, place);
    return standIn;
  }

  placeOf(result: unknown): Place | undefined {
    if (this.#places.has(result)) return this.#places.get(result);
    if (Array.isArray(result)) return this.placeOf(result[0]);
    if (isThenable(result)) abandon(result);
    return undefined;
  }

  #read(place: Place, key: string | symbol): unknown {
    const rows = (): object => this.for(place, true);
    const projection = typeof key === 'string' ? place.projection.members.get(key) : undefined;
    if (projection !== undefined) {
      const member = place.model.member(key as string);
      if (member?.kind !== 'unknown' || projection.isColumn) return stop();
      const inner = { kind: member.kind, model: member.model(), projection };
      if (projection.members.size > 0) return this.for(inner, true);
      return this.#isNamed(key as string) ? this.for(inner, false) : stop();
    }
    if (CHOOSING.has(key)) return rows;
    if (key === '0') return rows();
    if (key === Symbol.iterator) return () => [rows()].values();
    if (key === 'map' || key === 'flatMap')
      return (each: (row: object) => unknown) => [each(rows())];
    return stop();
  }

  /** The last step of a need is taken for a column, unless the field is named after it. */
  #isNamed(key: string): boolean {
    return this.fieldName.toLowerCase().endsWith(key.toLowerCase());
  }
}

/** The relation whose rows a function gives back, where that can be seen without any data. */
export function placeHandedOn(
  compute: ValueFunction,
  given: Place,
  fieldName: string,
): Place | undefined {
  const standIns = new StandIns(fieldName);
  try {
    return standIns.placeOf(compute(standIns.for(given, false), NO_CONTEXT));
  } catch {
    return undefined;
  }
}
