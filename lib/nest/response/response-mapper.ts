import type { CallHandler, ExecutionContext } from '@nestjs/common';
import type { Observable } from 'rxjs';
import { isObject, isThenable, orThrow, parsePath, type Path } from '../../core/door/helpers.js';
import type { MapOptions } from '../../core/index.js';
import type { MapperHost } from '../module/mapper-host.js';
import { cachedSourceCheck } from '../routes/check-caches.js';
import type { Route } from '../routes/discover-routes.js';
import { routeNameOf } from '../routes/request-options.js';
import { toClientError } from '../routes/route-errors.js';
import { isEventStream, type ResponseMapping } from '../routes/route-metadata.js';
import { isSubscription, SubscriptionEvent } from '../routes/subscriptions.js';
import { DataMapper } from './data-mapper.js';
import { mapInside, type MapValue, messageEnvelope, type MessageKind } from './envelopes.js';
import { type HttpResponse, JsonBody, jsonCheckFor, type TakesJson } from './json-body.js';
import { canSendJson } from './json-routes.js';
import { mapInOrder } from './map-in-order.js';
import { RouteViews, type View } from './route-views.js';
import { followPath } from './serializer-bridge.js';
import { isByteBody, isItemStream, mapItems, mapStream } from './streams.js';

/** Maps what one route returns over one transport. All that does not depend on the request is worked out once. */
export class ResponseMapper {
  readonly #routeName: string;
  readonly #transport: string;
  readonly #at: Path;
  readonly #messageKind: MessageKind | undefined;
  readonly #isSubscription: boolean;
  readonly #hasSerializerInside: boolean;
  readonly #data: DataMapper;
  readonly #views: RouteViews;
  readonly #usual: MapValue = (value) => this.#mapResult(value, this.#views.usual);

  private constructor(
    host: MapperHost,
    mapping: ResponseMapping,
    context: ExecutionContext,
    { serializers, neighbours }: Pick<Route, 'neighbours' | 'serializers'>,
    private readonly takesJson: TakesJson | undefined,
  ) {
    const { at } = mapping.options;
    const handler = context.getHandler();
    const transport = (this.#transport = context.getType<string>());
    this.#routeName = routeNameOf(context);
    this.#at = at === undefined ? [] : orThrow(parsePath(at));
    const isSse = transport === 'http' && isEventStream(handler);
    this.#messageKind = isSse ? 'sse' : transport === 'ws' ? 'ws' : undefined;
    this.#isSubscription = transport === 'graphql' && isSubscription(handler);
    this.#hasSerializerInside = serializers.inside.length > 0;
    const cached = { handler, transport: transport as Route['transport'], neighbours };
    const cacheCheck = cachedSourceCheck(this.#routeName, cached);
    this.#data = new DataMapper(host, mapping, transport, serializers, cacheCheck);
    this.#views = new RouteViews(host, mapping, context);
  }

  /** For the route of this request. */
  static of(
    host: MapperHost,
    context: ExecutionContext,
    mapping: ResponseMapping,
    route: Pick<Route, 'neighbours' | 'serializers'>,
  ): ResponseMapper {
    const { output = host.options.output } = mapping.options;
    const takesJson =
      output === 'json' && canSendJson(context, route.neighbours)
        ? jsonCheckFor(context.getArgByIndex<HttpResponse>(1))
        : undefined;
    return new ResponseMapper(host, mapping, context, route, takesJson);
  }

  respond(context: ExecutionContext, next: CallHandler, asked?: MapOptions): Observable<unknown> {
    // Before the handler, so that a bad `fields` list has no side effects.
    const view = this.#views.open(context, asked);
    if (this.takesJson === undefined) {
      const map: MapValue =
        view === this.#views.usual ? this.#usual : (value) => this.#mapResult(value, view);
      return mapInOrder(next.handle(), map);
    }
    const body = new JsonBody(context.getArgByIndex<HttpResponse>(1), this.takesJson);
    return mapInOrder(next.handle(), (value) => this.#mapResult(value, view, body), body);
  }

  #mapResult(value: unknown, view: View, body?: JsonBody): unknown {
    body?.discard();
    // Microservices and gateways send a value whole, even one that can be iterated.
    if (!isItemStream(value) || this.#transport === 'rpc' || this.#transport === 'ws')
      return this.#mapGuarded(value, view, false, body);
    if (!this.#isSubscription)
      return mapStream(value, (item) => this.#mapGuarded(item, view, true));
    const map: MapValue = (resolved) => this.#mapGuarded(resolved, view, false);
    return mapItems(value, (payload) => new SubscriptionEvent(payload, map));
  }

  #mapGuarded(message: unknown, view: View, isItem: boolean, body?: JsonBody): unknown {
    try {
      const result = this.#mapMessage(message, view, isItem, body);
      return result instanceof Promise ? result.catch((error) => this.#fail(error)) : result;
    } catch (error) {
      return this.#fail(error);
    }
  }

  #fail(error: unknown): never {
    throw toClientError(error, this.#routeName);
  }

  #mapMessage(message: unknown, view: View, isItem: boolean, body?: JsonBody): unknown {
    if (isThenable(message))
      return Promise.resolve(message).then((ready) => this.#mapMessage(ready, view, isItem, body));
    if (!isObject(message) || isByteBody(message)) return message;
    const at = this.#at;
    const envelope = this.#messageKind && messageEnvelope(message, this.#messageKind);
    if (envelope === undefined && at.length === 0)
      return this.#data.map(message, view, isItem, body);
    if (envelope !== undefined && !isObject(envelope.data)) return envelope;
    const isWhole = envelope === undefined || at[0] === 'data';
    const path = isWhole ? at : ['data', ...at];
    if (this.#hasSerializerInside) followPath(message, path);
    return mapInside(isWhole ? message : envelope, path, (part) => this.#mapPart(part, view));
  }

  #mapPart(part: unknown, view: View): unknown {
    if (isThenable(part)) return Promise.resolve(part).then((ready) => this.#mapPart(ready, view));
    return isObject(part) && !isByteBody(part) ? this.#data.map(part, view, false) : part;
  }
}
