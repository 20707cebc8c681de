import { ApiExtraModels } from '@nestjs/swagger';
import type { ModulesContainer } from '@nestjs/core';
import { listingOf } from '../../core/door/documents.js';
import { type Class, remember } from '../../core/door/helpers.js';
import type { Route } from '../../nest/routes/discover-routes.js';
import type { Models } from './assign-models.js';
import { decorate } from './user-routes.js';
import type { View } from './views.js';

/**
 * Swagger does not follow a `$ref`, so it is told of each class that a route leads to. It reads a class again
 * each time that it is told, and a document takes a module whole or not at all. So each is named once in a module.
 */
export function listModels(
  modules: ModulesContainer,
  routes: readonly Route[],
  usedBy: ReadonlyMap<Function, ReadonlySet<View>>,
  models: Models,
): void {
  const byController = new Map<unknown, Route[]>();
  for (const route of routes) remember(byController, route.controller, () => []).push(route);
  for (const { controllers } of modules.values()) {
    const listed = new Map<string, Set<Class>>();
    for (const route of [...controllers.values()].flatMap(
      ({ metatype }) => byController.get(metatype) ?? [],
    )) {
      const known = remember(listed, listingOf(route.controller, route.handler), () => new Set());
      const added: Class[] = [];
      const add = (model: Class): void => {
        if (!known.has(model)) added.push(model);
        known.add(model);
      };
      for (const view of usedBy.get(route.handler) ?? []) add(models.modelOf(view));
      for (const model of added) for (const inner of models.inside(model)) add(inner);
      if (added.length > 0) decorate(route, ApiExtraModels(...added));
    }
  }
}
