import type { ModulesContainer } from '@nestjs/core';
import { isModelClass, restoreCopies } from '../../core/door/declarations.js';
import { isObject, nameOf, Problem } from '../../core/door/helpers.js';
import type { ObjectPlan, PlanReader } from '../../core/door/plan-reader.js';
import type { RouteFindings } from '../../core/door/start-up.js';
import type { MappingIssue } from '../../core/index.js';
import type { Route } from './discover-routes.js';
import { pipeWarnings } from './pipe-warnings.js';
import { intentOf, type RequestMapping, targetOf } from './request-metadata.js';
import { pipesFor, skipsTransforms } from './request-pipes.js';
import { fieldWarnings } from './request-warnings.js';
import { unusedFields } from './unused-request-fields.js';

const UNDEFINED_CLASS = new Problem(
  'undefined_target',
  'The decorator was given undefined, or something that it does not take. It takes (key?, Dto or [Dto], Entity?, ...pipes), and a scalar such as Number only after a key. If a circular import has not finished loading the class, move the class to a file of its own.',
);
const HTTP_ONLY = new Problem(
  'invalid_option',
  '@MapBody, @MapQuery and @MapParam work on HTTP routes only. Elsewhere, call MapperService.map with `from`.',
);
const VALIDATED_UNDER_ALIAS = new Problem(
  'invalid_option',
  "A request is read by the field's own name, but @Expose({ name }) has it validated under another. Use the option `as` for the client's key, or @MapFrom for the entity's name.",
);
const NOTHING_TO_COMPARE = new Problem(
  'ignored_option',
  "`unknown: 'refuse'` has no effect when the decorator makes a new entity, so a client can send the key of any row. Take the DTO and call mapInto with the loaded entity, or use a DTO without `collection` whose items have no key.",
);

function isPipeLike(value: unknown): boolean {
  return typeof value === 'function' || (isObject(value) && typeof value.transform === 'function');
}

function hasUsableArguments(reader: PlanReader, mapping: RequestMapping): boolean {
  const { key, dto, entity, hasEntity, pipes } = mapping;
  if (!pipes.every(isPipeLike)) return false;
  if (isModelClass(dto)) return !hasEntity || isModelClass(entity);
  if (key === undefined || hasEntity || typeof dto !== 'function') return false;
  return reader.resolve(dto, 'request').node.kind === 'scalar';
}

function aliasFaults(reader: PlanReader, { destination }: ObjectPlan): MappingIssue[] {
  return [...reader.modelOf(destination).fields.values()]
    .filter(({ facts, name }) => (facts.transformer.alias ?? name) !== name)
    .filter((field) => field.facts.sources.includes('validator'))
    .map(({ name }) => VALIDATED_UNDER_ALIAS.at(`${nameOf(destination)}.${name}`));
}

/** The pipes of all parameters are given one object, in which a name can stand for only one key. */
function clashes(reader: PlanReader, route: Route, mapping: RequestMapping): MappingIssue[] {
  const keysOf = (one: RequestMapping): { name: string; key: string }[] => {
    if (one.key !== undefined) return [{ name: one.key, key: one.key }];
    if (one.isList || !hasUsableArguments(reader, one)) return [];
    const plans = reader.plansInside(reader.resolve(one.dto, intentOf(one)).node, Object);
    return plans.flatMap(({ fields }) => fields);
  };
  const others = route.requests
    .filter(({ part, index }) => part === mapping.part && index < mapping.index)
    .flatMap(keysOf);
  return keysOf(mapping)
    .filter(({ name, key }) => others.some((other) => other.name === name && other.key !== key))
    .map(({ name }) => ({
      path: route.name,
      code: 'duplicate',
      message: `Two parameters read '${name}' from the ${mapping.part} under different keys. Give both the same key, or rename one field.`,
    }));
}

function doubtfulEntity(route: Route, { entity, isEntityInDoubt }: RequestMapping): MappingIssue[] {
  if (!isEntityInDoubt || entity === undefined) return [];
  const message = `${nameOf(entity)} has a transform method, but is taken for the entity. If it is a pipe, give it @Injectable(); if not, give the parameter its type.`;
  return [{ path: route.name, code: 'ignored_option', message }];
}

function unenforcedRefusals({ destination, fields }: ObjectPlan): MappingIssue[] {
  return fields
    .filter(({ collection }) => isObject(collection) && collection.unknown === 'refuse')
    .map(({ name }) => NOTHING_TO_COMPARE.at(`${nameOf(destination)}.${name}`));
}

export function checkRequest(
  reader: PlanReader,
  modules: ModulesContainer,
  route: Route,
  mapping: RequestMapping,
  hasPerRequest: boolean,
): RouteFindings {
  const { dto, entity } = mapping;
  const faults = route.transport === 'http' ? [] : [HTTP_ONLY.at(route.name)];
  if (!hasUsableArguments(reader, mapping))
    return { values: [], faults: [...faults, UNDEFINED_CLASS.at(route.name)], warnings: [] };
  const { node } = reader.resolve(targetOf(mapping), intentOf(mapping));
  const reverse = entity && reader.resolve(entity, 'back', { from: dto }).node;
  const plans = [...reader.reachableFrom([node])];
  for (const { destination } of plans) restoreCopies(destination);
  const pipes = pipesFor(modules, route, mapping);
  const isUntransformed = skipsTransforms(pipes);
  return {
    values: reverse ? [node, reverse] : [node],
    faults: [
      ...faults,
      ...plans.flatMap((plan) => aliasFaults(reader, plan)),
      ...clashes(reader, route, mapping),
    ],
    warnings: [
      ...doubtfulEntity(route, mapping),
      ...plans.flatMap((plan) => fieldWarnings(reader, plan, mapping, isUntransformed)),
      ...plans.flatMap((plan) => pipeWarnings(reader, plan, pipes, hasPerRequest)),
      ...(reverse ? unusedFields(reader, node, reverse) : []),
      ...(reverse ? [...reader.reachableFrom([reverse])].flatMap(unenforcedRefusals) : []),
    ],
  };
}
