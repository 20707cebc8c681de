import type { INestApplicationContext } from '@nestjs/common';
import { ModulesContainer } from '@nestjs/core';
import { MapperConfigError } from '../../core/index.js';
import { Audits, type RouteAudit } from '../../nest/audit/audits.js';
import { MapperHost } from '../../nest/module/mapper-host.js';

/**
 * What the audit has found so far: an entry for each audited route, and for each HTTP route that has no target.
 * @example expect(auditOf(app).flatMap(({ findings }) => findings)).toEqual([]);
 */
export function auditOf(app: INestApplicationContext): RouteAudit[] {
  if (typeof (Object(app) as Partial<INestApplicationContext>).get !== 'function') {
    const message = 'Expected a Nest application. If it is a promise, await it first.';
    throw new MapperConfigError([{ path: 'auditOf', code: 'invalid_option', message }]);
  }
  return Audits.of(MapperHost.of(app.get(ModulesContainer))).list();
}
