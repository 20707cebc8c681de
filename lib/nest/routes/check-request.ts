import { foreignSays, isModelClass } from '../../core/door/declarations.js';
import { nameOf, Problem } from '../../core/door/helpers.js';
import type { PlanReader } from '../../core/door/plan-reader.js';
import type { RouteFindings } from '../../core/door/start-up.js';
import type { Route } from './discover-routes.js';
import { intentOf, type RequestMapping } from './request-metadata.js';

const UNDEFINED_CLASS = new Problem(
  'undefined_target',
  'The decorator was given undefined, or something that it does not take: a request needs a class, not a list. If a circular import has not finished loading the class, move the class to a file of its own.',
);
const HTTP_ONLY = new Problem(
  'invalid_option',
  '@MapBody and @MapQuery work on HTTP routes only. Elsewhere, call MapperService.map with `from`.',
);

export function checkRequest(
  reader: PlanReader,
  route: Route,
  mapping: RequestMapping,
): RouteFindings {
  const { dto, entity, hasEntity } = mapping;
  const faults = route.transport === 'http' ? [] : [HTTP_ONLY.at(route.name)];
  if (!isModelClass(dto) || (hasEntity && !isModelClass(entity)))
    return { values: [], faults: [...faults, UNDEFINED_CLASS.at(route.name)], warnings: [] };
  const { node } = reader.resolve(dto, intentOf(mapping));
  const values = [node, ...(entity ? [reader.resolve(entity, 'back', { from: dto }).node] : [])];
  for (const { destination } of reader.reachableFrom([node])) {
    for (const field of reader.modelOf(destination).fields.values()) {
      const renamed = field.foreign.some(
        ({ alias }) => alias !== undefined && alias !== field.name,
      );
      if (!renamed || !foreignSays(field, 'validated')) continue;
      const message =
        "A request is read by the field's own name, but @Expose({ name }) has it validated under another. Use @MapFrom for the entity's name.";
      faults.push({
        path: `${nameOf(destination)}.${field.name}`,
        code: 'invalid_option',
        message,
      });
    }
  }
  return { values, faults, warnings: [] };
}
