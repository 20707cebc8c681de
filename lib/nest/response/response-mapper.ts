import type { ExecutionContext } from '@nestjs/common';
import { itemOf } from '../../core/door/declarations.js';
import {
  isDate,
  isList,
  isObject,
  isThenable,
  isUnloaded,
  orThrow,
  parsePath,
  type Path,
} from '../../core/door/helpers.js';
import type { MapOptions } from '../../core/index.js';
import type { MapperHost } from '../module/mapper-host.js';
import { combineOptions } from '../routes/request-options.js';
import { toClientError } from '../routes/route-errors.js';
import { isEventStream, isPlainOutput, type ResponseMapping } from '../routes/route-metadata.js';
import { checkShape } from './check-shape.js';
import { mapInside, type MapValue, messageEnvelope, type MessageKind } from './envelopes.js';
import { requestedFields } from './fields-param.js';
import { isByteBody, isItemStream, mapItems, mapStream } from './streams.js';
import { isSubscription, SubscriptionEvent } from '../routes/subscriptions.js';

/** What one request adds to its route. */
interface View {
  readonly options: MapOptions | undefined;
  readonly narrowed: readonly Path[] | undefined;
}

/** Maps what one route returns over one transport. All that does not depend on the request is worked out once. */
export class ResponseMapper {
  readonly #options: MapOptions | undefined;
  readonly #at: Path;
  readonly #output: 'plain' | 'instance';
  readonly #messageKind: MessageKind | undefined;
  readonly #isSubscription: boolean;
  readonly #usual: MapValue;

  constructor(
    private readonly host: MapperHost,
    private readonly mapping: ResponseMapping,
    private readonly routeName: string,
    private readonly transport: string,
    handler: Function,
  ) {
    const { at, fieldsParam: _fieldsParam, output: _output, ...options } = mapping.options;
    this.#options = Object.keys(options).length > 0 ? options : undefined;
    this.#at = at === undefined ? [] : orThrow(parsePath(at));
    this.#output = isPlainOutput(mapping, transport) ? 'plain' : 'instance';
    const isSse = transport === 'http' && isEventStream(handler);
    this.#messageKind = isSse ? 'sse' : transport === 'ws' ? 'ws' : undefined;
    this.#isSubscription = transport === 'graphql' && isSubscription(handler);
    const view: View = { options: this.#options, narrowed: undefined };
    this.#usual = (value) => this.#mapResult(value, view);
  }

  /** Called before the handler, so that a bad `fields` list has no side effects. */
  forRequest(context: ExecutionContext, requestOptions: MapOptions | undefined): MapValue {
    const options = combineOptions(requestOptions, this.#options);
    const narrowed = this.#narrowedBy(context, options);
    if (options === this.#options && narrowed === undefined) return this.#usual;
    const view: View = { options: options ?? {}, narrowed };
    return (value) => this.#mapResult(value, view);
  }

  #narrowedBy(context: ExecutionContext, options: MapOptions = {}): Path[] | undefined {
    const { fieldsParam } = this.mapping.options;
    if (fieldsParam === undefined || this.transport !== 'http') return undefined;
    const { query } = context.switchToHttp().getRequest<{ query?: Record<string, unknown> }>();
    const given = query?.[fieldsParam];
    return given === undefined
      ? undefined
      : requestedFields(this.host.reader, this.mapping.target, options, fieldsParam, given);
  }

  #mapResult(value: unknown, view: View): unknown {
    // Microservices and gateways send a value whole, even one that can be iterated.
    if (!isItemStream(value) || this.transport === 'rpc' || this.transport === 'ws')
      return this.#mapGuarded(value, view, false);
    if (!this.#isSubscription)
      return mapStream(value, (item) => this.#mapGuarded(item, view, true));
    const map: MapValue = (resolved) => this.#mapGuarded(resolved, view, false);
    return mapItems(value, (payload) => new SubscriptionEvent(payload, map));
  }

  #mapGuarded(message: unknown, view: View, isItem: boolean): unknown {
    try {
      const result = this.#mapMessage(message, view, isItem);
      return result instanceof Promise ? result.catch((error) => this.#fail(error)) : result;
    } catch (error) {
      return this.#fail(error);
    }
  }

  #fail(error: unknown): never {
    throw toClientError(error, this.routeName);
  }

  #mapMessage(message: unknown, view: View, isItem: boolean): unknown {
    if (isThenable(message))
      return Promise.resolve(message).then((ready) => this.#mapMessage(ready, view, isItem));
    if (!isObject(message) || isByteBody(message)) return message;
    const at = this.#at;
    const envelope = this.#messageKind && messageEnvelope(message, this.#messageKind);
    if (envelope === undefined && at.length === 0) return this.#mapData(message, view, isItem);
    if (envelope !== undefined && !isObject(envelope.data)) return envelope;
    const map: MapValue = (part) => this.#mapPart(part, view);
    return envelope === undefined || at[0] === 'data'
      ? mapInside(message, at, map)
      : mapInside(envelope, ['data', ...at], map);
  }

  #mapPart(part: unknown, view: View): unknown {
    if (isThenable(part)) return Promise.resolve(part).then((ready) => this.#mapPart(ready, view));
    return isObject(part) && !isByteBody(part) ? this.#mapData(part, view, false) : part;
  }

  #mapData(data: object, { options, narrowed }: View, isItem: boolean): unknown {
    const { reader } = this.host;
    const { target } = this.mapping;
    const { node } = reader.resolve(target, 'map', options);
    const takesOne = node.kind === 'object' || node.kind === 'union';
    const isMany = isList(data);
    // A date is a scalar, though it is an object.
    if (takesOne && !isMany && isDate(data)) return data;
    const source = isMany && !Array.isArray(data) && !isUnloaded(data) ? [...data] : data;

    const itemNode = node.kind === 'list' || node.kind === 'set' ? node.item : node;
    if (itemNode.kind === 'object' && (isMany ? Array.isArray(source) : takesOne || isItem))
      checkShape(reader, itemNode, Array.isArray(source) ? source : [source]);

    // A list goes under a single class too, and a streamed list comes one item at a time.
    const isStreamedList = isItem && !isMany && node.kind === 'list';
    const actual = isMany && takesOne ? [target] : isStreamedList ? itemOf(target) : target;
    return this.host.runner.respond(this.#output, source, actual, options, narrowed);
  }
}
