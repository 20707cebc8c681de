import {
  type CallHandler,
  type ExecutionContext,
  Inject,
  Injectable,
  type NestInterceptor,
  type PipeTransform,
} from '@nestjs/common';
import { ApplicationConfig, ModuleRef, ModulesContainer } from '@nestjs/core';
import { catchError, defer, mergeMap, Observable } from 'rxjs';
import { remember } from '../../core/door/helpers.js';
import { MapperConfigError } from '../../core/index.js';
import { MapperHost } from '../module/mapper-host.js';
import { type PartReader, partReaderOf, partReaders } from '../routes/part-readers.js';
import { type RequestMapping, requestMappingsOf } from '../routes/request-metadata.js';
import { withRequestOptions } from '../routes/request-options.js';
import { bindRoutes } from './bind-routes.js';
import { ItemPipes } from './pipes/item-pipes.js';
import { PipedReader } from './pipes/piped-reader.js';
import { RequestScope } from './request-scope.js';
import { ValidatingReader } from './validate/validating-reader.js';

type Part = RequestMapping['part'];

export function readerOf(part: Part): PartReader {
  const reader = partReaderOf(part);
  if (reader !== undefined) return reader;
  const message =
    '@MapBody, @MapQuery, @MapParam or @MapHeaders did not see its request. It works on HTTP routes only.';
  throw new MapperConfigError([{ path: '', code: 'invalid_option', message }]);
}

/** Runs ahead of the pipes: it prepares the query and the route's parameters for them. */
@Injectable()
export class MapRequestInterceptor implements NestInterceptor, PipeTransform {
  protected readonly parts: readonly Part[] = ['param', 'query', 'headers'];
  readonly #host: MapperHost;
  readonly #itemPipes: ItemPipes;
  readonly #partsByRoute = new WeakMap<readonly RequestMapping[], readonly RequestMapping[][]>();

  constructor(
    @Inject(ModulesContainer) modules: ModulesContainer,
    @Inject(ApplicationConfig) config: ApplicationConfig,
    @Inject(ModuleRef) moduleRef: ModuleRef,
  ) {
    this.#host = MapperHost.of(modules);
    this.#itemPipes = new ItemPipes(config, moduleRef);
    bindRoutes(modules, MapRequestInterceptor, MapBodyInterceptor);
  }

  /** It is listed among a parameter's pipes, so that Nest builds it for an override as well. */
  transform(value: unknown): unknown {
    return value;
  }

  #mappingsByPart(all: readonly RequestMapping[]): readonly RequestMapping[][] {
    return remember(this.#partsByRoute, all, () =>
      this.parts
        .map((part) => all.filter((mapping) => mapping.part === part))
        .filter(({ length }) => length > 0),
    );
  }

  intercept(context: ExecutionContext, next: CallHandler): Observable<unknown> {
    if (context.getType() !== 'http') return next.handle();
    const parts = this.#mappingsByPart(requestMappingsOf(context.getClass(), context.getHandler()));
    return withRequestOptions(this.#host, context, true, (options) => {
      const scope = new RequestScope(this.#host, context, options);
      const own = parts.map((mappings): PartReader =>
        mappings[0].part === 'headers' || this.#host.options.validate
          ? new ValidatingReader(scope, mappings)
          : new PipedReader(scope, this.#itemPipes, mappings),
      );
      const outer = partReaders.getStore()?.filter(({ part }) => !this.parts.includes(part)) ?? [];
      const handled = new Observable((subscriber) =>
        partReaders.run([...own, ...outer], () => next.handle().subscribe(subscriber)),
      );
      const prepare = async (): Promise<void> => {
        for (const reader of own) await reader.prepare?.();
      };
      return (
        own.some((reader) => 'prepare' in reader)
          ? defer(prepare).pipe(mergeMap(() => handled))
          : handled
      ).pipe(
        catchError(async (error: unknown) => {
          for (const reader of own) reader.release();
          await scope.blameClientFor(error);
          throw error;
        }),
      );
    });
  }
}

/** The same for the body. */
@Injectable()
export class MapBodyInterceptor extends MapRequestInterceptor {
  protected override readonly parts: readonly Part[] = ['body'];
}
