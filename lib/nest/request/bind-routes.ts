import type { ModulesContainer } from '@nestjs/core';
import { discoverRoutes } from '../routes/discover-routes.js';
import { interceptorsOn, setInterceptors } from '../routes/interceptors.js';
import type { RequestMapping } from '../routes/request-metadata.js';
import { parameterTypesOf, setParameterTypes } from '../routes/route-arguments.js';
import { keepKeysForOthers } from './pipes/other-parameters.js';
import { isCheckedBySchemaAlone } from './schemas/schema-validation.js';

const boundApplications = new WeakSet<ModulesContainer>();

/** Pipes and Swagger go by the parameter's type, and must see the DTO rather than the entity. */
export function showDtoToPipes(prototype: object, method: string, mapping: RequestMapping): void {
  const { dto, isList, index, part } = mapping;
  const types = [...parameterTypesOf(prototype, method)];
  // Headers are validated by the mapper alone.
  types[index] = isList ? Array : part === 'headers' || isCheckedBySchemaAlone(dto) ? Object : dto;
  setParameterTypes(prototype, method, types);
}

/**
 * Does for each route what a parameter decorator cannot: it runs before the method's decorators,
 * and not at all for an override. The body's interceptor goes last, as one before it may be the
 * one that parses a multipart body.
 */
export function bindRoutes(modules: ModulesContainer, forUrl: Function, forBody: Function): void {
  if (boundApplications.has(modules)) return;
  boundApplications.add(modules);
  for (const { controller, methodName, handler, requests, transport } of discoverRoutes(modules)) {
    if (requests.length === 0 || transport !== 'http') continue;
    for (const mapping of requests) showDtoToPipes(controller.prototype, methodName, mapping);
    keepKeysForOthers(controller, methodName);
    const present = interceptorsOn(handler);
    const needs = (interceptor: Function): boolean =>
      present.includes(interceptor) ||
      requests.some(({ part }) => (part === 'body') === (interceptor === forBody));
    const others = present.filter((entry) => entry !== forUrl && entry !== forBody);
    const all = [...[forUrl].filter(needs), ...others, ...[forBody].filter(needs)];
    setInterceptors(handler, all);
  }
}
