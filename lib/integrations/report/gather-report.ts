import { RequestMethod } from '@nestjs/common';
import { nameOf } from '../../core/door/helpers.js';
import { describeValue, type PlanReader, Selection } from '../../core/door/plan-reader.js';
import type { Route } from '../../nest/routes/discover-routes.js';
import type { RequestMapping } from '../../nest/routes/request-metadata.js';
import type { ResponseMapping } from '../../nest/routes/route-metadata.js';
import { type Drawing, Drawings } from './drawings.js';
import { type Exposure, ExposureGraph } from './exposure-graph.js';

/** A DTO that a route sends or takes. */
export interface RoutePart {
  readonly part: RequestMapping['part'] | 'returns';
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

  constructor(private readonly reader: PlanReader) {
    this.drawings = new Drawings(reader);
    this.graph = new ExposureGraph(reader);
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
    const entry = this.reader.resolve(target, 'send', options);
    const { node } = entry;
    const selection = entry.select(options);
    const rules = 'rules' in node && node.rules ? [node.rules] : [];
    const plans = [node, ...rules.filter(({ from }) => from)].flatMap((value) =>
      this.reader.plansInside(value),
    );
    const notes = (['at', 'mapId', 'groups', 'version', 'pick', 'omit'] as const).flatMap((key) =>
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
    const { reader } = this;
    const { node } = entity
      ? reader.resolve(entity, 'back', { from: dto })
      : reader.resolve(dto, 'request');
    const [drawing] = reader.plansInside(node).map((plan) => this.drawings.add(plan));
    return {
      part,
      label: entity ? `${nameOf(dto)} → ${nameOf(entity)}` : nameOf(dto),
      drawing,
      notes: [],
    };
  }
}

export function gatherReport(reader: PlanReader, routes: readonly Route[]): Report {
  const gatherer = new Gatherer(reader);
  for (const plan of reader.declaredPlans()) gatherer.drawings.add(plan);
  const rows = routes.map((route) => gatherer.route(route));
  return { routes: rows, drawings: gatherer.drawings.finish(), exposures: gatherer.graph.finish() };
}
