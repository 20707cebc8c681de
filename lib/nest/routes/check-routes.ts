import type { ModulesContainer } from '@nestjs/core';
import {
  CALL_CHECKS,
  checkOptions,
  foreignSays,
  type OptionChecks,
  TEXT,
} from '../../core/door/declarations.js';
import { findProperty, nameOf, parsePath, Problem } from '../../core/door/helpers.js';
import type { ObjectPlan, PlanReader, ValueNode } from '../../core/door/plan-reader.js';
import type { MappingIssue } from '../../core/index.js';
import {
  CACHED_FOR_ALL,
  DECORATOR_LOST,
  isCachedAfterMapping,
  isNotIntercepted,
  lostItsDecorator,
  NOT_INTERCEPTED,
  sendsByItself,
  SENT_BY_HAND,
} from './check-reach.js';
import type { RouteFindings } from '../../core/door/start-up.js';
import { checkHandlerType } from './check-handler-type.js';
import { checkRequest } from './check-request.js';
import { discoverRoutes, type Route } from './discover-routes.js';
import { isPlainOutput, type ResponseMapping } from './route-metadata.js';

const ROUTE_CHECKS: OptionChecks = {
  ...CALL_CHECKS,
  at: ['a path', (at) => (parsePath(at) instanceof Problem ? (parsePath(at) as Problem) : true)],
  fieldsParam: TEXT,
  output: ["'plain' or 'instance'", (output) => output === 'plain' || output === 'instance'],
};

const UNDEFINED_CLASS = new Problem(
  'undefined_target',
  'The decorator was given undefined, or something that it does not take: a request needs a class, not a list. If a circular import has not finished loading the class, move the class to a file of its own.',
);
const SKIPPED_FIXES =
  "Use `convert`, a rule or a getter instead, or set output: 'instance' and serialise the instance yourself.";

function dependsOnViewer({ fields }: ObjectPlan): boolean {
  return fields.some(({ groups, when }) => groups.length > 0 || when.length > 0);
}

/** Gathers what the routes add to the start-up check. */
class RouteCheck {
  readonly values: ValueNode[] = [];
  readonly faults: MappingIssue[] = [];
  readonly warnings: MappingIssue[] = [];

  constructor(
    private readonly reader: PlanReader,
    private readonly modules: ModulesContainer,
    private readonly hasPerRequest: boolean,
  ) {}

  response(route: Route, mapping: ResponseMapping): void {
    const { target, options } = mapping;
    if (sendsByItself(route)) this.warnings.push(SENT_BY_HAND.at(route.name));
    if (isNotIntercepted(route, this.modules)) this.#fails(route, [NOT_INTERCEPTED]);
    if (
      this.#fails(
        route,
        target === undefined ? [UNDEFINED_CLASS] : checkOptions(options, ROUTE_CHECKS),
      )
    )
      return;
    const entry = this.reader.resolve(target, 'map', options);
    if (this.#fails(route, entry.problems)) return;
    const selection = entry.select(options);
    this.#fails(route, Array.isArray(selection) ? selection : []);
    this.values.push(entry.node);
    const plans = [...this.reader.reachableFrom([entry.node])];
    if (isPlainOutput(mapping, route.transport))
      for (const plan of plans) this.#checkSerializers(plan);
    if (
      this.hasPerRequest &&
      plans.some(dependsOnViewer) &&
      isCachedAfterMapping(route, this.modules)
    )
      this.warnings.push(CACHED_FOR_ALL.at(route.name));
  }

  add({ values, faults, warnings }: RouteFindings): void {
    this.values.push(...values);
    this.faults.push(...faults);
    this.warnings.push(...warnings);
  }

  #checkSerializers({ destination, fields }: ObjectPlan): void {
    const refuse = (path: string, what: string): void => {
      this.faults.push({
        path,
        code: 'skipped_serializer',
        message: `Plain output would skip ${what}. ${SKIPPED_FIXES}`,
      });
    };
    if ('toJSON' in destination.prototype) refuse(nameOf(destination), 'its toJSON()');
    const model = this.reader.modelOf(destination);
    for (const { name, sent } of fields) {
      const field = model.fields.get(name);
      const isMethod = typeof findProperty(destination.prototype, name)?.value === 'function';
      if (sent && field && isMethod && foreignSays(field, 'exposed'))
        refuse(`${nameOf(destination)}.${name}`, 'this exposed method');
      if (sent && field && foreignSays(field, 'transformsOutput'))
        refuse(`${nameOf(destination)}.${name}`, 'its @Transform (unless that is toClassOnly)');
    }
  }

  #fails(route: Route, problems: readonly Problem[]): boolean {
    this.faults.push(...problems.map((problem) => problem.at(route.name)));
    return problems.length > 0;
  }
}

export function checkRoutes(
  reader: PlanReader,
  modules: ModulesContainer,
  hasPerRequest: boolean,
): Pick<RouteCheck, 'values' | 'faults' | 'warnings'> {
  const check = new RouteCheck(reader, modules, hasPerRequest);
  for (const route of discoverRoutes(modules)) {
    if (lostItsDecorator(route)) check.faults.push(DECORATOR_LOST.at(route.name));
    if (route.response !== undefined) check.response(route, route.response);
    for (const request of route.requests) check.add(checkRequest(reader, route, request));
    check.add(checkHandlerType(reader, route));
  }
  return check;
}
