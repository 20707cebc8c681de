import { itemOf } from '../../core/door/declarations.js';
import { isDate, isList, whenResolved } from '../../core/door/helpers.js';
import type { Intent } from '../../core/door/plan-reader.js';
import { isUnloaded } from '../../core/door/rows.js';
import type { Rehearsal } from '../../core/door/start-up.js';
import type { MapOptions, Target } from '../../core/index.js';
import type { MapperHost } from '../module/mapper-host.js';
import { intentOfResponse, isPlainOutput, type ResponseMapping } from '../routes/route-metadata.js';
import type { Serializers } from '../routes/serializers.js';
import { checkObject, checkRows } from './check-shape.js';
import type { JsonBody } from './json-body.js';
import { lostDecorators } from './lost-decorators.js';
import { prefixedColumns } from './prefixed-columns.js';
import type { View } from './route-views.js';
import { copyOfSerialized, markFinished, spareFinished } from './serializer-bridge.js';
import { type SourceCheck, SourceChecks } from './source-checks.js';
import { undeclaredKeys } from './undeclared-keys.js';
import { undoSerializers } from './undo-serializers.js';

/** A query's column names do not change, so a route stops looking at them after this many responses. */
const EARLY_RESPONSES = 20;

/** What the engine is given. */
interface Job {
  readonly source: unknown;
  readonly target: unknown;
}

/** Maps a route's data, once it is out of its stream, promise or envelope. */
export class DataMapper {
  readonly intent: Intent;
  readonly #mapping: ResponseMapping;
  readonly #output: 'plain' | 'instance';
  readonly #undoSerializers: ((data: unknown) => unknown) | undefined;
  readonly #markFinished: ((mapped: unknown) => unknown) | undefined;
  readonly #sourceChecks: SourceChecks | undefined;
  readonly #earlyChecks = new SourceChecks([prefixedColumns]);
  #earlyChecksLeft = EARLY_RESPONSES;

  constructor(
    private readonly host: MapperHost,
    mapping: ResponseMapping,
    transport: string,
    serializers: Serializers,
    routeCheck?: SourceCheck,
  ) {
    const { target, options } = mapping;
    const isSent = options.audit !== true;
    this.intent = intentOfResponse(mapping, transport);
    this.#mapping = mapping;
    this.#output = isPlainOutput(mapping, transport) ? 'plain' : 'instance';
    const replaces = options.classTransformer?.replaces ?? host.options.classTransformer?.replaces;
    if (serializers.inside.length > 0) {
      const { reader } = host;
      const plans = [...reader.reachableFrom([reader.resolve(target, this.intent, options).node])];
      this.#undoSerializers = undoSerializers(reader, plans, serializers, replaces !== undefined);
    }
    // With `type`, or after `plainToInstance`, a serializer never saw the entity's class.
    const sawEntities =
      serializers.outside.length > 0 &&
      serializers.options.type === undefined &&
      replaces !== 'plainToInstance';
    const checks = [
      ...(routeCheck ? [routeCheck] : []),
      ...(sawEntities ? [lostDecorators] : []),
      ...(replaces === undefined ? [] : [undeclaredKeys]),
    ];
    if (checks.length > 0) this.#sourceChecks = new SourceChecks(checks);
    if (isSent && serializers.outside.length > 0 && this.#output === 'plain') {
      for (const serializer of serializers.outside) spareFinished(serializer);
      // With `replaces`, the mapper drops prefixed keys just where class-transformer would.
      this.#markFinished = (mapped) => markFinished(mapped, replaces === undefined);
    }
  }

  /** Gives the mapped data or a promise of it; with a `body`, as JSON where that can be sent. */
  map(given: object, { options, narrowed }: View, isItem: boolean, body?: JsonBody): unknown {
    const { runner } = this.host;
    const job = this.#jobFor(given, options, isItem);
    if (job === undefined) return given;
    const { source, target } = job;
    if (body?.isPossible) {
      const json = runner.respond('json', source, target, options, narrowed);
      return whenResolved(json, (text: string | undefined) => body.keep(text));
    }
    const mapped = runner.respond(this.#output, source, target, options, narrowed);
    return this.#markFinished ? whenResolved(mapped, this.#markFinished) : mapped;
  }

  /** What `map` would give, with nothing loaded. Undefined for data that it would leave as it is. */
  rehearse(
    given: object,
    options: MapOptions | undefined,
    isItem: boolean,
  ): Rehearsal | Promise<Rehearsal> | undefined {
    const data = this.#undoSerializers ? (copyOfSerialized(given) as object) : given;
    const job = this.#jobFor(data, options, isItem);
    return job && this.host.rehearse(job.source, job.target, options);
  }

  targetFor(data: object): Target {
    const { target, envelope } = this.#mapping;
    if (envelope === undefined) return target;
    const { key, contentNames, whole, content } = envelope;
    const isItem = !Array.isArray(content) && contentNames.some((name) => name in data);
    return key in data && !isItem ? whole : content;
  }

  #jobFor(given: object, options: MapOptions | undefined, isItem: boolean): Job | undefined {
    const { reader } = this.host;
    const data = (this.#undoSerializers?.(given) ?? given) as object;
    const own = this.targetFor(data);
    const { node } = reader.resolve(own, this.intent, options);
    const takesOne = node.kind === 'object' || node.kind === 'union';
    const isMany = isList(data);
    // A date is a scalar, though it is an object.
    if (takesOne && !isMany && isDate(data)) return undefined;
    const source = isMany && !Array.isArray(data) && !isUnloaded(data) ? [...data] : data;

    const itemNode = node.kind === 'list' || node.kind === 'set' ? node.item : node;
    if (itemNode.kind === 'object') {
      if (Array.isArray(source)) checkRows(reader, itemNode, source);
      else if (!isMany && isItem) checkRows(reader, itemNode, [source]);
      else if (!isMany && takesOne) checkObject(reader, itemNode, source);
    }

    this.#sourceChecks?.run(reader, node, source);
    if (this.#earlyChecksLeft > 0 && this.#earlyChecks.run(reader, node, source))
      this.#earlyChecksLeft--;

    // A list goes under a single class too, and a streamed list comes one item at a time.
    const isStreamedList = isItem && !isMany && node.kind === 'list';
    const target = isMany && takesOne ? [own] : isStreamedList ? itemOf(own) : own;
    return { source, target };
  }
}
