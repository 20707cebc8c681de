import { BadRequestException } from '@nestjs/common';
import { DEFAULT_LIMITS, hasFields, readKey } from '../../core/door/helpers.js';
import type { Intent, PlanReader } from '../../core/door/plan-reader.js';
import { clientMessageOf, type RouteRunner } from '../../core/door/route-runner.js';
import { type IssueCode, type MapOptions, MappingError } from '../../core/index.js';
import { toClientError } from '../routes/route-errors.js';
import { intentOf, type RequestMapping } from '../routes/request-metadata.js';
import { copyData, isDeeperThan } from './raw-data.js';
import { RequestData } from './request-data.js';

export interface IncomingRequest {
  readonly method: string;
  readonly body?: unknown;
  readonly query?: unknown;
}

const CLIENT_FAULTS = new Set<IssueCode>([
  'invalid_value',
  'required',
  'no_target',
  'unknown_tag',
  'max_depth',
  'max_objects',
]);
const LONGEST_PATH_SHOWN = 200;
const MOST_MESSAGES = 100;

/** Maps the body and the query of one request. */
export class RequestReader {
  readonly #data: RequestData;
  readonly #options: MapOptions;
  readonly #deepest: number;
  #bodyAsSent: { readonly body: unknown; readonly copy: unknown } | undefined;

  constructor(
    private readonly reader: PlanReader,
    private readonly runner: RouteRunner,
    private readonly request: IncomingRequest,
    options: MapOptions | undefined,
    private readonly routeName: string,
  ) {
    // A low `maxDepth` is about recursive targets, and must not refuse a DTO that is simply deep.
    this.#deepest = Math.max(runner.limits.maxDepth, DEFAULT_LIMITS.maxDepth);
    this.#data = new RequestData(reader, this.#deepest);
    // These four describe the response.
    const { from: _from, mapId: _mapId, pick: _pick, omit: _omit, ...shared } = options ?? {};
    this.#options = shared;
  }

  /** Runs before the pipes, which would overflow the stack on a deep body, and may change it. */
  inspectBody(mappings: readonly RequestMapping[]): void {
    if (mappings.length === 0) return;
    const { body } = this.request;
    if (isDeeperThan(body, this.#deepest))
      throw new BadRequestException([`body: Expected at most ${this.#deepest} levels of nesting`]);
    const { reader } = this;
    const nodes = mappings
      .map((mapping) => reader.resolve(mapping.dto, intentOf(mapping)).node)
      .filter((node) => this.#data.hasUnions(node));
    if (nodes.length === 0) return;
    // class-transformer throws a TypeError at a tag that it does not know, and deletes one that it does.
    const unknown = nodes.flatMap((node) => this.#data.unknownTags(node, body));
    if (unknown.length > 0) {
      throw new BadRequestException(
        unknown
          .slice(0, MOST_MESSAGES)
          .map(
            (path) => `${path.slice(0, LONGEST_PATH_SHOWN)}: Expected an object with a known tag`,
          ),
      );
    }
    this.#bodyAsSent = { body, copy: copyData(body) };
  }

  /** Replaces the query's text with converted values, so that validators see numbers and booleans. */
  async convertQuery(mappings: readonly RequestMapping[], fieldsParam?: string): Promise<void> {
    let query = this.request.query ?? {};
    let isFieldsDeclared = false;
    for (const mapping of mappings) {
      const intent = intentOf(mapping);
      const { node } = this.reader.resolve(mapping.dto, intent);
      const text = this.#data.wrapSingleValues(node, query, true);
      query = this.#data.overlay(
        query,
        await this.#map('query', intent, true, text, mapping.dto),
      ) as object;
      isFieldsDeclared ||= this.reader.modelOf(mapping.dto).fields.has(fieldsParam ?? '');
    }
    // It belongs to @MapTo, so `forbidNonWhitelisted` must not see it.
    if (fieldsParam !== undefined && !isFieldsDeclared && readKey(query, fieldsParam) !== undefined)
      Object.defineProperty(query, fieldsParam, { enumerable: false });
    // Express 5 has a getter here, which parses the URL anew each time.
    Object.defineProperty(this.request, 'query', {
      value: query,
      writable: true,
      enumerable: true,
      configurable: true,
    });
  }

  /** `piped` is what the application's pipes made of the body or the query. */
  async read(mapping: RequestMapping, piped: unknown): Promise<unknown> {
    const { part, dto, entity } = mapping;
    const current = part === 'body' ? this.request.body : this.request.query;
    const isCopied = part === 'body' && this.#bodyAsSent?.body === current;
    const sent = (isCopied ? this.#bodyAsSent?.copy : current) ?? {};
    if (!hasFields(sent)) throw new BadRequestException([`${part}: Expected an object`]);
    const isPartial = part === 'body' && this.request.method === 'PATCH';
    const { node } = this.reader.resolve(dto, intentOf(mapping));
    const kept = this.#data.reconcile(node, piped ?? {}, sent, isPartial);
    const data = part === 'query' ? this.#data.wrapSingleValues(node, kept, false) : kept;
    const instance = await this.#map(part, intentOf(mapping), isPartial, data, dto);
    return entity === undefined
      ? instance
      : this.#map(part, 'back', isPartial, instance, entity, dto);
  }

  async #map(
    part: string,
    intent: Intent,
    isPartial: boolean,
    source: unknown,
    target: Function,
    from?: Function,
  ): Promise<unknown> {
    try {
      return await this.runner.readRequest(
        { intent, isPartial, isValidated: true },
        source,
        target,
        {
          ...this.#options,
          from,
        },
      );
    } catch (error) {
      if (
        !(error instanceof MappingError) ||
        !error.issues.every(({ code }) => CLIENT_FAULTS.has(code))
      ) {
        throw toClientError(error, this.routeName);
      }
      throw new BadRequestException(
        error.issues.map(
          (issue) =>
            `${issue.path.slice(0, LONGEST_PATH_SHOWN) || part}: ${clientMessageOf(issue)}`,
        ),
      );
    }
  }
}
