import { Body, type PipeTransform, Query, UseInterceptors } from '@nestjs/common';
import type { Class } from '../../core/door/helpers.js';
import {
  REQUEST_MAPPINGS,
  type RequestMapping,
  requestMappingsOf,
} from '../routes/request-metadata.js';
import { currentReader, MapRequestInterceptor } from './map-request.interceptor.js';

function mappingParameter(
  part: RequestMapping['part'],
  classes: [Class, Class?],
): ParameterDecorator {
  const [dto, entity] = classes;
  const mapping: RequestMapping = { part, dto, entity, hasEntity: classes.length > 1 };
  // A parameter's own pipes run last, so validators have had their say by then.
  const pipe: PipeTransform = {
    transform: (value: unknown) => currentReader().read(mapping, value),
  };
  return (prototype, key, index) => {
    const method = key as string;
    const descriptor = Object.getOwnPropertyDescriptor(prototype, method) as PropertyDescriptor;
    (part === 'body' ? Body(pipe) : Query(pipe))(prototype, method, index);

    // Pipes and Swagger go by the parameter's type, and must see the DTO rather than the entity.
    const types = [
      ...((Reflect.getMetadata('design:paramtypes', prototype, method) as unknown[] | undefined) ??
        []),
    ];
    types[index] = dto;
    Reflect.defineMetadata('design:paramtypes', types, prototype, method);

    const earlier = requestMappingsOf(prototype.constructor, descriptor.value);
    Reflect.defineMetadata(REQUEST_MAPPINGS, [...earlier, mapping], descriptor.value);
    if (earlier.length === 0) UseInterceptors(MapRequestInterceptor)(prototype, method, descriptor);
  };
}

/**
 * Reads the body by the DTO's exact field names, and gives the DTO, or the entity made from it.
 * On a PATCH route the result holds only what was sent.
 * @example create(@MapBody(CreateOrderDto, Order) order: Order)
 */
export function MapBody(...classes: [dto: Class, entity?: Class]): ParameterDecorator {
  return mappingParameter('body', classes);
}

/**
 * The same for the query, whose text is converted before any pipe runs.
 * @example findAll(@MapQuery(OrderFilterDto) filter: OrderFilterDto)
 */
export function MapQuery(...classes: [dto: Class, entity?: Class]): ParameterDecorator {
  return mappingParameter('query', classes);
}
