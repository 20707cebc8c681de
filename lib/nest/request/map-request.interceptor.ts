import { AsyncLocalStorage } from 'node:async_hooks';
import {
  type CallHandler,
  type ExecutionContext,
  Inject,
  Injectable,
  type NestInterceptor,
} from '@nestjs/common';
import { ModulesContainer } from '@nestjs/core';
import { defer, mergeMap, Observable } from 'rxjs';
import { MapperConfigError } from '../../core/index.js';
import { MapperHost } from '../module/mapper-host.js';
import { routeNameOf, withRequestOptions } from '../routes/request-options.js';
import { requestMappingsOf } from '../routes/request-metadata.js';
import { responseMappingOf } from '../routes/route-metadata.js';
import { type IncomingRequest, RequestReader } from './request-reader.js';

// A pipe is told nothing of its request, and a request-scoped one would slow the whole controller.
const readers = new AsyncLocalStorage<RequestReader>();

export function currentReader(): RequestReader {
  const reader = readers.getStore();
  if (reader !== undefined) return reader;
  const message =
    '@MapBody or @MapQuery did not see its request. It works on HTTP routes only, and a decorator that replaces the method must keep its metadata.';
  throw new MapperConfigError([{ path: '', code: 'invalid_option', message }]);
}

/** Runs ahead of the pipes: it converts the query, and lets the mapping pipe see the request. */
@Injectable()
export class MapRequestInterceptor implements NestInterceptor {
  readonly #host: MapperHost;

  constructor(@Inject(ModulesContainer) modules: ModulesContainer) {
    this.#host = MapperHost.of(modules);
  }

  intercept(context: ExecutionContext, next: CallHandler): Observable<unknown> {
    if (context.getType() !== 'http') return next.handle();
    return withRequestOptions(this.#host, context, true, (options) => {
      const request = context.switchToHttp().getRequest<IncomingRequest>();
      const reader = new RequestReader(
        this.#host.reader,
        this.#host.runner,
        request,
        options,
        routeNameOf(context),
      );
      const handled = new Observable((subscriber) =>
        readers.run(reader, () => next.handle().subscribe(subscriber)),
      );
      const mappings = requestMappingsOf(context.getClass(), context.getHandler());
      reader.inspectBody(mappings.filter(({ part }) => part === 'body'));
      const queries = mappings.filter(({ part }) => part === 'query');
      if (queries.length === 0) return handled;
      const response = responseMappingOf(context.getClass(), context.getHandler());
      return defer(() => reader.convertQuery(queries, response?.options.fieldsParam)).pipe(
        mergeMap(() => handled),
      );
    });
  }
}
