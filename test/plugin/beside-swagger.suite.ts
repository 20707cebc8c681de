import { before as swaggerPlugin } from '@nestjs/swagger/plugin';
import { documented } from '../swagger/openapi.js';
import { type Build, compileWithPlugin } from './compile.js';

async function catalog(build?: Build) {
  const folder = compileWithPlugin('test/plugin/catalog', build);
  const { ItemsController } = await import(`${folder}/items.controller.js`);
  const { document, getValid, logs } = await documented([ItemsController]);
  const bodies = [await getValid('/item'), await getValid('/part'), await getValid('/brief')];
  return { bodies, logs, document };
}

it("Swagger's plugin, beside ours, changes neither a response nor the document", async () => {
  const alone = await catalog();

  expect(alone.logs).toEqual([expect.stringMatching(/ItemDto\.code: .*\[documented_type]/)]);
  expect(alone.bodies[0]).toMatchObject({ firstStatus: 'open', lastStatus: 'sold' });
  expect(alone.bodies[0].box).toEqual({ width: 3 });
  expect(alone.bodies[0].rivals).toEqual({ items: [{ name: 'Ada' }], total: 1 });
  expect(alone.bodies[2]).toEqual({ id: 7, status: 'sold', labels: ['1'], code: '12' });
  expect(await catalog({ beside: swaggerPlugin })).toEqual(alone);
});
