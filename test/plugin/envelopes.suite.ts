import { documented, ref, responseSchema } from '../swagger/openapi.js';
import { type Build, compileWithPlugin } from './compile.js';

const ITEMS = { type: 'array', items: ref('UserDto') };

async function pages(build?: Build) {
  const folder = compileWithPlugin('test/plugin/envelopes', build);
  const { PagesController } = await import(`${folder}/pages.controller.js`);
  const started = await documented([PagesController]);
  return { ...started, schemaAt: (path: string) => responseSchema(started.document, path) };
}

describe("the document of an envelope that `at` leaves alone has what the handler's type", () => {
  it('tells of its JSON, and no more', async () => {
    const { document, getValid, schemaAt } = await pages();

    for (const path of Object.keys(document.paths)) await getValid(path);
    expect(schemaAt('/page')).toEqual({
      type: 'object',
      properties: {
        items: ITEMS,
        total: { type: 'number' },
        next: { type: 'string', nullable: true },
        hint: { type: 'string' },
        meta: {
          type: 'object',
          properties: {
            at: { type: 'string', format: 'date-time' },
            sortBy: { type: 'array', items: { type: 'string' } },
          },
          required: ['at', 'sortBy'],
          additionalProperties: true,
        },
      },
      required: ['items', 'total', 'next', 'meta'],
      additionalProperties: true,
    });
    expect(schemaAt('/observed')).toEqual(schemaAt('/page'));
    expect(schemaAt('/nested').properties.data.properties.page).toEqual(schemaAt('/page'));
    expect(schemaAt('/cursor').required).toEqual(['items', 'done']);
    for (const path of ['/renamed', '/twice', '/rewritten'])
      expect(schemaAt(path).properties).toEqual({ items: ITEMS });
  });

  it('allows without strictNullChecks', async () => {
    const { getValid, schemaAt } = await pages({ compilerOptions: { strict: false } });

    await getValid('/page');
    expect(schemaAt('/page').properties).toMatchObject({
      items: ITEMS,
      total: { type: 'number', nullable: true },
    });
  });
});
