import { type ExecutionContext, HttpException } from '@nestjs/common';
import { isModelClass, reflectedTypeOf } from '../../core/door/declarations.js';
import {
  DEFAULT_LIMITS,
  type Fields,
  formatPath,
  NONE,
  type Path,
  remember,
} from '../../core/door/helpers.js';
import { PlanReader, type ValueNode } from '../../core/door/plan-reader.js';
import {
  clientMessageOf,
  type Converter,
  RequestCall,
  type RequestPass,
  Unconverted,
} from '../../core/door/route-runner.js';
import {
  type IssueCode,
  type MapOptions,
  MappingError,
  type MappingIssue,
} from '../../core/index.js';
import { MapperHost } from '../module/mapper-host.js';
import { refusedUpdateBehind } from '../refused-updates.js';
import type { RequestField } from '../routes/request-fields.js';
import { intentOf, type RequestMapping, targetOf } from '../routes/request-metadata.js';
import { routeNameOf } from '../routes/request-options.js';
import { toClientError } from '../routes/route-errors.js';
import { locate, pathInDto, pathOfIssue } from './issue-paths.js';
import { DeclaredOnly } from './own-names.js';
import { type Fault, Refusal } from './refusal.js';
import { RequestPlans } from './request-plans.js';
import { pathTo, type Site, siteOf } from './walker.js';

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

const NO_OPTIONS: MapOptions = {};

/** These four describe the response. */
function forRequest({
  from: _from,
  mapId: _mapId,
  pick: _pick,
  omit: _omit,
  ...shared
}: MapOptions): MapOptions {
  return shared;
}

const BEFORE_VALIDATION: RequestPass = { intent: 'request', isPartial: true, isValidated: false };

const plansByReader = new WeakMap<PlanReader, RequestPlans>();
const convertersByField = new WeakMap<object, WeakMap<ValueNode, Converter>>();

/** The error for issues that are no fault of the client's. `skipped` keys of their paths lead to the site. */
export function failureAt(
  site: Site,
  issues: readonly MappingIssue[],
  skipped: number,
): MappingError {
  const located = (issue: MappingIssue): MappingIssue => {
    const path = formatPath([...pathTo(site), ...pathOfIssue(issue).slice(skipped)]);
    return Object.defineProperty({ ...issue, path }, 'cause', { value: issue.cause });
  };
  return new MappingError(issues.map(located));
}

/** Runs the engine for one request, and tells the client's faults from those of a declaration. */
export class RequestScope {
  readonly request: IncomingRequest;
  readonly plans: RequestPlans;
  /** The most levels that data may have. */
  readonly deepest: number;
  /** The fields in which a `@Transform` has made an object, though the client sent none. */
  readonly madeObjects: Set<RequestField> = new Set();
  readonly options: MapOptions;
  /** The DTOs that the handler was given. */
  readonly #given: [RequestMapping, unknown][] = [];
  #textCall: RequestCall | undefined;

  constructor(
    readonly host: MapperHost,
    readonly context: ExecutionContext,
    options: MapOptions | undefined,
  ) {
    const { reader, runner } = host;
    this.request = context.switchToHttp().getRequest<IncomingRequest>();
    this.plans = remember(plansByReader, reader, () => new RequestPlans(reader));
    // A low `maxDepth` is about recursive targets, and must not refuse a DTO that is simply deep.
    this.deepest = Math.max(runner.limits.maxDepth, DEFAULT_LIMITS.maxDepth);
    this.options = options ? forRequest(options) : NO_OPTIONS;
  }

  /** For conversions ahead of the validators. It applies no default and runs no `parse`. */
  get textCall(): RequestCall {
    return (this.#textCall ??= this.host.runner.callFor(BEFORE_VALIDATION, this.options));
  }

  nodeOf(mapping: RequestMapping): ValueNode {
    return this.host.reader.resolve(targetOf(mapping), intentOf(mapping)).node;
  }

  isPartial({ part }: RequestMapping): boolean {
    return part === 'body' && this.request.method === 'PATCH';
  }

  /** Converts one value as the engine would at that place. */
  convert(node: ValueNode, value: unknown, field: RequestField | undefined): unknown {
    const byNode = remember(convertersByField, field ?? this.plans, () => new WeakMap());
    const make = (): Converter => this.host.runner.converterOf(node, field?.owner, field?.plan);
    return remember(byNode, node, make)(value, this.textCall);
  }

  /** One value as a scalar target, or as it is if it does not convert at once. */
  convertIfPossible(value: unknown, target: unknown, field?: RequestField): unknown {
    const result = this.convert(this.host.reader.resolve(target, 'request').node, value, field);
    return result instanceof Unconverted || result instanceof Promise ? value : result;
  }

  /** `data` has the DTO's own names. */
  async toDto(mapping: RequestMapping, data: unknown): Promise<unknown> {
    const { plans, options } = this;
    const node = this.nodeOf(mapping);
    const pass = {
      intent: intentOf(mapping),
      isPartial: this.isPartial(mapping),
      isValidated: true,
    };
    const groups = Array.isArray(options.groups) ? options.groups : [];
    const source = plans.has(node, 'when')
      ? new DeclaredOnly(plans, groups).value(node, data)
      : data;
    try {
      return await this.host.runner.readRequest(pass, source, targetOf(mapping), options);
    } catch (error) {
      throw this.#blame(error, (path) => locate(plans, node, data, path, siteOf(mapping)));
    }
  }

  /** The handler's argument: the DTO, or the entity that is made of it. */
  toArgument(mapping: RequestMapping, dto: unknown): unknown {
    if (mapping.entity !== undefined) return this.#toEntity(mapping, dto);
    this.#given.push([mapping, dto]);
    return dto;
  }

  async #toEntity(mapping: RequestMapping, dto: unknown): Promise<unknown> {
    const { reader, runner } = this.host;
    const target = mapping.isList ? [mapping.entity] : mapping.entity;
    const pass = { intent: 'back', isPartial: this.isPartial(mapping), isValidated: true } as const;
    const options = { ...this.options, from: mapping.union ? undefined : mapping.dto };
    try {
      return await runner.readRequest(pass, dto, target, options);
    } catch (error) {
      const { node } = reader.resolve(target, 'back', options);
      // The DTO took the value, so an object in it was meant.
      throw this.#blame(error, (path, code) =>
        code === 'no_target' ? undefined : this.#siteInDto(mapping, dto, node, path),
      );
    }
  }

  /** Throws the client's error if the handler's is about an update with a DTO that it was given, or with one of its items. */
  async blameClientFor(thrown: unknown): Promise<void> {
    const { error, source, target, options } = refusedUpdateBehind(thrown) ?? {};
    for (const [mapping, given] of error ? this.#given : NONE) {
      const index = Array.isArray(given) ? given.indexOf(source) : -1;
      if (source !== given && index < 0) continue;
      const { node } = this.host.reader.resolve(target, 'update', options);
      const refusal = this.#blame(error, (path) =>
        this.#siteInDto(mapping, given, node, index < 0 ? path : [index, ...path]),
      );
      if (refusal instanceof Refusal) throw await this.errorFor(mapping.part, refusal);
    }
  }

  /** What the client is told of an error in reading a part of its request. */
  async errorFor(part: RequestMapping['part'], error: unknown): Promise<unknown> {
    return error instanceof Refusal
      ? error.toError(part, this.host.exceptionFactory)
      : toClientError(error, routeNameOf(this.context));
  }

  /** The issues as faults, if the client can correct every one. `siteOfIssue` is undefined for a place that it cannot reach. */
  faultsAmong(
    issues: readonly MappingIssue[],
    siteOfIssue: (path: Path, code: IssueCode) => Site | undefined,
  ): Fault[] | undefined {
    const faults: Fault[] = [];
    for (const issue of issues) {
      const { code, cause } = issue;
      const site = CLIENT_FAULTS.has(code) ? siteOfIssue(pathOfIssue(issue), code) : undefined;
      if (site === undefined || cause instanceof HttpException) return undefined;
      if (code === 'no_target' && site.field && this.#mustHoldObject(site.field)) return undefined;
      faults.push({ path: pathTo(site), code, message: clientMessageOf(issue), cause });
    }
    return faults;
  }

  #siteInDto(
    mapping: RequestMapping,
    dto: unknown,
    entity: ValueNode,
    path: Path,
  ): Site | undefined {
    const own = pathInDto(this.host.reader, entity, mapping.union ? undefined : mapping.dto, path);
    return own && locate(this.plans, this.nodeOf(mapping), dto, own, siteOf(mapping));
  }

  /** Whether an object is what the field is meant to hold, so that the fault is its missing target. */
  #mustHoldObject(field: RequestField): boolean {
    const { schema, checks, documented, unknownType } = field.facts;
    const reflected = reflectedTypeOf(field.declared);
    return (
      this.madeObjects.has(field) ||
      (schema ?? unknownType) !== undefined ||
      checks.holdsObject ||
      documented?.holdsObject === true ||
      isModelClass(reflected) ||
      reflected === Map
    );
  }

  #blame(error: unknown, siteOfIssue: (path: Path, code: IssueCode) => Site | undefined): unknown {
    const faults =
      error instanceof MappingError ? this.faultsAmong(error.issues, siteOfIssue) : undefined;
    return faults === undefined ? error : new Refusal(faults);
  }
}
