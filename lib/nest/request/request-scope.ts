import { type ExecutionContext, HttpException } from '@nestjs/common';
import { isModelClass, reflectedTypeOf } from '../../core/door/declarations.js';
import { abandon, DEFAULT_LIMITS, type Fields, isThenable } from '../../core/door/helpers.js';
import type { FieldPlan, ValueNode } from '../../core/door/plan-reader.js';
import { clientMessageOf, type RequestPass } from '../../core/door/route-runner.js';
import { type IssueCode, type MapOptions, MappingError } from '../../core/index.js';
import type { MapperHost } from '../module/mapper-host.js';
import type { RefusedUpdate } from '../refused-updates.js';
import { intentOf, type RequestMapping, targetOf } from '../routes/request-metadata.js';
import { declaredOnly } from './declared-only.js';
import { locate, pathInDto, type Place } from './issue-paths.js';
import { type Fault, joinPaths, Refusal } from './refusal.js';
import { RequestPlans } from './request-plans.js';

/** What Express and Fastify have in common. */
export interface IncomingRequest extends Fields {
  readonly method: string;
  readonly url?: string;
  readonly headers?: Readonly<Record<string, unknown>>;
}

const CLIENT_FAULTS = new Set<IssueCode>([
  'invalid_value',
  'required',
  'no_target',
  'unknown_tag',
  'max_depth',
  'max_objects',
]);

/** Runs the engine for one request, and tells the client's faults from those of a declaration. */
export class RequestScope {
  readonly request: IncomingRequest;
  readonly plans: RequestPlans;
  /** The most levels that data may have. */
  readonly deepest: number;
  /** The fields in which a `@Transform` has made an object, though the client sent none. */
  readonly madeObjects: Set<FieldPlan> = new Set();
  readonly #options: MapOptions;

  constructor(
    readonly host: MapperHost,
    readonly context: ExecutionContext,
    options: MapOptions | undefined,
  ) {
    this.request = context.switchToHttp().getRequest<IncomingRequest>();
    this.plans = new RequestPlans(host.reader);
    // A low `maxDepth` is about recursive targets, and must not refuse a DTO that is simply deep.
    this.deepest = Math.max(host.runner.limits.maxDepth, DEFAULT_LIMITS.maxDepth);
    // These four describe the response.
    const { from: _from, mapId: _mapId, pick: _pick, omit: _omit, ...shared } = options ?? {};
    this.#options = shared;
  }

  nodeOf(mapping: RequestMapping): ValueNode {
    return this.host.reader.resolve(targetOf(mapping), intentOf(mapping)).node;
  }

  isPartial({ part }: RequestMapping): boolean {
    return part === 'body' && this.request.method === 'PATCH';
  }

  /** `data` has the DTO's own names. */
  async toDto(
    mapping: RequestMapping,
    pass: RequestPass,
    data: unknown,
    moreOptions?: MapOptions,
  ): Promise<unknown> {
    const { plans } = this;
    const target = targetOf(mapping);
    const { node } = this.host.reader.resolve(target, pass.intent);
    const options = { ...this.#options, ...moreOptions };
    const groups = Array.isArray(options.groups) ? options.groups : [];
    const source = plans.traitsOf(node).hasWhen ? declaredOnly(plans, node, data, groups) : data;
    try {
      return await this.host.runner.readRequest(pass, source, target, options);
    } catch (error) {
      throw this.#blame(mapping, error, (path, code) => {
        const place = locate(plans, node, data, path);
        return code === 'no_target' && this.#mustHoldObject(place) ? undefined : place.path;
      });
    }
  }

  async toEntity(mapping: RequestMapping, dto: unknown): Promise<unknown> {
    const { reader, runner } = this.host;
    const target = mapping.isList ? [mapping.entity] : mapping.entity;
    const pass = { intent: 'back', isPartial: this.isPartial(mapping), isValidated: true } as const;
    const options = { ...this.#options, from: mapping.dto };
    try {
      return await runner.readRequest(pass, dto, target, options);
    } catch (error) {
      const { node } = reader.resolve(target, 'back', options);
      throw this.#blame(mapping, error, (path, code) => {
        // The DTO took the value, so an object in it was meant.
        const own = code === 'no_target' ? undefined : pathInDto(reader, node, mapping.dto, path);
        return own === undefined ? own : locate(this.plans, this.nodeOf(mapping), dto, own).path;
      });
    }
  }

  /** The refusal for a handler's `mapInto` of `given`, or of one of its items. */
  refusalOf(mapping: RequestMapping, given: unknown, update: RefusedUpdate): unknown {
    const { reader } = this.host;
    const { error, source, target, options } = update;
    const index = Array.isArray(given) ? given.indexOf(source) : -1;
    if (source !== given && index < 0) return error;
    const { node } = reader.resolve(target, 'update', options);
    return this.#blame(mapping, error, (path) => {
      const own = pathInDto(reader, node, mapping.dto, path);
      if (own === undefined) return own;
      const whole = joinPaths(index < 0 ? '' : `[${index}]`, own);
      return locate(this.plans, this.nodeOf(mapping), given, whole).path;
    });
  }

  /** One value as a scalar target, or as it is if it does not convert at once. */
  convertIfPossible(value: unknown, target: unknown, settings?: MapOptions): unknown {
    const pass = { intent: 'request', isPartial: false, isValidated: false } as const;
    try {
      const options = { ...this.#options, ...settings };
      const result = this.host.runner.readRequest(pass, value, target, options);
      if (!isThenable(result)) return result;
      abandon(result);
    } catch (error) {
      if (!(error instanceof MappingError)) throw error;
    }
    return value;
  }

  #mustHoldObject({ owner }: Place): boolean {
    if (owner === undefined) return false;
    if (this.madeObjects.has(owner.field)) return true;
    const field = this.plans.classField(owner.plan, owner.field);
    // The schema has accepted the value.
    if (field.facts.schema !== undefined) return true;
    const reflected = reflectedTypeOf(field);
    return field.facts.checks.holdsObject || isModelClass(reflected) || reflected === Map;
  }

  /** A refusal if the client can correct every issue, else the error itself. */
  #blame(
    { key = '' }: RequestMapping,
    error: unknown,
    clientPathOf: (path: string, code: IssueCode) => string | undefined,
  ): unknown {
    if (!(error instanceof MappingError)) return error;
    const faults: Fault[] = [];
    for (const issue of error.issues) {
      const { code, cause } = issue;
      const path = CLIENT_FAULTS.has(code) ? clientPathOf(issue.path, code) : undefined;
      if (path === undefined || cause instanceof HttpException) return error;
      faults.push({ path: joinPaths(key, path), code, message: clientMessageOf(issue), cause });
    }
    return new Refusal(faults);
  }
}
