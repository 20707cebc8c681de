import { Exclude } from 'class-transformer';
import fc from 'fast-check';
import { batch, MapField, type MappingBuilder } from 'nestjs-mapto/core';

// Random webs of DTOs. Every value that must not be sent holds the word HIDDEN.

const flags = {
  excluded: fc.boolean(),
  grouped: fc.boolean(),
  conditional: fc.boolean(),
  ignored: fc.boolean(),
  hasInitialValues: fc.boolean(),
  hasGetter: fc.boolean(),
  hook: fc.constantFrom('none', 'none', 'copies scalars', 'copies the source'),
  score: fc.constantFrom('none', 'function', 'promise', 'batch'),
  hasDottedRule: fc.boolean(),
  sharesItems: fc.constantFrom(false, false, true),
  /** The index of the class that `next` and `items` hold, which may be this one. */
  next: fc.nat(2),
  items: fc.nat(2),
};

export const webs = fc.array(fc.record(flags), { minLength: 1, maxLength: 3 });
export type Web = typeof webs extends fc.Arbitrary<infer Value> ? Value : never;

export interface Row {
  id: number;
  name: string;
  next?: Row;
  items: Row[];
  [hidden: string]: unknown;
}

/** Rows share other rows. With `hasCycles`, a row may also lead back to itself. */
export function rowGraphs(hasCycles: boolean): fc.Arbitrary<Row[]> {
  const links = fc.record({
    next: fc.option(fc.nat(9)),
    items: fc.array(fc.nat(9), { maxLength: 2 }),
  });
  return fc.array(links, { minLength: 2, maxLength: 4 }).map((all) => {
    const rows = all.map((_, id): Row => ({
      id,
      name: `row ${id}`,
      role: `role ${id}`,
      items: [],
      isOpen: false,
      ...Object.fromEntries(
        ['token', 'margin', 'phone', 'note', 'hash'].map((key) => [key, `HIDDEN ${key}`]),
      ),
    }));
    for (const [id, { next, items }] of all.entries()) {
      const reachable = hasCycles ? rows : rows.slice(id + 1);
      if (reachable.length === 0) continue;
      if (next !== null) rows[id].next = reachable[next % reachable.length];
      rows[id].items = items.map((index) => reachable[index % reachable.length]);
    }
    return rows;
  });
}

export function declareWeb(web: Web) {
  const classes = web.map(({ hasInitialValues, grouped }) => {
    class NodeDto {
      declare name: string;
      declare score?: number;
      declare margin?: string;
      declare phone?: string;
      constructor() {
        if (hasInitialValues && grouped) this.margin = 'HIDDEN initial';
      }
      get label() {
        const shown = [this.margin, this.phone].filter(
          (value) => value && value !== 'HIDDEN initial',
        );
        return `by ${this.name} ${this.score} ${shown.join()}`;
      }
    }
    return NodeDto;
  });
  const at = (index: number) => classes[index % classes.length];

  for (const [index, spec] of web.entries()) {
    const { prototype } = classes[index];
    MapField(() => Number)(prototype, 'id');
    MapField(() => String)(prototype, 'name');
    MapField(() => String)(prototype, 'title');
    MapField(() => Number, { default: 0 })(prototype, 'score');
    MapField(() => at(spec.next))(prototype, 'next');
    MapField(() => [at(spec.items)], { byReference: spec.sharesItems })(prototype, 'items');
    if (spec.excluded) Exclude()(prototype, 'token');
    if (spec.grouped) MapField(() => String, { groups: ['staff'] })(prototype, 'margin');
    if (spec.conditional)
      MapField(() => String, { when: (row: Row) => row.isOpen !== false })(prototype, 'phone');
    if (spec.ignored) MapField(() => String)(prototype, 'note');
    if (spec.hasGetter) MapField(() => String)(prototype, 'label');
  }

  const configure = (maps: MappingBuilder) => {
    for (const [index, spec] of web.entries()) {
      const rules = maps.from<Row>().to<Record<string, unknown>>(classes[index] as never);
      if (spec.ignored) rules.ignore('note');
      if (spec.score === 'function') rules.field('score', ({ id }) => id);
      if (spec.score === 'promise') rules.field('score', async ({ id }) => id);
      if (spec.score === 'batch')
        rules.field(
          'score',
          batch(
            (row: Row) => row.id,
            async (ids) => ids,
          ),
        );
      if (spec.hasDottedRule) rules.field('next.title', (row) => row.next && row.role);
      // Only keys that the class hides: a getter may show whatever its author lets it read.
      const keys = [
        'token',
        'note',
        'hash',
        ...(spec.grouped ? ['margin'] : []),
        ...(spec.conditional ? ['phone'] : []),
      ];
      if (spec.hook !== 'none')
        rules.after((dto, row) => {
          for (const key of keys) dto[key] = row[key];
          if (spec.hook === 'copies the source') dto.items = row.items;
        });
    }
  };
  return { Dto: classes[0], configure };
}
