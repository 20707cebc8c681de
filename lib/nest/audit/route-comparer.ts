import {
  classOf,
  type Fields,
  formatPath,
  isObject,
  isPlainObject,
  isThenable,
  orThrow,
  parsePath,
  type Path,
  remember,
  withoutIndexes,
} from '../../core/door/helpers.js';
import { type MapOptions, MappingError, type Target } from '../../core/index.js';
import type { MapperHost } from '../module/mapper-host.js';
import { DataMapper } from '../response/data-mapper.js';
import { mapInside, messageEnvelope } from '../response/envelopes.js';
import { followPath } from '../response/serializer-bridge.js';
import { isByteBody } from '../response/streams.js';
import type { Route } from '../routes/discover-routes.js';
import type { ResponseMapping } from '../routes/route-metadata.js';
import { Comparison, ownValue } from './comparison.js';
import { findInBody, mostAlike, type Sought } from './find-in-body.js';
import type { Difference } from './findings.js';
import { Spot } from './spots.js';

export type Surroundings = Pick<Route, 'neighbours' | 'serializers'>;

/** One thing that a handler gave, and the text that left for it. */
export interface Exchange {
  readonly form: 'body' | 'item' | 'event' | 'unsent';
  readonly message: unknown;
  readonly text: () => string | undefined;
  readonly options: MapOptions | undefined;
  readonly note: (difference: Difference) => void;
}

const NOT_FOUND: Difference = {
  kind: 'error',
  path: '',
  fix: "The handler's result is not in the JSON that was sent, so nothing was compared. An interceptor may have replaced it. Compare this route by hand, or add @SkipMapTo().",
};

const NO_ENVELOPE: Difference = {
  kind: 'changed',
  path: '',
  fix: 'An event is not a `{ data }` message, so enforcing would map it as a whole. Put its content under `data`.',
};

const ITERATOR: Difference = {
  kind: 'changed',
  path: '',
  fix: 'The handler returns an iterator, which enforcing would send as a list. Return an array to have it compared.',
};

function parsed(text: string | undefined): unknown {
  try {
    return JSON.parse(text ?? '');
  } catch {
    return undefined;
  }
}

/** Compares what one route has sent with what its target would have made of it. */
export class RouteComparer {
  readonly #data: DataMapper;
  readonly #at: Path;
  readonly #roots = new Map<Target, Spot>();
  /** An interceptor other than a serializer sees the result, and would see the mapped one too. */
  readonly #mayBeWrapped: boolean;

  constructor(
    private readonly host: MapperHost,
    private readonly mapping: ResponseMapping,
    private readonly surroundings: Surroundings,
    private readonly knownFaults: readonly string[],
  ) {
    const { neighbours, serializers } = surroundings;
    const { options } = mapping;
    this.#data = new DataMapper(
      host,
      { ...mapping, options: { ...options, output: 'plain' } },
      'http',
      serializers,
    );
    this.#at = orThrow(parsePath(options.at ?? '.'));
    this.#mayBeWrapped = neighbours.outside.length > serializers.outside.length;
  }

  /** Waits only if the mapping does. It may throw, as planning and a user's `toJSON` may. */
  async compare(exchange: Exchange): Promise<void> {
    const { form, message, options, note } = exchange;
    if (!isObject(message) || isByteBody(message)) return;
    const envelope = form === 'event' ? messageEnvelope(message, 'sse') : message;
    if (envelope === undefined) return note(NO_ENVELOPE);
    const inBody = form === 'event' && this.#at[0] === 'data' ? this.#at.slice(1) : this.#at;
    // Before the mapping, whose transforms may alter the objects that the text is made from.
    const text = form === 'unsent' ? undefined : exchange.text();
    let result: unknown;
    try {
      const path = form === 'event' ? ['data', ...inBody] : inBody;
      if (form === 'event' && !isObject(envelope.data)) return;
      if (this.surroundings.serializers.inside.length > 0) followPath(message, path);
      mapInside(message, path, (part) => void (result = part));
      if (!isObject(result) || isByteBody(result)) return;
      if (typeof result.next === 'function' && Symbol.iterator in result) return note(ITERATOR);
      const started = this.#data.rehearse(result, options, form === 'item');
      const rehearsal = isThenable(started) ? await started : started;
      if (rehearsal === undefined) return;
      const root = this.#rootFor(result);
      const comparison = new Comparison(result, note);
      for (const issue of rehearsal.issues)
        if (!this.knownFaults.some((message) => issue.message.endsWith(message)))
          comparison.fail(root, issue);
      if (rehearsal.value === undefined || form === 'unsent') return;
      const isWhole = text !== undefined && inBody.length === 0 && !this.#mayBeWrapped;
      if (isWhole && comparison.skim(text, rehearsal.value, root)) return;
      this.#compareWith(
        parsed(text),
        inBody,
        { result, mapped: rehearsal.value },
        comparison,
        note,
      );
    } catch (error) {
      if (!(error instanceof MappingError)) throw error;

      for (const { message: fix } of error.issues) note({ kind: 'error', path: this.#place, fix });
    }
  }

  get #place(): string {
    return formatPath(withoutIndexes(this.#at));
  }

  #rootFor(result: object): Spot {
    const { reader } = this.host;
    const target = this.#data.targetFor(result);
    return remember(this.#roots, target, () =>
      Spot.root(reader, reader.resolve(target, 'send', this.mapping.options).node, this.#place),
    );
  }

  #compareWith(
    body: unknown,
    at: Path,
    sought: Sought,
    comparison: Comparison,
    note: Exchange['note'],
  ): void {
    const { result, mapped } = sought;
    const root = this.#rootFor(result as object);
    const sent = findInBody(body, at, sought, this.#mayBeWrapped);
    const mayBeSpread = this.#mayBeWrapped && isPlainObject(mapped) && isObject(body);
    if (!mayBeSpread)
      return sent === undefined ? note(NOT_FOUND) : comparison.run(sent, mapped, root);
    // An envelope may also spread the data among its own keys, or move a page's parts elsewhere.
    const own = Object.entries(sent ?? {}).filter(([key]) => !this.#isFromEnvelope(key, sought));
    const others = Object.entries(body).filter(([key, part]) =>
      body === sent ? this.#isFromEnvelope(key, sought) : part !== sent,
    );
    const staying = Object.entries(mapped).filter(([key, part]) => {
      if (ownValue(sent, key) !== undefined || !root.declares(key)) return true;
      const moved = mostAlike(Object.fromEntries(others), {
        result: ownValue(result, key),
        mapped: part,
      });
      if (moved !== undefined) comparison.run(moved, part, root.child(key), key);
      return moved === undefined;
    });
    if (sent === undefined && staying.length === Object.keys(mapped).length) return note(NOT_FOUND);
    comparison.run(Object.fromEntries(own), Object.fromEntries(staying), root);
  }

  /** A `toJSON` or a serializer may send an instance under keys that it does not have. */
  #isFromEnvelope(key: string, { result, mapped }: Sought): boolean {
    const source = result as Fields;
    if (key in source || key in (mapped as Fields) || 'toJSON' in source) return false;
    const { outside, options } = this.surroundings.serializers;
    if (outside.length === 0) return true;
    return options.type === undefined && (isPlainObject(source) || !this.#exposes(source, key));
  }

  #exposes(source: object, key: string): boolean {
    return [...this.host.reader.modelOf(classOf(source)).fields].some(
      ([own, { facts }]) =>
        own === key || facts.transformer.exposes.some(({ name }) => name === key),
    );
  }
}
