import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Controller, Get, Post, ValidationPipe } from '@nestjs/common';
import fc from 'fast-check';
import { MapBody, MapQuery, MapTo } from 'nestjs-mapto';
import { documentMappings } from 'nestjs-mapto/swagger';
import qs from 'qs';
import { compileWithPlugin, scratchFolder } from '../plugin/compile.js';
import { build, MODELS, PAGE_SOURCE, sourceOf, type Style } from './generated-dtos.js';
import {
  bodySchema,
  checkerOf,
  createDocument,
  type Json,
  responseSchema,
  serve,
} from './openapi.js';

const seed = Number(process.env.SEED ?? 2026);
const TOO_MANY_BRACKETS = /(?:\[[^\]]*]){6}/;
const models = fc.sample(MODELS, { seed, numRuns: 20 });

async function compiledTypes(): Promise<Style> {
  const folder = scratchFolder();
  const classes = models.map((fields, index) => sourceOf(fields, `Dto${index}`));
  writeFileSync(join(folder, 'all.dto.ts'), [PAGE_SOURCE, ...classes].join('\n'));
  return import(`${compileWithPlugin(folder)}/all.dto.js`);
}

async function generatedApp(style: Style) {
  const cases = models.map((fields, index) => {
    const { dto, stored, sent } = build(fields, style, `Dto${index}`);
    const rows = fc.sample(stored, { seed, numRuns: 30 });
    const options = { groups: index % 2 ? ['staff'] : [], version: index % 3 || undefined };
    @Controller(String(index))
    class Routes {
      @Get() @MapTo([dto], options) find() {
        return rows;
      }
      @Post() create(@MapBody(dto) _body: unknown) {}
      @Get('search') search(@MapQuery(dto) _query: unknown) {}
    }
    const bodies = JSON.parse(JSON.stringify(fc.sample(sent, { seed, numRuns: 8 })));
    return { path: `/${index}`, Routes, bodies };
  });
  const controllers = cases.map(({ Routes }) => Routes);
  const started = await serve(controllers, { keyCase: 'snake' }, (app) => {
    app.useGlobalPipes(new ValidationPipe({ transform: true }));
    documentMappings(app);
  });
  return { ...started, cases, document: createDocument(started) };
}

/** Without what a query has no way to spell: null, blank text, and lists and objects that are empty. */
function spellable(value: unknown): unknown {
  if (value === null || (typeof value === 'string' && value.trim() === '')) return undefined;
  if (typeof value !== 'object') return value;
  const entries = Object.entries(value)
    .map(([key, part]) => [key, spellable(part)])
    .filter(([, part]) => part !== undefined);
  if (entries.length === 0) return undefined;
  return Array.isArray(value) ? entries.map(([, part]) => part) : Object.fromEntries(entries);
}

function querySchema(document: Json, path: string): Json {
  const parameters: Json[] = document.paths[path].get.parameters;
  return {
    properties: Object.fromEntries(parameters.map(({ name, schema }) => [name, schema])),
    required: parameters.filter(({ required }) => required).map(({ name }) => name),
  };
}

describe.each([
  ['decorators', () => 'decorators'],
  ['schemas', () => 'schema'],
  ['types and the plugin', compiledTypes],
] as const)('the document of DTOs generated with %s', (_name, styleOf) => {
  it('is true of every response, and of a request just when the route accepts it', async () => {
    const { http, cases, document } = await generatedApp((await styleOf()) as Style);
    const checker = checkerOf(document);
    const statuses: number[] = [];
    const expectAgreement = (data: unknown, faults: string[], { ok, status, body }: Json) => {
      statuses.push(status);
      if (ok) expect({ data, faults }).toEqual({ data, faults: [] });
      else if (faults.length === 0) throw new Error(`Refused: ${JSON.stringify([body, data])}`);
    };

    for (const { path, bodies } of cases) {
      const { body: rows } = await http.get(path).expect(200);
      expect([path, checker(responseSchema(document, path))(rows)]).toEqual([path, []]);

      const faultsOfBody = checker(bodySchema(document, path));
      const faultsOfQuery = checker(querySchema(document, `${path}/search`));
      for (const body of bodies) {
        expectAgreement(body, faultsOfBody(body), await http.post(path).send(body));
        const query = spellable(body) ?? {};
        const url = `${path}/search?${qs.stringify(query, { encodeValuesOnly: true })}`;
        if (!TOO_MANY_BRACKETS.test(url))
          expectAgreement(url, faultsOfQuery(query), await http.get(url));
      }
    }

    expect(new Set(statuses)).toEqual(new Set([200, 201, 400]));
    for (const status of [200, 201, 400])
      expect(statuses.filter((own) => own === status).length).toBeGreaterThan(20);
  });
});
