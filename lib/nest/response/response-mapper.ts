import type { ExecutionContext } from '@nestjs/common';
import { CALLS } from '../../core/engine/call.js';
import { itemOf } from '../../core/fields/target-kinds.js';
import { orThrow } from '../../core/issues/problem.js';
import type { MapOptions } from '../../core/options.js';
import { isList, isObject, isThenable } from '../../core/values/kinds.js';
import { isUnloaded } from '../../core/values/orm-wrappers.js';
import { parsePath, type Path } from '../../core/values/path.js';
import type { MapperHost } from '../module/mapper-host.js';
import { combineOptions } from '../routes/request-options.js';
import { toClientError } from '../routes/route-errors.js';
import type { ResponseMapping } from '../routes/route-metadata.js';
import { checkShape } from './check-shape.js';
import { isMessageEnvelope, mapInside, type MapValue } from './envelopes.js';
import { requestedFields } from './fields-param.js';
import { isAsyncIterable, isByteBody, mapItems } from './streams.js';

/** Maps what one route returns. All that does not depend on the request is worked out once. */
export class ResponseMapper {
  readonly #options: MapOptions;
  readonly #at: Path;
  readonly #isSse: boolean;

  constructor(
    private readonly host: MapperHost,
    private readonly mapping: ResponseMapping,
    private readonly routeName: string,
    handler: Function,
  ) {
    const { at, fieldsParam: _fieldsParam, output: _output, ...options } = mapping.options;
    this.#options = options;
    this.#at = at === undefined ? [] : orThrow(parsePath(at));
    this.#isSse = Reflect.getMetadata('__sse__', handler) === true;
  }

  /** Called before the handler, so that a bad `fields` list has no side effects. */
  forRequest(context: ExecutionContext, requestOptions: MapOptions | undefined): MapValue {
    const transport = context.getType<string>();
    const envelope = this.#isSse ? 'sse' : transport === 'ws' ? 'ws' : undefined;
    const mapData = this.#dataMapper(context, combineOptions(requestOptions, this.#options));

    const mapPart = (part: unknown, isItem: boolean): unknown => {
      if (isThenable(part)) return Promise.resolve(part).then((ready) => mapPart(ready, isItem));
      return isObject(part) && !isByteBody(part) ? mapData(part, isItem) : part;
    };
    const mapMessage = (message: unknown, isItem: boolean): unknown => {
      if (!isObject(message) || isByteBody(message)) return message;
      // Nest sends only an event's own fields, so the rest of one is never seen.
      const isWrapped =
        envelope !== undefined && this.#at[0] !== 'data' && isMessageEnvelope(message, envelope);
      if (isWrapped && !isObject(message.data)) return message;
      const outer =
        isWrapped && envelope === 'ws' ? { event: message.event, data: message.data } : message;
      return mapInside(outer, isWrapped ? ['data', ...this.#at] : this.#at, (part) =>
        mapPart(part, isItem && this.#at.length === 0),
      );
    };
    // Microservices and gateways send a value whole, even one that can be iterated.
    const streams = transport !== 'rpc' && transport !== 'ws';
    return (value) =>
      streams && isObject(value) && isAsyncIterable(value) && !isByteBody(value)
        ? mapItems(value, (item) => this.#guarded(() => mapMessage(item, true)))
        : this.#guarded(() => mapMessage(value, false));
  }

  #dataMapper(
    context: ExecutionContext,
    options: MapOptions,
  ): (data: object, isItem: boolean) => unknown {
    const { engine } = this.host;
    const {
      target,
      options: { fieldsParam, output },
    } = this.mapping;
    const transport = context.getType<string>();
    const call =
      (output ?? (transport === 'graphql' ? 'instance' : 'plain')) === 'plain'
        ? CALLS.plainResponse
        : CALLS.instanceResponse;
    const query =
      fieldsParam !== undefined &&
      transport === 'http' &&
      context.switchToHttp().getRequest<{ query?: Record<string, unknown> }>().query;
    const narrowed = query
      ? requestedFields(engine, target, options, fieldsParam, query[fieldsParam])
      : undefined;

    return (data, isItem) => {
      const { node } = engine.entries.find(target, 'map', options);
      const takesOne = node.kind === 'object' || node.kind === 'union';
      const items = isList(data) && !isUnloaded(data) && !Array.isArray(data) ? [...data] : data;
      // A list goes under a single class too, and a streamed list comes one item at a time.
      const actual = isList(items)
        ? takesOne
          ? [target]
          : target
        : isItem && node.kind === 'list'
          ? itemOf(target)
          : target;
      const itemNode = node.kind === 'list' ? node.item : node;
      if (itemNode.kind === 'object' && (takesOne || isItem || Array.isArray(items))) {
        for (const item of Array.isArray(items) ? items : [items])
          checkShape(engine.planner, itemNode, item);
      }
      return engine.call(call, items, actual, options, narrowed);
    };
  }

  #guarded(map: () => unknown): unknown {
    const rethrow = (error: unknown): never => {
      throw toClientError(error, this.routeName);
    };
    try {
      const result = map();
      return result instanceof Promise ? result.catch(rethrow) : result;
    } catch (error) {
      return rethrow(error);
    }
  }
}
