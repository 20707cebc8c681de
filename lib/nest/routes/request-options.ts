import type { ExecutionContext } from '@nestjs/common';
import { from, mergeMap, type Observable, tap } from 'rxjs';
import { CALL_CHECKS, checkOptions } from '../../core/door/declarations.js';
import { isNil, isObject, isThenable, remember } from '../../core/door/helpers.js';
import type { MapOptions } from '../../core/index.js';
import { logger } from './logger.js';

type Answer = MapOptions | undefined | PromiseLike<MapOptions | undefined>;

interface Asker {
  readonly perRequest?: (context: ExecutionContext) => Answer;
}

const answers = new WeakMap<ExecutionContext, { readonly options: Answer }>();

const explained = new WeakSet<ExecutionContext>();

/** The engine refuses a bad option, but does not know where it came from. */
function explainBadAnswer(context: ExecutionContext, answer: unknown): void {
  const problem = isObject(answer) ? checkOptions(answer, CALL_CHECKS).at(0) : undefined;
  if (problem === undefined || explained.has(context)) return;
  explained.add(context);
  logger.error(
    `${routeNameOf(context)}: \`perRequest\` returned a bad option. ${problem.at('').message}`,
  );
}

/** With `isShared`, the request and the response of one route get the same answer. */
export function askPerRequest(
  { perRequest }: Asker,
  context: ExecutionContext,
  isShared: boolean,
): Answer {
  if (perRequest === undefined || !isShared) return perRequest?.(context);
  return remember(answers, context, () => ({ options: perRequest(context) })).options;
}

/** Asks `perRequest`, and stays synchronous if it does. */
export function withRequestOptions(
  asker: Asker,
  context: ExecutionContext,
  isShared: boolean,
  proceed: (options: MapOptions | undefined) => Observable<unknown>,
): Observable<unknown> {
  if (asker.perRequest === undefined) return proceed(undefined);
  const options = askPerRequest(asker, context, isShared);
  const goOn = (ready: MapOptions | undefined): Observable<unknown> =>
    proceed(ready).pipe(tap({ error: () => explainBadAnswer(context, ready) }));
  return isThenable(options) ? from(options).pipe(mergeMap(goOn)) : goOn(options);
}

/** The route's options win, but groups and omissions add up, and so do the fields of `context` and `classTransformer`. */
export function combineOptions(
  request: MapOptions | undefined,
  route: MapOptions | undefined,
): MapOptions | undefined {
  if (isNil(request)) return route;
  if (route === undefined) return request;
  const both = (name: 'groups' | 'omit'): readonly string[] | undefined =>
    Array.isArray(request[name]) && route[name]
      ? [...request[name], ...route[name]]
      : (request[name] ?? route[name]);
  const fieldsOf = (name: 'context' | 'classTransformer'): object | undefined =>
    request[name] && route[name]
      ? { ...request[name], ...route[name] }
      : (request[name] ?? route[name]);
  return {
    ...request,
    ...route,
    groups: both('groups'),
    omit: both('omit'),
    context: fieldsOf('context'),
    classTransformer: fieldsOf('classTransformer'),
  };
}

export function routeNameOf(context: ExecutionContext): string {
  return `${context.getClass().name}.${context.getHandler().name}`;
}
