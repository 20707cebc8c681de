import { jest } from '@jest/globals';
import fc from 'fast-check';
import { DateOnly, MapField, MappingError } from 'nestjs-mapto';
import { HOST_ZONES, useHostZone } from '../../support/host-zone.js';
import { issuesOf, make, mapperWith } from '../../support/mapping.js';
import {
  type Dto,
  EDITS,
  FlatEdit,
  KioskEdit,
  type Loading,
  seed,
  type Shop,
  type Store,
} from './shop.js';

interface Outcome {
  errors: string[];
  warnings: string[];
  stored: Shop;
}

const distinct = (codes: string[]): string[] => [...new Set(codes)].sort();

/** What every ORM must do: store what the same edit by hand would, or refuse and change nothing. */
export function describeStore(store: Store): void {
  /** The save runs even after an error, since a caller that catches one may go on to save. */
  async function outcomeOf(loading: Loading, body: object, from: Dto): Promise<Outcome> {
    await store.write(seed());
    const warn = jest.spyOn(console, 'warn').mockImplementation(() => {});
    const session = await store.open(loading);
    let errors: string[] = [];
    let warnings: string[];
    try {
      session.update(mapperWith(), body, from);
    } catch (error) {
      if (!(error instanceof MappingError) || error.issues[0].cause)
        throw (error as MappingError).issues?.[0].cause ?? error;
      errors = error.issues.map(({ code }) => code);
      expect(session.changes?.() ?? []).toEqual([]);
    } finally {
      warnings = warn.mock.calls.map(
        ([line]) => /\[(\w+)\]$/.exec(String(line))?.[1] ?? String(line),
      );
      warn.mockRestore();
    }
    await session.save();
    // A refused update may have warned of what it would have done.
    return {
      errors: distinct(errors),
      warnings: errors.length > 0 ? [] : distinct(warnings),
      stored: await store.read(),
    };
  }

  function expected(loading: Loading, names: string[]): Outcome {
    const stored = seed();
    if (names.some((name) => store.refuses[loading]?.includes(name)))
      return { errors: ['not_loaded'], warnings: [], stored };
    const warnings = names.includes("another row's key") ? ['changed_key'] : [];
    for (const name of names) {
      if (store.unsaved.includes(name)) warnings.push('unsaved_change');
      else EDITS[name].byHand(stored.kiosks[0], stored);
    }
    return { errors: [], warnings: distinct(warnings), stored };
  }

  async function check(loading: Loading, names: string[]): Promise<Outcome> {
    const body = Object.assign({}, ...names.map((name) => EDITS[name].body(store.key)));
    const outcome = await outcomeOf(loading, body, EDITS[names[0]].from);
    expect({ loading, names, ...outcome }).toEqual({ loading, names, ...expected(loading, names) });
    return outcome;
  }

  const loadings = Object.keys(store.refuses) as Loading[];
  const fieldsOf = (name: string): string[] => Object.keys(EDITS[name].body(store.key));

  describe.each(loadings)('a kiosk that was loaded %s', (loading) => {
    it.each(Object.keys(EDITS))('takes %s', (name) => check(loading, [name]).then(() => {}));
  });

  it('takes several edits at once', async () => {
    const ofDto = (from: Dto) =>
      fc.shuffledSubarray(
        Object.keys(EDITS).filter((name) => EDITS[name].from === from),
        { minLength: 3 },
      );
    const onePerField = (names: string[]): string[] =>
      names.filter(
        (name, index) =>
          !names
            .slice(0, index)
            .flatMap(fieldsOf)
            .some((field) => fieldsOf(name).includes(field)),
      );
    const updates = fc.tuple(
      fc.constantFrom(...loadings),
      fc.oneof(ofDto(KioskEdit), ofDto(FlatEdit)).map(onePerField),
    );
    let saved = 0;
    for (const [loading, names] of fc.sample(updates, { seed: 7, numRuns: 30 }))
      if ((await check(loading, names)).errors.length === 0) saved++;
    expect(saved).toBeGreaterThanOrEqual(8);
  });

  it('refuses text that is no base64, and stores nothing', async () => {
    expect(await outcomeOf('whole', { title: 'East', photo: 'a b!' }, KioskEdit)).toEqual({
      errors: ['invalid_value'],
      warnings: [],
      stored: seed(),
    });
  });

  it.each(Object.keys(EDITS))('leaves no trace of %s when a hook throws', async (name) => {
    const { from, body } = EDITS[name];
    const veto = (): never => {
      throw new Error('Vetoed');
    };
    const mapper = mapperWith(
      (maps) =>
        maps
          .from(from)
          .to(store.entity as Dto)
          .after(veto),
      {
        ignoreWarnings: ['changed_key', 'unsaved_change'],
      },
    );
    await store.write(seed());
    const session = await store.open('whole');
    expect(issuesOf(() => session.update(mapper, body(store.key), from))).toEqual(['write_failed']);
    expect(session.changes?.() ?? []).toEqual([]);
    // The ORM must still see a later change, and that alone.
    session.update(mapperWith(), { title: 'East' }, KioskEdit);
    await session.save();
    expect(await store.read()).toEqual(expected('whole', ['a column']).stored);
  });

  describe.each(HOST_ZONES)('on a host in %s', (zone, offset) => {
    useHostZone(zone, offset);

    it.each(['a day', 'a day as a Date', 'a column'])('stores %s', (name) =>
      check('whole', [name]).then(() => {}),
    );

    it('takes back the day and the bytes that it sent', async () => {
      class KioskDto {
        @MapField(() => DateOnly) opens: string;
        @MapField() photo: string;
      }
      await store.write(seed());
      const sent = mapperWith().toPlain(await store.load(), KioskDto);
      expect(sent).toEqual({ opens: '2030-01-01', photo: 'AQID' });
      expect(await outcomeOf('whole', sent, KioskDto)).toEqual(expected('whole', []));
    });

    it('stores a new row', async () => {
      const values = { title: 'West', opens: '2031-06-01', zones: ['w'], limits: { day: 3 } };
      await store.write(seed());
      await store.create(mapperWith(), make(KioskEdit, { ...values, photo: '/wAQ' }));
      const wanted = seed();
      wanted.kiosks.push({ ...values, photo: 'ff0010', readers: [], owner: null, crew: [] });
      expect(await store.read()).toEqual(wanted);
    });
  });
}
