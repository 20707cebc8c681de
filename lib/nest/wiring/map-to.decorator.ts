import { applyDecorators, SetMetadata, UseInterceptors } from '@nestjs/common';
import { isPlainObject } from '../../core/door/helpers.js';
import type { Target } from '../../core/index.js';
import { interceptorsOn } from '../routes/interceptors.js';
import {
  type MapToOptions,
  RESPONSE_MAPPING,
  type ResponseMapping,
  TO_BE_INFERRED,
} from '../routes/route-metadata.js';
import { ControllerMapToInterceptor, MapToInterceptor } from './map-to.interceptor.js';

/** The only plain objects that are targets are the built-in ones, such as `oneOf(...)`. */
function isOptions(value: unknown): boolean {
  return isPlainObject(value) && !('kind' in value) && !('~standard' in value);
}

/**
 * Maps what a handler returns, so that only the target's fields are sent. On a controller it covers every route.
 * @example `@Get(':id') @MapTo(OrderDto) findOne() { ... }`
 * @example `@Get() @MapTo([OrderDto], { at: 'items' }) findPage() { ... }`
 */
export function MapTo(target: Target, options?: MapToOptions): MethodDecorator & ClassDecorator;
/**
 * With no target, each route's is inferred: from the handler's declared return type, from `@SerializeOptions({ type })`, or from Swagger's success response.
 * @example `@Get(':id') @MapTo() findOne(): OrderDto { ... }`
 * @example `@Controller('orders') @MapTo({ audit: true }) class OrdersController { ... }`
 */
export function MapTo(options?: MapToOptions): MethodDecorator & ClassDecorator;
export function MapTo(...given: [unknown?, MapToOptions?]): MethodDecorator & ClassDecorator {
  // An undefined argument is not a missing one: it is a class that a circular import has yet to load.
  const isInferred = given.length === 0 || (given.length === 1 && isOptions(given[0]));
  const [target, options = {}] = isInferred ? [TO_BE_INFERRED, ...given] : given;
  const mapping = { target, options } as ResponseMapping;
  return (owner: object, key?: string | symbol, descriptor?: PropertyDescriptor): void => {
    // Kept on the class too, so that start-up notices a method that another decorator replaced.
    if (key !== undefined) Reflect.defineMetadata(RESPONSE_MAPPING, mapping, owner, key);
    const interceptor = descriptor ? MapToInterceptor : ControllerMapToInterceptor;
    // A subclass inherits its base's interceptors, and a second would map the result again.
    const inherited = interceptorsOn(descriptor?.value ?? owner);
    const binding = inherited.includes(interceptor) ? [] : [UseInterceptors(interceptor)];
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
