import type { INestApplicationContext } from '@nestjs/common';
import { ModulesContainer } from '@nestjs/core';
import { restoreProperties } from '../../core/door/documents.js';
import { remember } from '../../core/door/helpers.js';
import type { PlanReader } from '../../core/door/plan-reader.js';
import { MapperConfigError } from '../../core/index.js';
import { MapperHost } from '../../nest/module/mapper-host.js';
import { discoverRoutes, type Route } from '../../nest/routes/discover-routes.js';
import { assignModels } from './assign-models.js';
import { describeBody, describeParameters } from './describe-requests.js';
import { describeResponse } from './describe-route.js';
import { findNulls } from './find-nulls.js';
import { findUndocumented } from './find-undocumented.js';
import { listModels } from './list-models.js';
import { findUnmappedUses } from './unmapped-uses.js';
import { type SchemaContext, Views } from './views.js';
import { writeModel } from './write-model.js';
import { writeRoute } from './write-route.js';

/** Swagger keeps one description for each method, also for one that several controllers inherit. */
function withoutConflicts(reader: PlanReader, routes: readonly Route[]): Route[] {
  const sharers = new Map<Function, Route[]>();
  for (const route of routes) remember(sharers, route.handler, () => []).push(route);
  return [...sharers.values()].map(([first, ...others]) => {
    const rival = others.find(({ response }) => response !== first.response);
    if (rival === undefined) return first;
    const message = `${first.name} and ${rival.name} are one inherited method with different @MapTo, so its response is not documented. Override the method in each controller.`;
    reader.warn({ path: 'OpenAPI', code: 'undocumented_field', message });
    return { ...first, response: undefined };
  });
}

/**
 * Tells Swagger about every mapped route and its DTOs. Your own Swagger decorators win.
 * @example
 * documentMappings(app);
 * const document = SwaggerModule.createDocument(app, config);
 * @throws MapperConfigError
 */
export function documentMappings(app: INestApplicationContext): void {
  if (typeof app?.get !== 'function') {
    const message =
      'documentMappings() takes the application that NestFactory.create() resolves to.';
    throw new MapperConfigError([{ path: '', code: 'invalid_option', message }]);
  }
  const modules = app.get(ModulesContainer);
  const { reader, options } = MapperHost.of(modules);
  const served = discoverRoutes(modules).filter(({ transport }) => transport === 'http');
  const routes = withoutConflicts(reader, served);

  // A schema's name depends on what else is documented, so the routes are first walked unnamed.
  const views = new Views(reader, options.validate);
  const unnamed: SchemaContext = { views, pathOf: () => '' };
  for (const route of routes)
    for (const describe of [describeResponse, describeBody, describeParameters])
      describe(reader, route, unnamed);
  const uses = findUnmappedUses(routes);
  const models = assignModels(views, uses);

  for (const type of uses.inRequests) restoreProperties(type);
  for (const [view, model] of models.distinct) writeModel(view, model, models);
  const usedBy = new Map(routes.map((route) => [route.handler, writeRoute(reader, route, models)]));
  listModels(modules, served, usedBy, models);

  const undocumented = findUndocumented(models);
  if (undocumented !== undefined) reader.warn(undocumented);
  for (const warning of routes.flatMap((route) => findNulls(models, route))) reader.warn(warning);
}
