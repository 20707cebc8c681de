import type { ModulesContainer } from '@nestjs/core';
import { discoverRoutes } from '../routes/discover-routes.js';
import { isOpenToInference } from '../routes/infer-targets.js';
import { interceptorsOn, setInterceptors } from '../routes/interceptors.js';
import { InferTargetsInterceptor } from './map-to.interceptor.js';

/**
 * Does for the option `inferTargets` what `@MapTo()` right above each method would. A global
 * interceptor will not do: it would get what a route's own interceptors made of the handler's result.
 */
export function bindToUndecoratedRoutes(modules: ModulesContainer): void {
  for (const { handler } of discoverRoutes(modules).filter(isOpenToInference)) {
    const present = interceptorsOn(handler);
    if (!present.includes(InferTargetsInterceptor))
      setInterceptors(handler, [...present, InferTargetsInterceptor]);
  }
  // Nest has scanned the routes already, so it will not build the interceptor by itself.
  const useValue = new InferTargetsInterceptor(modules);
  for (const module of modules.values()) {
    if (module.controllers.size > 0 && !module.injectables.has(InferTargetsInterceptor))
      module.addInjectable({ provide: InferTargetsInterceptor, useValue }, 'interceptor');
  }
}
