import { types } from 'node:util';
import type { CallHandler, ExecutionContext } from '@nestjs/common';
import { type Observable, tap } from 'rxjs';
import { isThenable } from '../../core/door/helpers.js';
import type { MapOptions } from '../../core/index.js';
import type { MapperHost } from '../module/mapper-host.js';
import { RouteViews } from '../response/route-views.js';
import { isItemStream } from '../response/streams.js';
import { askPerRequest, combineOptions, withRequestOptions } from '../routes/request-options.js';
import { isEventStream, type ResponseMapping } from '../routes/route-metadata.js';
import { Audits } from './audits.js';
import type { Difference, Findings } from './findings.js';
import { type Exchange, RouteComparer, type Surroundings } from './route-comparer.js';
import { EVENTS, JSON_LINES, SentItems, watchItems } from './sent-items.js';
import { afterBody } from './sent-text.js';

type Asked = MapOptions | undefined | Promise<MapOptions | undefined>;

/** Compares one thing that the handler gave with the text that left for it. */
type Compare = (form: Exchange['form'], message: unknown, text: Exchange['text']) => void;

const THREW: Difference = {
  kind: 'error',
  path: '',
  fix: '`perRequest`, a `toJSON` or a function in a decorator threw, so nothing was compared. What it threw may hold a value, and is not shown.',
};

const RETURNED_ERROR: Difference = {
  kind: 'error',
  path: '',
  fix: 'The handler returns an error, which is sent as a failure today. Enforcing would map it as data. Throw it instead.',
};

const MOST_VALUES = 100;

/** Leaves one route's responses as they are, and has a share of them compared after they have left. */
export class ResponseAuditor {
  readonly #findings: Findings;
  readonly #views: RouteViews;
  readonly #rate: number;
  readonly #isEventStream: boolean;
  readonly #makeComparer: () => RouteComparer;
  #comparer: RouteComparer | undefined;

  constructor(
    private readonly host: MapperHost,
    sample: ExecutionContext,
    mapping: ResponseMapping,
    surroundings: Surroundings,
    private readonly mapsRequest: boolean,
  ) {
    const [controller, handler] = [sample.getClass(), sample.getHandler()];
    const transport = sample.getType<'http'>();
    const route = { controller, handler, methodName: handler.name, transport };
    const { findings, knownFaults } = Audits.of(host).subjectOf(route);
    this.#findings = findings;
    this.#views = new RouteViews(host, mapping, sample);
    this.#rate = transport === 'http' ? (host.options.auditRate ?? 1) : 0;
    this.#isEventStream = isEventStream(handler);
    this.#makeComparer = () => new RouteComparer(host, mapping, surroundings, knownFaults);
  }

  respond(context: ExecutionContext, next: CallHandler): Observable<unknown> {
    const isCompared = Math.random() < this.#rate;
    if (!this.#views.isTakenByHandler)
      return isCompared ? this.#watch(context, next, this.#ask(context)) : next.handle();
    // A handler with `@RouteOptions()` cannot run without them, audited or not.
    return withRequestOptions(this.host, context, this.mapsRequest, (asked) => {
      this.#views.open(context, asked);
      return isCompared ? this.#watch(context, next, asked) : next.handle();
    });
  }

  /** The handler waits for nothing, and a failure is left for the comparison to meet. */
  #ask(context: ExecutionContext): Asked {
    let answer: Promise<MapOptions | undefined>;
    try {
      const given = askPerRequest(this.host, context, this.mapsRequest);
      if (!isThenable(given)) return given;
      answer = Promise.resolve(given);
    } catch (error) {
      answer = Promise.reject(error);
    }
    answer.catch(() => undefined);
    return answer;
  }

  #watch(context: ExecutionContext, next: CallHandler, asked: Asked): Observable<unknown> {
    const response = context.getArgByIndex<object>(1);
    const mark = {};
    const note = (difference: Difference): void => this.#findings.add(difference, mark);
    let isCounted = false;
    const compare: Compare = (form, message, text) => {
      if (!isCounted) this.#findings.responses++;
      isCounted = true;
      this.#compare({ form, message, text, note }, asked).catch(() => note(THREW));
    };
    if (this.#isEventStream) {
      const events = new SentItems(response, EVENTS, (event, text) =>
        compare('event', event, () => text),
      );
      return next.handle().pipe(tap((event) => events.expect(event)));
    }
    const values: unknown[] = [];
    const compareAll = (text: Exchange['text']): void => {
      // Of all that a handler's observable gives, only the last is sent, but each would be mapped.
      for (const [index, value] of values.entries())
        compare(index === values.length - 1 ? 'body' : 'unsent', value, text);
    };
    // Fastify answers an error that is returned as it does one that is thrown.
    const noteReturnedError = (): void => {
      if (values.at(-1) instanceof Error) note(RETURNED_ERROR);
    };
    return next.handle().pipe(
      tap((value: unknown) => {
        if (isItemStream(value)) {
          const items = new SentItems(response, JSON_LINES, (item, text) =>
            compare('item', item, () => text),
          );
          return watchItems(value, (item) => items.expect(item));
        }
        if (values.length === 0) afterBody(response, compareAll, noteReturnedError);
        values[Math.min(values.length, MOST_VALUES)] = value;
      }),
    );
  }

  /** Does all its work at once, unless something has to be awaited. */
  async #compare(exchange: Omit<Exchange, 'options'>, asked: Asked): Promise<void> {
    const options = combineOptions(
      isThenable(asked) ? await asked : asked,
      this.#views.usual.options,
    );
    const message = types.isPromise(exchange.message) ? await exchange.message : exchange.message;
    await (this.#comparer ??= this.#makeComparer()).compare({ ...exchange, message, options });
  }
}
