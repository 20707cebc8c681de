import { warningsIn } from '../nest/one-route.js';
import { compileWithPlugin } from '../plugin/compile.js';
import { documented, ref, responseSchema, serve, violations } from './openapi.js';

describe('routes whose types the plugin has seen', () => {
  let built: any;
  beforeAll(async () => {
    built = await import(`${compileWithPlugin('test/swagger/typed')}/pets.controller.js`);
  });

  it.each([false, true])(
    'are documented by their inferred targets, with omitNull %s',
    async (omitNull) => {
      const root = { inferTargets: true, omitNull };
      const { document, schemas, getValid, logs } = await documented(
        [built.InferredController],
        root,
      );
      for (const path of Object.keys(document.paths)) {
        const body = await getValid(path);
        const wrong = Array.isArray(body) ? [{}] : {};
        expect(violations(document, responseSchema(document, path), wrong)).not.toEqual([]);
      }
      expect(responseSchema(document, '/dogs')).toEqual({ type: 'array', items: ref('DogDto') });
      expect(responseSchema(document, '/page')).toEqual(ref('PageDtoOfDogDto'));
      expect(responseSchema(document, '/written')).toEqual(ref('PageDtoOfDogDto'));
      expect(responseSchema(document, '/badge')).toEqual(ref('Badge'));
      expect(schemas.KennelDto.properties).toMatchObject({
        spot: { type: 'array', items: { type: 'number' } },
        code: { anyOf: [{ type: 'string' }, { type: 'number' }] },
        guard: { anyOf: [{ type: 'string' }, ref('DogDto')] },
      });
      expect(logs).toEqual([]);
    },
  );

  it('are not documented while they are audited, since nothing is mapped', async () => {
    const { document } = await documented([built.InferredController], { inferTargets: 'audit' });
    expect(document.paths['/dog'].get.responses[200].content).toBeUndefined();
  });

  it('get a warning at start-up for each that is sure to fail, and for no other', async () => {
    const { http, logs } = await serve([built.MisfitController], {
      unmapped: 'ignore',
      strict: true,
    });
    expect(warningsIn(logs)).toEqual([
      'OneDogDto.dog list_as_object',
      'DogsDto.dog unsendable_field',
      'DogNameDto.dog unsendable_field',
      'MisfitController.pageForList unsendable_field',
      'MisfitController.wrongAt unsendable_field',
    ]);
    for (const path of [
      'listForObject',
      'objectForList',
      'objectForText',
      'pageForList',
      'wrongAt',
    ])
      await http.get(`/${path}`).expect(500);
    for (const path of ['one', 'many', 'set', 'date', 'at']) await http.get(`/${path}`).expect(200);
  });
});
