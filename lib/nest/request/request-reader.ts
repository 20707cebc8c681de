import { BadRequestException } from '@nestjs/common';
import { requestCall } from '../../core/engine/call.js';
import type { Engine } from '../../core/engine/engine.js';
import { MappingError } from '../../core/issues/errors.js';
import type { IssueCode } from '../../core/issues/issue.js';
import { withoutMend } from '../../core/issues/problem.js';
import type { MapOptions } from '../../core/options.js';
import { hasFields } from '../../core/objects/walk.js';
import type { Intent } from '../../core/plan/plan.js';
import { toClientError } from '../routes/route-errors.js';
import type { RequestMapping } from '../routes/route-metadata.js';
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

/** Maps the body and the query of one request. */
export class RequestReader {
  readonly #data: RequestData;
  readonly #options: MapOptions;

  constructor(
    private readonly engine: Engine,
    private readonly request: IncomingRequest,
    options: MapOptions | undefined,
    private readonly routeName: string,
  ) {
    this.#data = new RequestData(engine.planner, engine.limits.maxDepth);
    // These four describe the response.
    const { from: _from, mapId: _mapId, pick: _pick, omit: _omit, ...shared } = options ?? {};
    this.#options = shared;
  }

  /** Replaces the query's text with converted values, so that validators see numbers and booleans. */
  async convertQuery(mappings: readonly RequestMapping[]): Promise<void> {
    for (const mapping of mappings) {
      const { node } = this.engine.entries.find(mapping.dto, intentOf(mapping));
      const sent = this.request.query ?? {};
      const converted = await this.#map(
        'query',
        intentOf(mapping),
        true,
        this.#data.wrapSingleValues(node, sent),
        mapping.dto,
      );
      // Express 5 has a getter here, which parses the URL anew each time.
      const value = this.#data.overlay(sent, converted);
      Object.defineProperty(this.request, 'query', {
        value,
        writable: true,
        enumerable: true,
        configurable: true,
      });
    }
  }

  /** `piped` is what the application's pipes made of the body or the query. */
  async read(mapping: RequestMapping, piped: unknown): Promise<unknown> {
    const { part, dto, entity } = mapping;
    const sent = this.request[part] ?? {};
    if (!hasFields(sent)) throw new BadRequestException([`${part}: Expected an object`]);
    const isPartial = part === 'body' && this.request.method === 'PATCH';
    const { node } = this.engine.entries.find(dto, intentOf(mapping));
    const data = this.#data.reconcile(node, piped ?? {}, sent, isPartial);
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
      return await this.engine.call(requestCall(intent, isPartial), source, target, {
        ...this.#options,
        from,
      });
    } catch (error) {
      if (
        !(error instanceof MappingError) ||
        !error.issues.every(({ code }) => CLIENT_FAULTS.has(code))
      ) {
        throw toClientError(error, this.routeName);
      }
      throw new BadRequestException(
        error.issues.map(
          (issue) => `${issue.path.slice(0, LONGEST_PATH_SHOWN) || part}: ${withoutMend(issue)}`,
        ),
      );
    }
  }
}

function intentOf({ entity }: RequestMapping): Intent {
  return entity === undefined ? 'request' : 'request-for-entity';
}
