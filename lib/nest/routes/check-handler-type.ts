import type { PlanReader } from '../../core/door/plan-reader.js';
import type { RouteFindings } from '../../core/door/start-up.js';
import type { Route } from './discover-routes.js';

export function checkHandlerType(_reader: PlanReader, _route: Route): RouteFindings {
  return { values: [], faults: [], warnings: [] };
}
