import type { ModulesContainer } from '@nestjs/core';
import { discoverRoutes } from '../routes/discover-routes.js';
import { isOpenToInference } from '../routes/infer-targets.js';
import { InferTargetsInterceptor } from './map-to.interceptor.js';

const INTERCEPTORS = '__interceptors__';

/**
 * Does for the option `inferTargets` what `@MapTo()` right above each method would. A global
 * interceptor will not do: it would get what a route's own interceptors made of the handler's result.
 */
export function bindToUndecoratedRoutes(modules: ModulesContainer): void {
  for (const { handler } of discoverRoutes(modules).filter(isOpenToInference)) {
    const present = (Reflect.getMetadata(INTERCEPTORS, handler) as unknown[] | undefined) ?? [];
    if (!present.includes(InferTargetsInterceptor))
      Reflect.defineMetadata(INTERCEPTORS, [...present, InferTargetsInterceptor], handler);
  }
  // Nest has scanned the routes already, so it will not build the interceptor by itself.
  const useValue = new InferTargetsInterceptor(modules);
  for (const module of modules.values()) {
    if (module.controllers.size > 0 && !module.injectables.has(InferTargetsInterceptor))
      module.addInjectable({ provide: InferTargetsInterceptor, useValue }, 'interceptor');
  }
}
