import { Controller, Get, Param } from '@nestjs/common';
import fc from 'fast-check';
import { MapField, MapperModule, MapperService, MapTo } from 'nestjs-mapto';
import { startApp } from '../support/apps.js';
import { declareWeb, type Row, rowGraphs, type Web, webs } from '../support/hidden-models.js';
import { mapperWith } from '../support/mapping.js';

const withoutWaiting = (web: Web): Web =>
  web.map((spec) => (spec.score === 'none' ? spec : { ...spec, score: 'function' }));

function parentsOf(Dto: new () => object) {
  class PlainParent {
    @MapField(() => [Dto]) rows: object[];
  }
  class ParentWithGetter {
    @MapField(() => [Dto]) rows: object[];
    @MapField(() => Number) get count() {
      return this.rows.length;
    }
  }
  return { PlainParent, ParentWithGetter };
}

describe('over random webs of DTOs, with shared rows and cycles', () => {
  const cases = fc.tuple(webs.map(withoutWaiting), rowGraphs(true));

  it('a hidden value is nowhere in plain output, also when it is mapped twice', () => {
    const property = fc.property(cases, ([web, rows]) => {
      const { Dto, configure } = declareWeb(web);
      const mapper = mapperWith(configure);
      const once = JSON.stringify(mapper.toPlain(rows, [Dto]));
      expect(once).toContain('row 0');
      expect(once).not.toContain('HIDDEN');
      const forStaff = mapper.map(rows, [Dto], { groups: ['staff'] });
      expect(JSON.stringify(mapper.toPlain(forStaff, [Dto]))).not.toContain('HIDDEN');
    });
    fc.assert(property, { seed: 10, numRuns: 150 });
  });

  it('adding a getter to a parent changes no child', () => {
    const property = fc.property(webs.map(withoutWaiting), rowGraphs(false), (web, rows) => {
      const { Dto, configure } = declareWeb(web);
      const { PlainParent, ParentWithGetter } = parentsOf(Dto);
      const mapper = mapperWith(configure);
      expect(mapper.toPlain({ rows }, ParentWithGetter).rows).toEqual(
        mapper.toPlain({ rows }, PlainParent).rows,
      );
    });
    fc.assert(property, { seed: 11, numRuns: 150 });
  });
});

describe('over random webs of DTOs with async rules, through a Nest app', () => {
  const cases = fc.sample(fc.tuple(webs, rowGraphs(false)), { seed: 12, numRuns: 40 });
  const declared = cases.map(([web]) => declareWeb(web));
  const inStep = cases.map(([web]) => declareWeb(withoutWaiting(web)));
  let running: Awaited<ReturnType<typeof startApp>>;

  beforeAll(async () => {
    const controllers = declared.map(({ Dto }, index) => {
      const rows: Row[] = cases[index][1];
      @Controller(String(index))
      class Routes {
        constructor(private readonly mapper: MapperService) {}
        @Get('plain/:given') @MapTo([Dto]) plain(@Param('given') given: string) {
          return given === 'rows' ? rows : this.mapper.mapAsync(rows, [Dto], { groups: ['staff'] });
        }
        @Get('json/:given') @MapTo([Dto], { output: 'json' }) json(@Param('given') given: string) {
          return this.plain(given);
        }
        @Get('instance/:given') @MapTo([Dto], { output: 'instance' }) instance(
          @Param('given') given: string,
        ) {
          return this.plain(given);
        }
      }
      return Routes;
    });
    const profiles = declared.map(({ configure }) => ({ configure }));
    running = await startApp({ imports: [MapperModule.forRoot({ profiles })], controllers });
  });
  afterAll(() => running.app.close());

  it.each([
    'plain/rows',
    'json/rows',
    'instance/rows',
    'plain/mapped',
    'json/mapped',
    'instance/mapped',
  ])('a hidden value is nowhere in %s', async (path) => {
    for (const index of cases.keys()) {
      const { status, text } = await running.http.get(`/${index}/${path}`);
      expect({ index, status, hidden: /HIDDEN \w+/.exec(text)?.[0] }).toEqual({
        index,
        status: 200,
      });
    }
  });

  it.each(['plain', 'json'])('waiting for a rule changes nothing in %s output', async (output) => {
    for (const [index, { Dto, configure }] of inStep.entries()) {
      const wanted = mapperWith(configure).toPlain(cases[index][1], [Dto]);
      expect((await running.http.get(`/${index}/${output}/rows`)).body).toEqual(wanted);
    }
  });
});
