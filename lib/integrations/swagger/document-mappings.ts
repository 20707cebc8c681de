import type { INestApplicationContext } from '@nestjs/common';
import { ModulesContainer } from '@nestjs/core';
import { remember } from '../../core/door/helpers.js';
import { MapperConfigError } from '../../core/index.js';
import { MapperHost } from '../../nest/module/mapper-host.js';
import { logger } from '../../nest/routes/logger.js';
import { discoverRoutes, type Route } from '../../nest/routes/discover-routes.js';
import { assignModels } from './assign-models.js';
import { describeRoute } from './describe-route.js';
import { untypedFields } from './describe-view.js';
import { type SchemaContext, Views } from './views.js';
import { writeModel } from './write-model.js';
import { writeRoute } from './write-route.js';

/** Swagger keeps one description for each method, also for one that several controllers inherit. */
function withoutConflicts(routes: readonly Route[]): Route[] {
  const sharers = new Map<Function, Route[]>();
  for (const route of routes) remember(sharers, route.handler, () => []).push(route);
  return [...sharers.values()].map(([first, ...others]) => {
    const rival = others.find(({ response }) => response !== first.response);
    if (rival === undefined) return first;
    logger.warn(
      `${first.name} and ${rival.name} are one inherited method with different @MapTo, so its response is not documented. Override the method in each controller.`,
    );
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
  const { reader } = MapperHost.of(modules);
  const routes = withoutConflicts(
    discoverRoutes(modules).filter(({ transport }) => transport === 'http'),
  );

  // A schema's name depends on what else is documented, so the routes are first walked unnamed.
  const views = new Views(reader);
  const unnamed: SchemaContext = { views, pathOf: () => '' };
  for (const route of routes) describeRoute(reader, route, unnamed);
  const models = assignModels(views);

  for (const [view, model] of models.distinct) writeModel(view, model, models);
  for (const route of routes) writeRoute(reader, route, models);

  const untyped = new Set([...views.all()].flatMap(untypedFields));
  if (untyped.size > 0) {
    logger.warn(
      `These fields have no known type, and are documented as any value: ${[...untyped].join(', ')}. Name each one's type, as in @MapField(() => String).`,
    );
  }
}
