import {
  expected,
  type Fields,
  formatPath,
  type Path,
  Problem,
} from '../../../core/door/helpers.js';
import { candidatesOf } from '../../../core/door/plan-reader.js';
import {
  DEFAULT_SETTINGS,
  type PrismaColumn,
  type PrismaRelation,
  readFirst,
  type TracedRow,
} from '../../../core/door/rows.js';
import type { MappingIssue, MappingSettings } from '../../../core/index.js';
import { columnValue } from './column-values.js';
import type { Drafts } from './drafts.js';
import { COMPUTED, type Filler, type Row, sentFillers } from './row.js';

export const NOT_LOADED: Problem = expected(
  'this to be loaded, as the update depends on what is stored',
  'Pass the row as the option `existing`, with this column or relation, and with the keys of the related rows.',
  'not_loaded',
);

const CYCLE = expected('no row inside itself', 'Ignore the field that points back.', 'cycle');

export function fillersOf({ plan, source }: TracedRow): Filler[] {
  return plan.fields
    .filter(({ read }) => read.kind !== 'none')
    .map((field) => {
      const isRead = field.read.kind === 'paths' && field.inclusions.length === 0;
      const sent = isRead ? readFirst(source, candidatesOf(field.read)) : COMPUTED;
      return { plan, field, path: field.path, sent };
    });
}

/** The state of one call: the rows that the mapper filled, and the issues so far. */
export class Writer {
  readonly issues: MappingIssue[] = [];
  readonly #traced: ReadonlyMap<unknown, TracedRow>;
  readonly #open = new Set<Fields>();

  constructor(
    rows: readonly TracedRow[],
    readonly drafts: Drafts,
    private readonly settings: MappingSettings | undefined,
    /** Gives the `data` of a row. It calls back here for the rows inside. */
    private readonly write: (writer: Writer, row: Row) => Fields,
  ) {
    this.#traced = new Map(rows.map((row) => [row.result ?? row.current, row]));
  }

  report(problem: Problem, row: Row, ...inside: Path): undefined {
    this.issues.push(problem.at(formatPath([...row.path, ...inside])));
    return undefined;
  }

  /** Reports a column or a relation at the field that fills it, so that a route can name the client's key. */
  reportAt(problem: Problem, row: Row, ...names: string[]): undefined {
    const filler = row.fillers.find(({ path }) => names.includes(path[0] as string));
    return this.report(problem, row, ...(filler?.path ?? [names[0]]));
  }

  fillersOf(values: Fields): Filler[] {
    const traced = this.#traced.get(values);
    return traced === undefined ? [] : fillersOf(traced);
  }

  /** An object in a relation of a row. It counts as a row to create until it is given `stored`. */
  child(row: Row, relation: PrismaRelation, values: Fields, index?: number): Row {
    const step = index === undefined ? [relation.name] : [relation.name, index];
    const dotted = row.fillers
      .filter(({ path }) => path.length > step.length && step.every((key, at) => key === path[at]))
      .map((filler) => ({ ...filler, path: filler.path.slice(step.length) }));
    return {
      model: relation.related,
      values,
      stored: this.drafts.storedOf(values),
      path: this.#traced.get(values)?.path ?? [...row.path, ...step],
      fillers: [...this.fillersOf(values), ...dotted],
      parent: { row, relation },
    };
  }

  dataOf(row: Row): Fields {
    if (this.#open.has(row.values)) {
      if (this.drafts.storedOf(row.values) === undefined) this.report(CYCLE, row);
      return {};
    }
    this.#open.add(row.values);
    const data = this.write(this, row);
    this.#open.delete(row.values);
    return data;
  }

  /** The data to create the row with, or undefined if it lacks a value that a new row needs. */
  dataIfWhole(row: Row): Fields | undefined {
    const mark = this.issues.length;
    const data = this.dataOf({ ...row, stored: undefined });
    const added = this.issues.splice(mark);
    this.issues.push(...added.filter(({ code }) => code !== 'required'));
    return added.length === 0 ? data : undefined;
  }

  /** A column's value as Prisma takes it. */
  valueFor(row: Row, name: string, value: unknown): unknown {
    const { columns, nulls } = row.model;
    const filler = sentFillers(row, name).at(-1);
    const settings = {
      ...(filler?.plan.settings ?? DEFAULT_SETTINGS),
      ...this.settings,
      ...filler?.field.settings,
    };
    const column = columns.get(name) as PrismaColumn;
    const result = columnValue(value, column, nulls, settings);
    if (result instanceof Problem) return this.report(result, row, name);
    for (const [index, item] of column.isList ? (result as unknown[]).entries() : [])
      if (item instanceof Problem) this.report(item, row, name, index);
    return result;
  }

  /** Prisma's `where` for the row that has these values in these unique columns. */
  whereOf(row: Row, columns: readonly string[], valueIn: (name: string) => unknown): Fields {
    const parts = Object.fromEntries(
      columns.map((name) => {
        const value = valueIn(name);
        return [
          name,
          value === undefined
            ? this.report(NOT_LOADED, row, name)
            : this.valueFor(row, name, value),
        ];
      }),
    );
    const unique = row.model.uniques.find(
      (other) =>
        other.columns.length === columns.length &&
        other.columns.every((name) => columns.includes(name)),
    );
    return unique && columns.length > 1 ? { [unique.name]: parts } : parts;
  }
}
