import type { ModulesContainer } from '@nestjs/core';
import { nameOf } from '../../core/door/helpers.js';
import { describeValue, type PlanReader, Selection } from '../../core/door/plan-reader.js';
import { discoverRoutes, type Route } from '../../nest/routes/discover-routes.js';
import { InferredMappings } from '../../nest/routes/inferred-mappings.js';
import type { RequestMapping } from '../../nest/routes/request-metadata.js';
import { addressOf } from '../../nest/routes/route-address.js';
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
  /** Why no target could be inferred. */
  readonly why: string | undefined;
  /** Its response in `exposures`. Undefined without `@MapTo`. */
  readonly exposure: number | undefined;
}

export interface Report {
  readonly routes: readonly RouteRow[];
  readonly drawings: readonly Drawing[];
  readonly exposures: readonly Exposure[][];
}

class Gatherer {
  readonly drawings: Drawings;
  readonly graph: ExposureGraph;

  constructor(private readonly reader: PlanReader) {
    this.drawings = new Drawings(reader);
    this.graph = new ExposureGraph(reader);
  }

  route(modules: ModulesContainer, route: Route): RouteRow {
    const response = route.response && this.#response(route.response);
    return {
      ...addressOf(modules, route),
      handler: route.name,
      parts: [
        ...(response ? [response.part] : []),
        ...route.requests.map((request) => this.#request(request)),
      ],
      why: InferredMappings.of(modules).get(route.controller, route.handler)?.why,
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
      part: {
        part: 'returns',
        label: describeValue(node),
        drawing,
        notes: options.isInferred ? ['inferred', ...notes] : notes,
      },
      exposure: this.graph.addResponse(
        node,
        selection instanceof Selection ? selection : Selection.ALL,
        options.at,
      ),
    };
  }

  #request({ part, dto, union, entity }: RequestMapping): RoutePart {
    const { reader } = this;
    const { node } = entity
      ? reader.resolve(entity, 'back', { from: dto })
      : reader.resolve(union ?? dto, 'request');
    const [drawing] = reader.plansInside(node).map((plan) => this.drawings.add(plan));
    return {
      part,
      label: entity
        ? `${nameOf(dto)} → ${nameOf(entity)}`
        : union
          ? describeValue(node)
          : nameOf(dto),
      drawing,
      notes: [],
    };
  }
}

export function gatherReport(reader: PlanReader, modules?: ModulesContainer): Report {
  const gatherer = new Gatherer(reader);
  for (const plan of reader.declaredPlans()) gatherer.drawings.add(plan);
  const rows = modules
    ? discoverRoutes(modules).map((route) => gatherer.route(modules, route))
    : [];
  return { routes: rows, drawings: gatherer.drawings.finish(), exposures: gatherer.graph.finish() };
}
