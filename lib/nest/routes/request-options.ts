import type { ExecutionContext } from '@nestjs/common';
import { from, mergeMap, type Observable } from 'rxjs';
import type { MapOptions } from '../../core/options.js';
import { isThenable } from '../../core/values/kinds.js';
import type { MapperHost } from '../module/mapper-host.js';

/** Asks `perRequest`, and stays synchronous if it does. */
export function withRequestOptions(
  host: MapperHost,
  context: ExecutionContext,
  proceed: (options: MapOptions | undefined) => Observable<unknown>,
): Observable<unknown> {
  const options = host.perRequest?.(context);
  return isThenable(options)
    ? from(options).pipe(mergeMap((ready) => proceed(ready)))
    : proceed(options);
}

/** The route's options win, but groups and omissions add up, and so do the fields of two plain contexts. */
export function combineOptions(request: MapOptions | undefined, route: MapOptions): MapOptions {
  if (request === undefined || request === null) return route;
  const both = (name: 'groups' | 'omit'): readonly string[] | undefined =>
    Array.isArray(request[name]) && route[name]
      ? [...request[name], ...route[name]]
      : (request[name] ?? route[name]);
  const context =
    request.context && route.context
      ? { ...request.context, ...route.context }
      : (request.context ?? route.context);
  return { ...request, ...route, groups: both('groups'), omit: both('omit'), context };
}

export function routeNameOf(context: ExecutionContext): string {
  return `${context.getClass().name}.${context.getHandler().name}`;
}
