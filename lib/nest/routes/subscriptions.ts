import { isObject } from '../../core/door/helpers.js';
import { setSubscriptionOptions, subscriptionOptionsOf } from '../../core/door/neighbours.js';

type MapValue = (value: unknown) => unknown;

// GraphQL runs a subscription's `filter` and `resolve` after every interceptor. Both are written
// for the payload as it was published, so an event is mapped last, as part of `resolve`.

const PREPARED = Symbol('maps its events');

type Step = (this: unknown, payload: unknown, ...rest: unknown[]) => unknown;

interface SubscriptionOptions {
  readonly filter?: Step;
  readonly resolve?: Step;
  readonly [PREPARED]?: true;
}

/** A payload with its subscriber's mapping. It has no fields, so nothing of it can be sent as it is. */
export class SubscriptionEvent {
  readonly #payload: unknown;
  readonly #map: MapValue;

  constructor(payload: unknown, map: MapValue) {
    this.#payload = payload;
    this.#map = map;
  }

  static payloadOf(event: unknown): unknown {
    return event instanceof SubscriptionEvent ? event.#payload : event;
  }

  static map(event: unknown, value: unknown): unknown {
    return event instanceof SubscriptionEvent ? event.#map(value) : value;
  }
}

/** `{ fieldName: value }` as GraphQL reads it, or else the value by itself. */
function resolveByName(payload: unknown, ...rest: unknown[]): unknown {
  const { fieldName } = rest[2] as { fieldName: string };
  if (!isObject(payload) || !(fieldName in payload)) return payload;
  const value = payload[fieldName];
  return typeof value === 'function' ? value.apply(payload, rest) : value;
}

export function isSubscription(handler: Function): boolean {
  return subscriptionOptionsOf(handler) !== undefined;
}

/** Must run before the schema is built. It holds no application's state, and is done once for a handler. */
export function prepareSubscription(handler: Function): void {
  const options = subscriptionOptionsOf(handler) as SubscriptionOptions | undefined;
  if (options === undefined || options[PREPARED]) return;
  const { filter, resolve = resolveByName } = options;
  const prepared: SubscriptionOptions = {
    ...options,
    [PREPARED]: true,
    filter:
      filter &&
      function (event, ...rest) {
        return filter.call(this, SubscriptionEvent.payloadOf(event), ...rest);
      },
    async resolve(event, ...rest) {
      const value = await resolve.call(this, SubscriptionEvent.payloadOf(event), ...rest);
      return SubscriptionEvent.map(event, value);
    },
  };
  setSubscriptionOptions(handler, prepared);
}
