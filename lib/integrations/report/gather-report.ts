import { RequestMethod } from '@nestjs/common';
import type { Engine } from '../../core/engine/engine.js';
import { nodeOfMapping } from '../../core/plan/check-plans.js';
import { describeValue } from '../../core/plan/describe.js';
import { Selection } from '../../core/run/selection.js';
import { nameOf } from '../../core/values/class.js';
import type { Route } from '../../nest/routes/discover-routes.js';
import type { RequestMapping, ResponseMapping } from '../../nest/routes/route-metadata.js';
import { type Drawing, Drawings } from './drawings.js';
import { type Exposure, ExposureGraph } from './exposure-graph.js';
import { plansInside } from '../../core/inspect/plan-links.js';

/** A DTO that a route sends or takes. */
export interface RoutePart {
  readonly part: 'returns' | 'body' | 'query';
  readonly label: string;
  readonly drawing: number | undefined;
  readonly notes: readonly string[];
}

export interface RouteRow {
  readonly verb: string;
  readonly address: string;
  readonly handler: string;
  readonly parts: readonly RoutePart[];
  /** Its response in `exposures`. Undefined without `@MapTo`. */
  readonly exposure: number | undefined;
}

export interface Report {
  readonly routes: readonly RouteRow[];
  readonly drawings: readonly Drawing[];
  readonly exposures: readonly Exposure[][];
}

function addressOf({
  controller,
  handler,
  methodName,
  transport,
}: Route): Pick<RouteRow, 'verb' | 'address'> {
  if (transport !== 'http') return { verb: transport.toUpperCase(), address: methodName };
  const pathsOf = (owner: object): string[] =>
    [(Reflect.getMetadata('path', owner) as string | string[] | undefined) ?? ''].flat();
  const paths = pathsOf(controller).flatMap((prefix) =>
    pathsOf(handler).map((path) => `/${`${prefix}/${path}`.split('/').filter(Boolean).join('/')}`),
  );
  return {
    verb: RequestMethod[Reflect.getMetadata('method', handler) as number],
    address: paths.join(', '),
  };
}

class Gatherer {
  readonly drawings: Drawings;
  readonly graph: ExposureGraph;

  constructor(private readonly engine: Engine) {
    this.drawings = new Drawings(engine.planner);
    this.graph = new ExposureGraph(engine.planner);
  }

  route(route: Route): RouteRow {
    const response = route.response && this.#response(route.response);
    return {
      ...addressOf(route),
      handler: route.name,
      parts: [
        ...(response ? [response.part] : []),
        ...route.requests.map((request) => this.#request(request)),
      ],
      exposure: response?.exposure,
    };
  }

  #response({ target, options }: ResponseMapping): { part: RoutePart; exposure: number } {
    const entry = this.engine.entries.find(target, 'map', options);
    const { node } = entry;
    const selection = entry.select(options);
    const rules = 'rules' in node && node.rules ? [node.rules] : [];
    const plans = [node, ...rules.filter(({ from }) => from)].flatMap((value) =>
      plansInside(this.engine.planner, value),
    );
    const notes = (['at', 'mapId', 'groups', 'pick', 'omit'] as const).flatMap((key) =>
      options[key] === undefined ? [] : `${key}: ${[options[key]].flat().join(', ')}`,
    );
    const [drawing] = plans.map((plan) => this.drawings.add(plan));
    return {
      part: { part: 'returns', label: describeValue(node), drawing, notes },
      exposure: this.graph.addResponse(
        node,
        selection instanceof Selection ? selection : Selection.ALL,
        options.at,
      ),
    };
  }

  #request({ part, dto, entity }: RequestMapping): RoutePart {
    const { entries, planner } = this.engine;
    const { node } = entity
      ? entries.find(entity, 'back', { from: dto })
      : entries.find(dto, 'request');
    const [drawing] = plansInside(planner, node).map((plan) => this.drawings.add(plan));
    return {
      part,
      label: entity ? `${nameOf(dto)} → ${nameOf(entity)}` : nameOf(dto),
      drawing,
      notes: [],
    };
  }
}

export function gatherReport(engine: Engine, routes: readonly Route[]): Report {
  const { planner, registry } = engine;
  const gatherer = new Gatherer(engine);
  for (const mapping of registry.mappings)
    for (const plan of planner.likelyPlans(nodeOfMapping(planner, mapping)))
      gatherer.drawings.add(plan);
  const rows = routes.map((route) => gatherer.route(route));
  return { routes: rows, drawings: gatherer.drawings.finish(), exposures: gatherer.graph.finish() };
}
