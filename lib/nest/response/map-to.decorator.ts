import { applyDecorators, SetMetadata, UseInterceptors } from '@nestjs/common';
import type { Target } from '../../core/index.js';
import {
  type MapToOptions,
  RESPONSE_MAPPING,
  type ResponseMapping,
} from '../routes/route-metadata.js';
import { ControllerMapToInterceptor, MapToInterceptor } from './map-to.interceptor.js';

/**
 * Maps what a handler returns, so that only the target's fields are sent. On a controller it covers every route.
 * @example `@Get(':id') @MapTo(OrderDto) findOne() { ... }`
 * @example `@Get() @MapTo([OrderDto], { at: 'items' }) findPage() { ... }`
 */
export function MapTo(
  target: Target,
  options: MapToOptions = {},
): MethodDecorator & ClassDecorator {
  const mapping: ResponseMapping = { target, options };
  return (owner: object, key?: string | symbol, descriptor?: PropertyDescriptor): void => {
    // Kept on the class too, so that start-up notices a method that another decorator replaced.
    if (key !== undefined) Reflect.defineMetadata(RESPONSE_MAPPING, mapping, owner, key);
    const interceptor = descriptor ? MapToInterceptor : ControllerMapToInterceptor;
    // A subclass inherits its base's interceptors, and a second would map the result again.
    const inherited = Reflect.getMetadata('__interceptors__', descriptor?.value ?? owner) as
      unknown[] | undefined;
    const binding = inherited?.includes(interceptor) ? [] : [UseInterceptors(interceptor)];
    applyDecorators(SetMetadata(RESPONSE_MAPPING, mapping), ...binding)(
      owner,
      key as string,
      descriptor as PropertyDescriptor,
    );
  };
}

/** Takes a route out of its controller's `@MapTo`, and tells `unmappedRoutes` that it is meant to be unmapped. */
export function SkipMapTo(): MethodDecorator & ClassDecorator {
  return (owner: object, key?: string | symbol, descriptor?: PropertyDescriptor): void => {
    // So that an override of this method is not blamed for a `@MapTo` further up.
    if (key !== undefined) Reflect.defineMetadata(RESPONSE_MAPPING, null, owner, key);
    Reflect.defineMetadata(RESPONSE_MAPPING, null, descriptor?.value ?? owner);
  };
}
