import {
  type CallHandler,
  type ExecutionContext,
  Inject,
  Injectable,
  type NestInterceptor,
} from '@nestjs/common';
import { ModulesContainer } from '@nestjs/core';
import { concatMap, type Observable, of } from 'rxjs';
import { remember } from '../../core/values/memo.js';
import { MapperHost } from '../module/mapper-host.js';
import { routeNameOf, withRequestOptions } from '../routes/request-options.js';
import { RESPONSE_MAPPING, responseMappingOf } from '../routes/route-metadata.js';
import { ResponseMapper } from './response-mapper.js';

/** Maps for a `@MapTo` on a method. */
@Injectable()
export class MapToInterceptor implements NestInterceptor {
  readonly #host: MapperHost;
  readonly #mappers = new WeakMap<Function, WeakMap<Function, ResponseMapper | null>>();

  constructor(@Inject(ModulesContainer) modules: ModulesContainer) {
    this.#host = MapperHost.of(modules);
  }

  intercept(context: ExecutionContext, next: CallHandler): Observable<unknown> {
    const mapper = this.#mapperFor(context);
    if (mapper === null) return next.handle();
    return withRequestOptions(this.#host, context, (options) => {
      const map = mapper.forRequest(context, options);
      return next.handle().pipe(
        concatMap((value) => {
          const mapped = map(value);
          return mapped instanceof Promise ? mapped : of(mapped);
        }),
      );
    });
  }

  protected isInCharge(_handler: Function): boolean {
    return true;
  }

  #mapperFor(context: ExecutionContext): ResponseMapper | null {
    const [controller, handler] = [context.getClass(), context.getHandler()];
    return remember(
      remember(this.#mappers, controller, () => new WeakMap()),
      handler,
      () => {
        const mapping = this.isInCharge(handler) && responseMappingOf(controller, handler);
        return mapping
          ? new ResponseMapper(this.#host, mapping, routeNameOf(context), handler)
          : null;
      },
    );
  }
}

/** Maps for a `@MapTo` on a controller, unless the method has its own. */
@Injectable()
export class ControllerMapToInterceptor extends MapToInterceptor {
  protected override isInCharge(handler: Function): boolean {
    return !Reflect.hasMetadata(RESPONSE_MAPPING, handler);
  }
}
