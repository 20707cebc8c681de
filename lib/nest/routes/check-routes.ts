import type { ModulesContainer } from '@nestjs/core';
import { checkOptions, isModelClass, restoreCopies } from '../../core/door/declarations.js';
import { Problem } from '../../core/door/helpers.js';
import type { PlanReader, ValueNode } from '../../core/door/plan-reader.js';
import type { RouteFindings } from '../../core/door/start-up.js';
import type { MappingIssue } from '../../core/index.js';
import { cacheWarnings } from './check-caches.js';
import { checkHandlerType } from './check-handler-type.js';
import { outputWarnings, skippedToJson } from './check-output.js';
import {
  DECORATOR_LOST,
  isNotIntercepted,
  isUndeclared,
  LOST_BY_OVERRIDE,
  lostItsDecorator,
  NOT_INTERCEPTED,
  overridesMappedRoute,
  sendsByItself,
  SENT_BY_HAND,
  UNDECLARED,
} from './check-reach.js';
import { checkRequest } from './check-request.js';
import { ignoredMethodDecorator, ignoredSerializerOptions } from './check-serializer-options.js';
import { discoverRoutes, type Route } from './discover-routes.js';
import { listsTakenAsObjects } from './lists-as-objects.js';
import { MappedTarget, type RouteSettings } from './mapped-target.js';
import { PlanGraph } from './plan-graph.js';
import { checkPluginRan } from './plugin-not-run.js';
import { parameterTypesOf } from './route-arguments.js';
import { intentOfResponse, MAP_TO_CHECKS, type ResponseMapping } from './route-metadata.js';

const UNDEFINED_CLASS = new Problem(
  'undefined_target',
  'The decorator was given undefined, which is no target. If a circular import has not finished loading the class, move the class to a file of its own.',
);

/** Gathers what the routes add to the start-up check. */
class RouteCheck {
  readonly values: ValueNode[] = [];
  readonly faults: MappingIssue[] = [];
  readonly warnings: MappingIssue[] = [];
  readonly #seen = new Set<MappingIssue>();

  constructor(
    private readonly reader: PlanReader,
    private readonly modules: ModulesContainer,
    private readonly root: RouteSettings,
  ) {}

  response(route: Route, mapping: ResponseMapping): void {
    const { target, options } = mapping;
    if (sendsByItself(route)) this.warnings.push(SENT_BY_HAND.at(route.name));
    if (isNotIntercepted(route, this.modules)) this.#fails(route, [NOT_INTERCEPTED]);
    if (
      this.#fails(
        route,
        target === undefined ? [UNDEFINED_CLASS] : checkOptions(options, MAP_TO_CHECKS),
      )
    )
      return;
    const entry = this.reader.resolve(target, intentOfResponse(mapping, route.transport), options);
    if (this.#fails(route, entry.problems)) return;
    const selection = entry.select(options);
    this.#fails(route, Array.isArray(selection) ? selection : []);

    const mapped = new MappedTarget(this.reader, route, mapping, entry.node, this.root);
    this.add({
      values: [entry.node],
      faults: [...skippedToJson(mapped)],
      warnings: [
        ...outputWarnings(mapped),
        ...ignoredSerializerOptions(mapped),
        ...ignoredMethodDecorator(mapped),
        ...cacheWarnings(mapped),
      ],
    });
  }

  coverage(route: Route): void {
    const { unmappedRoutes = 'ignore' } = this.root;
    if (lostItsDecorator(route)) return void this.faults.push(DECORATOR_LOST.at(route.name));
    if (overridesMappedRoute(route)) this.warnings.push(LOST_BY_OVERRIDE.at(route.name));
    if (unmappedRoutes !== 'ignore' && isUndeclared(route))
      (unmappedRoutes === 'error' ? this.faults : this.warnings).push(UNDECLARED.at(route.name));
  }

  add({ values, faults, warnings }: RouteFindings): void {
    const listsAsObjects = values.flatMap((value) => [
      ...PlanGraph.of(this.reader).gather(value, listsTakenAsObjects),
    ]);
    this.values.push(...values);
    this.faults.push(...this.#unseen(faults));
    this.warnings.push(...this.#unseen([...warnings, ...listsAsObjects]));
  }

  /** A finding about a DTO is one object for all the routes that reach it. */
  #unseen(issues: readonly MappingIssue[]): MappingIssue[] {
    return issues.filter((issue) => !this.#seen.has(issue) && this.#seen.add(issue));
  }

  #fails(route: Route, problems: readonly Problem[]): boolean {
    this.faults.push(...problems.map((problem) => problem.at(route.name)));
    return problems.length > 0;
  }
}

/** The checks of one route's response alone. */
export function checkResponse(
  reader: PlanReader,
  modules: ModulesContainer,
  route: Route,
  root: RouteSettings,
): RouteFindings {
  const check = new RouteCheck(reader, modules, root);
  if (route.response !== undefined) check.response(route, route.response);
  check.add(checkHandlerType(reader, route));
  return check;
}

/** A plain `@Body()` would go unvalidated where a bundle has lost its mapped type's validators. */
function restoreParameters({ controller, methodName }: Route): void {
  parameterTypesOf(controller.prototype, methodName).filter(isModelClass).forEach(restoreCopies);
}

export function checkRoutes(
  reader: PlanReader,
  modules: ModulesContainer,
  root: RouteSettings,
): RouteFindings {
  const check = new RouteCheck(reader, modules, root);
  const routes = discoverRoutes(modules);
  check.warnings.push(...checkPluginRan(routes));
  for (const route of routes) {
    restoreParameters(route);
    check.coverage(route);
    if (route.response !== undefined) check.response(route, route.response);
    for (const request of route.requests)
      check.add(checkRequest(reader, modules, route, request, root));
    check.add(checkHandlerType(reader, route));
  }
  return check;
}
