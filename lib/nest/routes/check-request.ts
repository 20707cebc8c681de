import { RequestMethod } from '@nestjs/common';
import type { ModulesContainer } from '@nestjs/core';
import { isModelClass, restoreCopies } from '../../core/door/declarations.js';
import { isObject, nameOf, NONE, Problem, structuralKey } from '../../core/door/helpers.js';
import type { ObjectPlan, PlanReader } from '../../core/door/plan-reader.js';
import { canGenerateCode } from '../../core/door/route-runner.js';
import type { RouteFindings } from '../../core/door/start-up.js';
import type { MappingIssue } from '../../core/index.js';
import type { Route } from './discover-routes.js';
import type { RouteSettings } from './mapped-target.js';
import { droppedByWhitelist } from './pipe-limits.js';
import { pipeWarnings } from './pipe-warnings.js';
import { PlanGraph } from './plan-graph.js';
import { intentOf, type RequestMapping, targetOf } from './request-metadata.js';
import {
  pipesFor,
  type RequestUse,
  skipsTransforms,
  transformOptionsOf,
  validatorOptionsOf,
} from './request-pipes.js';
import { fieldWarnings } from './request-warnings.js';
import { unusedFields } from './unused-request-fields.js';

const UNDEFINED_CLASS = new Problem(
  'undefined_target',
  'The decorator was given undefined, or something that it does not take. It takes (key?, Dto or [Dto], Entity?, ...pipes), and a scalar such as Number only after a key. If a circular import has not finished loading the class, move the class to a file of its own.',
);
const UNREFLECTED = new Problem(
  'undefined_target',
  "The decorator names no DTO, and the parameter's type is no class at run time. Name one: it takes (key?, Dto or [Dto], Entity?, ...pipes).",
);

const NO_CODE_GENERATION = new Problem(
  'invalid_option',
  'The option `validate` and @MapHeaders need code generation, which this host forbids. Allow it, or validate with ValidationPipe.',
);

const HTTP_ONLY = new Problem(
  'invalid_option',
  '@MapBody, @MapQuery, @MapParam and @MapHeaders work on HTTP routes only. Elsewhere, call MapperService.map with `from`.',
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
  if (mapping.union !== undefined || isModelClass(dto)) return !hasEntity || isModelClass(entity);
  if (key === undefined || hasEntity || typeof dto !== 'function') return false;
  return reader.resolve(dto, 'request').node.kind === 'scalar';
}

function aliasFaults({ destination }: ObjectPlan, reader: PlanReader): MappingIssue[] {
  return [...reader.modelOf(destination).fields.values()]
    .filter(({ facts, name }) => (facts.transformer.alias ?? name) !== name)
    .filter((field) => field.facts.sources.includes('validator'))
    .map(({ name }) => VALIDATED_UNDER_ALIAS.at(`${nameOf(destination)}.${name}`));
}

/** The pipes of all parameters are given one object, in which a name can stand for only one key. */
function clashes(reader: PlanReader, route: Route, mapping: RequestMapping): MappingIssue[] {
  const keysOf = (one: RequestMapping): { name: string; key: string }[] => {
    if (one.key !== undefined) return [{ name: one.key, key: one.key }];
    if (one.isList || one.union || !hasUsableArguments(reader, one)) return [];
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

function restored({ destination }: ObjectPlan): readonly MappingIssue[] {
  restoreCopies(destination);
  return NONE;
}

function argumentFault(reader: PlanReader, mapping: RequestMapping): Problem | undefined {
  if (hasUsableArguments(reader, mapping)) return undefined;
  return mapping.isReflected ? UNREFLECTED : UNDEFINED_CLASS;
}

export function checkRequest(
  reader: PlanReader,
  modules: ModulesContainer,
  route: Route,
  mapping: RequestMapping,
  root: RouteSettings,
): RouteFindings {
  const { dto, entity, part, union } = mapping;
  const validates = Boolean(root.validate) || part === 'headers';
  const problems = [
    route.transport !== 'http' && HTTP_ONLY,
    validates && !canGenerateCode() && NO_CODE_GENERATION,
    argumentFault(reader, mapping),
  ].filter((problem) => problem instanceof Problem);
  const resolved =
    problems.length > 0 ? undefined : reader.resolve(targetOf(mapping), intentOf(mapping));
  const faults = [...problems, ...(resolved?.problems ?? NONE)].map((problem) =>
    problem.at(route.name),
  );
  if (resolved === undefined) return { values: [], faults, warnings: [] };
  const { node } = resolved;
  const reverse = entity && reader.resolve(entity, 'back', { from: union ? undefined : dto }).node;
  const graph = PlanGraph.of(reader);
  graph.gather(node, restored);
  const pipes = validates ? NONE : pipesFor(modules, route, mapping);
  const isPatch =
    part === 'body' && Reflect.getMetadata('method', route.handler) === RequestMethod.PATCH;
  const use: RequestUse = {
    isText: part !== 'body',
    isPatch,
    hasPerRequest: root.perRequest !== undefined,
    swallowsNull: isPatch && root.mapNull === false,
    validates,
    skipsTransforms: !validates && skipsTransforms(pipes),
    transformOptions: transformOptionsOf(pipes),
    validatorOptions: validatorOptionsOf(pipes),
  };
  const warningsOf = (plan: ObjectPlan): MappingIssue[] => [
    ...fieldWarnings(reader, plan, use),
    ...pipeWarnings(reader, plan, use),
  ];
  return {
    values: reverse ? [node, reverse] : [node],
    faults: [
      ...faults,
      ...(part === 'headers' ? NONE : graph.gather(node, aliasFaults)),
      ...(validates ? NONE : clashes(reader, route, mapping)),
    ],
    warnings: [
      ...doubtfulEntity(route, mapping),
      ...graph.gather(node, warningsOf, `request ${structuralKey(use)}`),
      ...droppedByWhitelist(reader, node, use),
      ...(reverse ? unusedFields(reader, node, reverse) : NONE),
      ...(reverse ? graph.gather(reverse, unenforcedRefusals) : NONE),
    ],
  };
}
