import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import openapiTS, { astToString } from 'openapi-typescript';
import { COMPILER_OPTIONS, compiledSample, scratchFolder, ts } from '../plugin/compile.js';
import { startApp } from '../support/apps.js';
import { responseSchema, violations } from './openapi.js';

const EXPECTATIONS = `
import type { paths } from './api.js';

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
type Json<T extends { content: { 'application/json': unknown } }> = T['content']['application/json'];
type Order = Json<paths['/orders/{id}']['get']['responses'][200]>;
type Page = Json<paths['/orders']['get']['responses'][200]>;
type Filter = NonNullable<paths['/orders']['get']['parameters']['query']>;
type NewOrder = Json<paths['/orders']['post']['requestBody']>;

export const id: Same<Order['id'], number> = true;
export const status: Same<Order['status'], 'open' | 'shipped' | 'cancelled'> = true;
export const note: Same<Order['note'], string | null> = true;
export const margin: Same<Order['margin'], string | undefined> = true;
export const buyer: Same<Order['customer']['id'], number> = true;
export const total: Same<Page['total'], number> = true;
export const item: Same<Page['items'][number]['id'], number> = true;
export const filter: Same<Filter['page'], number | undefined> = true;
export const quantity: Same<NewOrder['lines'][number]['quantity'], number> = true;
// @ts-expect-error
export type Secret = Order['customer']['passwordHash'];
`;

function typeErrorsIn(file: string): string[] {
  const options = { ...COMPILER_OPTIONS, lib: ['lib.es5.d.ts'], skipLibCheck: true, noEmit: true };
  return ts.getPreEmitDiagnostics(ts.createProgram([file], options)).map((error) => {
    const place = error.file?.text.slice(error.start, (error.start ?? 0) + 40);
    return `${place}: ${ts.flattenDiagnosticMessageText(error.messageText, ' ')}`;
  });
}

it("a client generated from the sample's document has its exact types", async () => {
  const built = compiledSample();
  const { AppModule } = await import(`${built}/app.module.js`);
  const { serveApiDocs } = await import(`${built}/api-docs.js`);
  const { app, http, logs } = await startApp({ imports: [AppModule] }, 'express', serveApiDocs);
  const { body: document } = await http.get('/docs-json');
  const paths = ['/orders', '/orders/{id}', '/products', '/customers/{id}'];
  const bodies = [];
  for (const path of paths) bodies.push((await http.get(path.replace('{id}', '1'))).body);
  await app.close();

  const folder = scratchFolder();
  writeFileSync(join(folder, 'api.ts'), astToString(await openapiTS(document)));
  writeFileSync(join(folder, 'expectations.ts'), EXPECTATIONS);

  expect(typeErrorsIn(join(folder, 'expectations.ts'))).toEqual([]);
  for (const [index, path] of paths.entries())
    expect(violations(document, responseSchema(document, path), bodies[index])).toEqual([]);
  expect(logs).toEqual([]);
});
