import {
  Body,
  createParamDecorator,
  Param,
  type PipeTransform,
  Query,
  type Type,
} from '@nestjs/common';
import type { Class } from '../../core/door/helpers.js';
import type { TargetOf } from '../../core/index.js';
import { REQUEST_MAPPING, type RequestMapping } from '../routes/request-metadata.js';
import { parameterTypesOf } from '../routes/route-arguments.js';
import { showDtoToPipes } from './bind-routes.js';
import { readArguments } from './decorator-arguments.js';
import { MapBodyInterceptor, MapRequestInterceptor, readerOf } from './map-request.interceptor.js';

/** Nest's own `@Headers()` takes no pipes. */
const AllHeaders = createParamDecorator(
  (_, context) => context.switchToHttp().getRequest<{ headers: unknown }>().headers,
);

const NEST_DECORATORS = { body: Body, query: Query, param: Param, headers: AllHeaders };

function mappingParameter(part: RequestMapping['part'], given: unknown[]): ParameterDecorator {
  return (prototype, key, index) => {
    const method = key as string;
    const parameterType = parameterTypesOf(prototype, method)[index];
    const mapping: RequestMapping = { part, index, ...readArguments(given, parameterType) };
    // The last pipe maps, so validators have had their say by then.
    const mappingPipe = {
      [REQUEST_MAPPING]: mapping,
      transform: (value: unknown) => readerOf(part).afterPipes(mapping, value),
    };
    const interceptor = part === 'body' ? MapBodyInterceptor : MapRequestInterceptor;
    const pipes = [...mapping.pipes, interceptor, mappingPipe];
    const decorator = NEST_DECORATORS[part];
    const decorate = mapping.key ? decorator(mapping.key, ...pipes) : decorator(...pipes);
    decorate(prototype, method, index);
    showDtoToPipes(prototype, method, mapping);
  };
}

/**
 * Reads one property of the body.
 * @example create(@MapBody('order', CreateOrderDto, Order) order: Order)
 */
export function MapBody(
  key: string,
  dto?: Class | TargetOf<unknown> | readonly [Class | TargetOf<unknown>] | PipeTransform,
  entityOrPipe?: Class | PipeTransform,
  ...pipes: (PipeTransform | Type<PipeTransform>)[]
): ParameterDecorator;
/**
 * Reads the body by the DTO's exact field names, and gives the DTO, or the entity made from it.
 * `[Dto]` reads a list, `oneOf(...)` a tagged union, and with no DTO it is the parameter's type. On a PATCH route the result holds only what was sent.
 * @example create(@MapBody(CreateOrderDto, Order) order: Order)
 */
export function MapBody(
  dto?: Class | TargetOf<unknown> | readonly [Class | TargetOf<unknown>] | PipeTransform,
  entityOrPipe?: Class | PipeTransform,
  ...pipes: (PipeTransform | Type<PipeTransform>)[]
): ParameterDecorator;
export function MapBody(...given: unknown[]): ParameterDecorator {
  return mappingParameter('body', given);
}

/**
 * Reads one property of the query, such as `filter` in `?filter[status]=open`.
 * @example findAll(@MapQuery('filter', OrderFilterDto) filter: OrderFilterDto)
 */
export function MapQuery(
  key: string,
  dto?: Class | TargetOf<unknown> | readonly [Class | TargetOf<unknown>] | PipeTransform,
  entityOrPipe?: Class | PipeTransform,
  ...pipes: (PipeTransform | Type<PipeTransform>)[]
): ParameterDecorator;
/**
 * Reads the query as `@MapBody` does the body. Its strings are converted before any pipe runs.
 * @example findAll(@MapQuery(OrderFilterDto) filter: OrderFilterDto)
 */
export function MapQuery(
  dto?: Class | TargetOf<unknown> | readonly [Class | TargetOf<unknown>] | PipeTransform,
  entityOrPipe?: Class | PipeTransform,
  ...pipes: (PipeTransform | Type<PipeTransform>)[]
): ParameterDecorator;
export function MapQuery(...given: unknown[]): ParameterDecorator {
  return mappingParameter('query', given);
}

/**
 * Reads one route parameter, as a scalar or a class that has a converter.
 * @example findOne(@MapParam('id', Number) id: number)
 */
export function MapParam(
  key: string,
  dto?: Class | readonly [Class] | PipeTransform,
  entityOrPipe?: Class | PipeTransform,
  ...pipes: (PipeTransform | Type<PipeTransform>)[]
): ParameterDecorator;
/**
 * Reads the route's parameters as `@MapQuery` does the query.
 * @example findLine(@MapParam(LineKeyDto) key: LineKeyDto)
 */
export function MapParam(
  dto?: Class | PipeTransform,
  entityOrPipe?: Class | PipeTransform,
  ...pipes: (PipeTransform | Type<PipeTransform>)[]
): ParameterDecorator;
export function MapParam(...given: unknown[]): ParameterDecorator {
  return mappingParameter('param', given);
}

/**
 * Reads the headers as text, in any case. The field `requestId` is the header `request-id`, unless its option `as`
 * names another. The DTO's validators run with or without the root option `validate`.
 * @example pay(@MapHeaders(PaymentHeadersDto) headers: PaymentHeadersDto)
 */
export function MapHeaders(dto?: Class): ParameterDecorator;
export function MapHeaders(...given: unknown[]): ParameterDecorator {
  return mappingParameter('headers', given);
}
