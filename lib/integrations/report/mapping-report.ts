import type { INestApplicationContext } from '@nestjs/common';
import { ModulesContainer } from '@nestjs/core';
import { PlanReader } from '../../core/door/plan-reader.js';
import { type Mapper, MapperConfigError } from '../../core/index.js';
import { Audits } from '../../nest/audit/audits.js';
import { MapperHost } from '../../nest/module/mapper-host.js';
import { gatherReport } from './gather-report.js';
import { renderPage } from './render-page.js';

/**
 * One self-contained HTML page: what the audit has found, what each route exposes, and each mapping drawn field by field.
 * A mapper has no routes, so its page holds only the mappings.
 * @example writeFileSync('mapping-report.html', mappingReport(app));
 */
export function mappingReport(appOrMapper: INestApplicationContext | Mapper): string {
  const { get } = Object(appOrMapper) as Partial<INestApplicationContext>;
  if (typeof get === 'function') {
    const modules = (appOrMapper as INestApplicationContext).get(ModulesContainer);
    const host = MapperHost.of(modules);
    return renderPage(gatherReport(host.reader, modules), Audits.of(host).list());
  }
  const mapper = Object(appOrMapper) as Mapper;
  if ('engine' in mapper) return renderPage(gatherReport(PlanReader.of(mapper)), []);
  const message = 'Expected a Nest application or a mapper. If it is a promise, await it first.';
  throw new MapperConfigError([{ path: 'mappingReport', code: 'invalid_option', message }]);
}
