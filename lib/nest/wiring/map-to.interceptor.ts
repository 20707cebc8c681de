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
import { ResponseAuditor } from '../audit/response-auditor.js';
import { MapperHost } from '../module/mapper-host.js';
import { ResponseMapper } from '../response/response-mapper.js';
import { responseOf } from '../routes/discover-routes.js';
import { MAPS_FOR, roleFor } from '../routes/interceptors.js';
import { requestMappingsOf } from '../routes/request-metadata.js';
import { withRequestOptions } from '../routes/request-options.js';

type Respond = (context: ExecutionContext, next: CallHandler) => Observable<unknown>;

interface InterceptedRoute {
  readonly controller: Function;
  readonly transport: string;
  readonly respond: Respond;
}

const passOn: Respond = (_context, next) => next.handle();

function responderFor(host: MapperHost, sample: ExecutionContext): Respond {
  const [controller, handler] = [sample.getClass(), sample.getHandler()];
  // The targets are inferred when the mapper starts.
  host.start();
  const route = responseOf(host.modules, controller, handler);
  const mapsRequest = requestMappingsOf(controller, handler).length > 0;
  if (route.audited !== undefined) {
    const auditor = new ResponseAuditor(host, sample, route.audited, route, mapsRequest);
    return (context, next) => auditor.respond(context, next);
  }
  if (route.response === undefined) return passOn;
  const mapper = ResponseMapper.of(host, sample, route.response, route);
  return (context, next) =>
    withRequestOptions(host, context, mapsRequest, (options) =>
      mapper.respond(context, next, options),
    );
}

/** Maps or audits the routes that its role puts it in charge of, and passes the others on. */
abstract class ResponseInterceptor implements NestInterceptor {
  /** A handler may serve several controllers, by inheritance, and several transports. */
  readonly #routes = new WeakMap<Function, InterceptedRoute[]>();

  protected abstract get host(): MapperHost | undefined;

  intercept(context: ExecutionContext, next: CallHandler): Observable<unknown> {
    return this.#responderOf(context)(context, next);
  }

  #responderOf(context: ExecutionContext): Respond {
    const controller = context.getClass();
    const handler = context.getHandler();
    const transport = context.getType<string>();
    const routes = remember(this.#routes, handler, () => []);
    for (const route of routes)
      if (route.controller === controller && route.transport === transport) return route.respond;
    const { host } = this;
    const role: unknown = Reflect.getMetadata(MAPS_FOR, this.constructor);
    const isInCharge =
      role === roleFor(controller, handler) && (role !== 'application' || transport === 'http');
    const respond = host && isInCharge ? responderFor(host, context) : passOn;
    routes.push({ controller, transport, respond });
    return respond;
  }
}

/** For a `@MapTo` on a method. */
@Injectable()
@SetMetadata(MAPS_FOR, 'method')
export class MapToInterceptor extends ResponseInterceptor {
  protected readonly host: MapperHost;

  constructor(@Inject(ModulesContainer) modules: ModulesContainer) {
    super();
    this.host = MapperHost.of(modules);
  }
}

/** For a `@MapTo` on a controller, unless the method has its own. */
@Injectable()
@SetMetadata(MAPS_FOR, 'controller')
export class ControllerMapToInterceptor extends MapToInterceptor {}

/** For the option `inferTargets`. It stays on its handlers, which another application without the module may use. */
@Injectable()
@SetMetadata(MAPS_FOR, 'application')
export class InferTargetsInterceptor extends ResponseInterceptor {
  constructor(@Inject(ModulesContainer) private readonly modules: ModulesContainer) {
    super();
  }

  protected get host(): MapperHost | undefined {
    return MapperHost.find(this.modules);
  }
}
