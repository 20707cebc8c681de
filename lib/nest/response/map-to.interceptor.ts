import {
  type CallHandler,
  type ExecutionContext,
  Inject,
  Injectable,
  type NestInterceptor,
  SetMetadata,
} from '@nestjs/common';
import { ModulesContainer } from '@nestjs/core';
import type { Observable } from 'rxjs';
import { remember } from '../../core/door/helpers.js';
import { MapperHost } from '../module/mapper-host.js';
import { MAPS_FOR } from '../routes/interceptors.js';
import { withRequestOptions } from '../routes/request-options.js';
import { requestMappingsOf } from '../routes/request-metadata.js';
import { RESPONSE_MAPPING } from '../routes/route-metadata.js';
import { ResponseMapper } from './response-mapper.js';

interface MappedRoute {
  readonly controller: Function;
  readonly transport: string;
  readonly mapper: ResponseMapper | undefined;
  readonly mapsRequest: boolean;
}

/** Maps for a `@MapTo` on a method. */
@Injectable()
@SetMetadata(MAPS_FOR, 'method')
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
    return withRequestOptions(this.#host, context, mapsRequest, (options) =>
      mapper.respond(context, next, options),
    );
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

    const mapper = this.isInCharge(handler) ? ResponseMapper.of(this.#host, context) : undefined;
    const mapsRequest = requestMappingsOf(controller, handler).length > 0;
    routes.push({ controller, transport, mapper, mapsRequest });
    return routes[routes.length - 1];
  }
}

/** Maps for a `@MapTo` on a controller, unless the method has its own. */
@Injectable()
@SetMetadata(MAPS_FOR, 'controller')
export class ControllerMapToInterceptor extends MapToInterceptor {
  protected override isInCharge(handler: Function): boolean {
    return !Reflect.hasMetadata(RESPONSE_MAPPING, handler);
  }
}
