import { Controller, Get, Post, ValidationPipe } from '@nestjs/common';
import fc from 'fast-check';
import { MapBody, MapTo } from 'nestjs-mapto';
import { documentMappings } from 'nestjs-mapto/swagger';
import { build, MODELS, type Style } from './generated-dtos.js';
import { bodySchema, checkerOf, createDocument, responseSchema, serve } from './openapi.js';

const seed = 2026;

async function generatedApp(style: Style) {
  const cases = fc.sample(MODELS, { seed, numRuns: 20 }).map((fields, index) => {
    const { dto, stored, sent } = build(fields, style);
    const rows = fc.sample(stored, { seed, numRuns: 30 });
    @Controller(String(index))
    class Routes {
      @Get() @MapTo([dto], { groups: index % 2 ? ['staff'] : [] }) find() {
        return rows;
      }
      @Post() create(@MapBody(dto) _body: unknown) {}
    }
    return { path: `/${index}`, Routes, bodies: fc.sample(sent, { seed, numRuns: 10 }) };
  });
  const controllers = cases.map(({ Routes }) => Routes);
  const started = await serve(controllers, { keyCase: 'snake' }, (app) => {
    app.useGlobalPipes(new ValidationPipe({ transform: true }));
    documentMappings(app);
  });
  return { ...started, cases, document: createDocument(started) };
}

describe.each(['decorators', 'schema'] as const)(
  'the document of DTOs generated with %s',
  (style) => {
    it('is true of every response, and of a body just when the route accepts it', async () => {
      const { http, cases, document } = await generatedApp(style);
      const checker = checkerOf(document);
      const statuses: number[] = [];

      for (const { path, bodies } of cases) {
        const { body: rows } = await http.get(path).expect(200);
        expect([path, checker(responseSchema(document, path))(rows)]).toEqual([path, []]);

        const violationsOf = checker(bodySchema(document, path));
        for (const generated of bodies) {
          const body = JSON.parse(JSON.stringify(generated));
          const { status } = await http.post(path).send(body);
          statuses.push(status);
          const documented = violationsOf(body).length === 0 ? 201 : 400;
          expect({ path, body, status }).toEqual({ path, body, status: documented });
        }
      }

      for (const status of [201, 400])
        expect(statuses.filter((own) => own === status).length).toBeGreaterThan(20);
    });
  },
);
