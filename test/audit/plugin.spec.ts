import type { Type } from '@nestjs/common';
import { auditOf, mappingReport } from 'nestjs-mapto/report';
import { compileWithPlugin } from '../plugin/compile.js';
import { findingsOf, serve } from './support.js';

describe('an app with no decorator of ours, built with the plugin', () => {
  let controller: Type;
  beforeAll(async () => {
    const folder = compileWithPlugin('test/audit/app');
    ({ PetsController: controller } = await import(`${folder}/pets.controller.js`));
  }, 60_000);

  it('is audited by its declared return types', async () => {
    const started = await serve(controller, { inferTargets: 'audit' });
    for (const path of ['page', 'list', 'inline'])
      await started.http.get(`/${path}`).expect(200, /chip/);
    expect(findingsOf(started, 'page')).toEqual(['dropped items.chip']);
    expect(findingsOf(started, 'list')).toEqual(['dropped chip']);
    expect(findingsOf(started, 'inline')).toEqual(['dropped pet.chip']);
    const bare = auditOf(started.app).filter(({ target }) => target === null);
    expect(bare.map(({ route }) => route)).toEqual(['GET /owners', 'GET /undeclared']);
    expect(mappingReport(started.app)).toContain('It declares no return type');
  });

  it('is enforced by them', async () => {
    const { http, logs } = await serve(controller, { inferTargets: true, strict: 'all' });
    const pet = { name: 'Rex', born: '1970-01-01T00:00:00.000Z' };
    await http.get('/page').expect(200, { items: [pet], total: 1 });
    await http.get('/list').expect(200, [pet]);
    await http.get('/inline').expect(200, { ok: true, pet });
    await http.get('/stream').expect(200);
    expect(logs).toEqual([]);
  });
});
