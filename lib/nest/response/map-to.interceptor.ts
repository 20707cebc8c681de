import {
  type CallHandler,
  type ExecutionContext,
  Inject,
  Injectable,
  type NestInterceptor,
} from '@nestjs/common';
import { ModulesContainer } from '@nestjs/core';
import type { Observable } from 'rxjs';
import { remember } from '../../core/door/helpers.js';
import { MapperHost } from '../module/mapper-host.js';
import { routeNameOf, withRequestOptions } from '../routes/request-options.js';
import { requestMappingsOf } from '../routes/request-metadata.js';
import { RESPONSE_MAPPING, responseMappingOf } from '../routes/route-metadata.js';
import { mapInOrder } from './map-in-order.js';
import { ResponseMapper } from './response-mapper.js';

interface MappedRoute {
  readonly controller: Function;
  readonly transport: string;
  readonly mapper: ResponseMapper | undefined;
  readonly mapsRequest: boolean;
}

/** Maps for a `@MapTo` on a method. */
@Injectable()
export class MapToInterceptor implements NestInterceptor {
  readonly #host: MapperHost;
  /** A handler may serve several controllers, by inheritance, and several transports. */
  readonly #routes = new WeakMap<Function, MappedRoute[]>();

  constructor(@Inject(ModulesContainer) modules: ModulesContainer) {
    this.#host = MapperHost.of(modules);
  }

  intercept(context: ExecutionContext, next: CallHandler): Observable<unknown> {
    const { mapper, mapsRequest } = this.#routeOf(context);
    if (mapper === undefined) return next.handle();
    return withRequestOptions(this.#host, context, mapsRequest, (options) => {
      const map = mapper.forRequest(context, options);
      return mapInOrder(next.handle(), map);
    });
  }

  protected isInCharge(_handler: Function): boolean {
    return true;
  }

  #routeOf(context: ExecutionContext): MappedRoute {
    const controller = context.getClass();
    const handler = context.getHandler();
    const transport = context.getType<string>();
    const routes = remember(this.#routes, handler, () => []);
    for (const route of routes)
      if (route.controller === controller && route.transport === transport) return route;

    const mapping = this.isInCharge(handler) ? responseMappingOf(controller, handler) : undefined;
    const mapper =
      mapping && new ResponseMapper(this.#host, mapping, routeNameOf(context), transport, handler);
    const mapsRequest = requestMappingsOf(controller, handler).length > 0;
    routes.push({ controller, transport, mapper, mapsRequest });
    return routes[routes.length - 1];
  }
}

/** Maps for a `@MapTo` on a controller, unless the method has its own. */
@Injectable()
export class ControllerMapToInterceptor extends MapToInterceptor {
  protected override isInCharge(handler: Function): boolean {
    return !Reflect.hasMetadata(RESPONSE_MAPPING, handler);
  }
}
