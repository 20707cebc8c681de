import type { INestApplicationContext } from '@nestjs/common';
import { ModulesContainer } from '@nestjs/core';
import { MapperConfigError } from '../../core/issues/errors.js';
import type { Mapper } from '../../core/mapper.js';
import { MapperHost } from '../../nest/module/mapper-host.js';
import { discoverRoutes } from '../../nest/routes/discover-routes.js';
import { gatherReport } from './gather-report.js';
import { renderPage } from './render-page.js';

/**
 * One self-contained HTML page: what each route exposes, and each mapping drawn field by field.
 * A mapper has no routes, so its page holds only the mappings.
 * @example writeFileSync('mapping-report.html', mappingReport(app));
 */
export function mappingReport(appOrMapper: INestApplicationContext | Mapper): string {
  const { get } = Object(appOrMapper) as Partial<INestApplicationContext>;
  if (typeof get === 'function') {
    const modules = (appOrMapper as INestApplicationContext).get(ModulesContainer);
    return renderPage(gatherReport(MapperHost.of(modules).engine, discoverRoutes(modules)));
  }
  const { engine } = Object(appOrMapper) as Partial<Mapper>;
  if (engine !== undefined) return renderPage(gatherReport(engine, []));
  const message = 'Expected a Nest application or a mapper. If it is a promise, await it first.';
  throw new MapperConfigError([{ path: 'mappingReport', code: 'invalid_option', message }]);
}
