import { readMetadata } from '../declarations/reflection.js';
import { ancestry, type Class } from '../values/class.js';

/** What a `CacheInterceptor` of @nestjs/cache-manager, or a subclass of it, does on one handler. */
export interface HandlerCache {
  /** `chosen`: by the application's own `trackBy()`, or by a function in `@CacheKey`. */
  readonly key: 'url' | 'fixed' | 'chosen';
  readonly isSubclass: boolean;
}

/** The package is not imported, so its class is known by what it is injected with and by its hook. */
function isCacheInterceptor(type: Class): boolean {
  const injected = readMetadata('self:paramtypes', type) as { param: unknown }[] | undefined;
  return (
    Object.hasOwn(type.prototype, 'trackBy') &&
    injected?.some(({ param }) => param === 'CACHE_MANAGER') === true
  );
}

/** Undefined for any other interceptor. */
export function cacheOn(handler: Function, interceptor: Class): HandlerCache | undefined {
  const base = ancestry(interceptor).findLast(isCacheInterceptor);
  // A class that is not derived from Nest's may have a hook of the same name.
  if (base === undefined || !Object.hasOwn(base.prototype, 'isRequestCacheable')) return undefined;
  const given = readMetadata('cache_module:cache_key', handler);
  const [own, original] = [interceptor, base].map(({ prototype }): unknown =>
    Reflect.get(prototype, 'trackBy'),
  );
  const isChosen = own !== original || typeof given === 'function';
  return { key: isChosen ? 'chosen' : given ? 'fixed' : 'url', isSubclass: interceptor !== base };
}
