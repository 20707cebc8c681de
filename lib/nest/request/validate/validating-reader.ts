import type { ArgumentMetadata } from '@nestjs/common';
import { isNil, isObject, NONE, remember, whenResolved } from '../../../core/door/helpers.js';
import type { ObjectPlan, ValueNode } from '../../../core/door/plan-reader.js';
import { RouteRunner } from '../../../core/door/route-runner.js';
import type { PartReader } from '../../routes/part-readers.js';
import {
  type RequestMapping,
  type RouteParameter,
  routeParametersOf,
} from '../../routes/request-metadata.js';
import { validateOptionsFor } from '../../routes/request-pipes.js';
import type { ValidateOptions } from '../../routes/validate-option.js';
import { needsFields, PROPERTIES, valueFor } from '../parameter-value.js';
import { faultAt, refuseAll } from '../refusal.js';
import { RequestPlans } from '../request-plans.js';
import { RequestScope } from '../request-scope.js';
import { respelled, routeSpellings } from '../route-parameters.js';
import { isBlank } from '../text/field-text.js';
import { declaredKeys, isText, unfoldPart } from '../text/read-text.js';
import { pathTo, siteOf } from '../walker.js';
import { ObjectReader } from './object-reader.js';
import { Pass, type ValueReader } from './pass.js';
import { takesBlank } from './type-rules.js';
import { type Form, type Readers, valueReader } from './value-readers.js';

function nameOfForm({ isText, completeness, part }: Form): string {
  return `${isText ? 'text' : 'json'} ${completeness} ${part}`;
}

/** Each reader is made on first use, which is after the application has called `useContainer`. */
class CompiledReaders implements Readers {
  readonly #known = new WeakMap<object, Map<string, ValueReader>>();

  constructor(
    readonly plans: RequestPlans,
    readonly runner: RouteRunner,
    readonly options: ValidateOptions,
  ) {}

  ofPlan(plan: ObjectPlan, form: Form): ValueReader {
    return this.#remember(plan, form, () => new ObjectReader(plan, form, this).read);
  }

  ofParameter(node: ValueNode, form: Form): ValueReader {
    return this.#remember(node, form, () =>
      valueReader(node, { readers: this, form, field: undefined, nullItems: NONE }),
    );
  }

  #remember(owner: object, form: Form, make: () => ValueReader): ValueReader {
    return remember(
      remember(this.#known, owner, () => new Map()),
      nameOfForm(form),
      make,
    );
  }
}

interface KnownReaders {
  readonly byOptions: Map<string, CompiledReaders>;
  readonly byController: WeakMap<object, WeakMap<RequestMapping, CompiledReaders>>;
}

const readersByPlans = new WeakMap<RequestPlans, KnownReaders>();

/** Reads and validates a part of a request in one pass, ahead of the application's pipes. */
export class ValidatingReader implements PartReader {
  readonly part: RequestMapping['part'];
  /** The parameters that Nest has yet to hand to the first pipe. */
  readonly #awaited: RouteParameter[];
  /** The finished DTOs that are on their way through the pipes. */
  readonly #inPipes = new Map<
    RequestMapping,
    { readonly metadata: ArgumentMetadata; dto?: unknown }
  >();
  /** Nest's own parameters, which `ValidationPipe` must still see. */
  readonly #others: ArgumentMetadata[] = [];
  #sent: { readonly data: unknown } | undefined;

  constructor(
    private readonly scope: RequestScope,
    private readonly mappings: readonly RequestMapping[],
  ) {
    this.part = mappings[0].part;
    this.#awaited = this.#parameters();
  }

  beforePipes(value: unknown, metadata: ArgumentMetadata): unknown {
    const mapping = this.#awaited.shift()?.mapping;
    if (mapping === undefined) {
      this.#others.push(metadata);
      return value;
    }
    const entry: { metadata: ArgumentMetadata; dto?: unknown } = { metadata };
    this.#inPipes.set(mapping, entry);
    return this.#answering(() => whenResolved(this.#read(mapping), (dto) => (entry.dto = dto)));
  }

  hasValidated(value: unknown, { data, metatype }: ArgumentMetadata): boolean {
    const isAlike = (other: ArgumentMetadata): boolean =>
      other.data === data && other.metatype === metatype;
    const hasTwin = this.#others.some(isAlike);
    return [...this.#inPipes.values()].some(
      ({ metadata, dto }) => isAlike(metadata) && (!hasTwin || (isObject(dto) && dto === value)),
    );
  }

  afterPipes(mapping: RequestMapping, piped: unknown): unknown {
    // No pipe sees headers, and the first one is not asked again when an interceptor retries the handler.
    const isRead = this.#inPipes.delete(mapping);
    return this.#answering(() =>
      whenResolved(isRead ? piped : this.#read(mapping), (dto) =>
        this.scope.toArgument(mapping, dto),
      ),
    );
  }

  release(): void {
    this.#inPipes.clear();
  }

  #parameters(): RouteParameter[] {
    const { context } = this.scope;
    return routeParametersOf(context.getClass(), context.getHandler()).filter(
      ({ part }) => part === this.part,
    );
  }

  /** Stays synchronous for a valid request that awaits nothing. */
  #answering(work: () => unknown): unknown {
    const refuse = async (error: unknown): Promise<never> => {
      throw await this.scope.errorFor(this.part, error);
    };
    try {
      const result = work();
      return result instanceof Promise ? result.catch(refuse) : result;
    } catch (error) {
      return refuse(error);
    }
  }

  #read(mapping: RequestMapping): unknown {
    const { scope, part } = this;
    const node = scope.nodeOf(mapping);
    const form: Form = {
      isText: isText(scope.request, part),
      completeness: scope.isPartial(mapping) ? 'patch' : 'whole',
      part: mapping.key === undefined ? part : undefined,
    };
    const given = valueFor(mapping, (this.#sent ??= { data: this.#dataOf(form) }).data);
    const value = given ?? (needsFields(node) ? {} : mapping.isList && form.isText ? [] : given);
    if (isNil(value) && !mapping.isList) return value;
    if (form.isText && isBlank(value) && !takesBlank(node) && !needsFields(node)) {
      refuseAll(
        part === 'param' ? [faultAt(pathTo(siteOf(mapping)), 'a value, not a blank')] : NONE,
      );
      return null;
    }
    let otherKeys: Set<unknown> | undefined;
    const findOthers = (): Set<unknown> =>
      (otherKeys ??= new Set([
        ...declaredKeys(scope, this.mappings),
        ...this.#parameters().map(({ key }) => key),
      ]));
    return new Pass(scope, mapping, findOthers).run(
      this.#readersFor(mapping).ofParameter(node, form),
      value,
    );
  }

  #dataOf({ isText }: Form): unknown {
    const { scope, mappings, part } = this;
    const raw = scope.request[PROPERTIES[part]];
    // Node has put the names of headers in lower case.
    if (!isText || part === 'headers') return raw;
    return unfoldPart(
      scope,
      mappings,
      part === 'param' ? respelled(raw, routeSpellings(scope, mappings, raw), 'key') : raw,
    );
  }

  #readersFor(mapping: RequestMapping): CompiledReaders {
    const { host, context, plans } = this.scope;
    const { byOptions, byController } = remember(readersByPlans, plans, () => ({
      byOptions: new Map(),
      byController: new WeakMap(),
    }));
    const controller = context.getClass();
    return remember(
      remember(byController, controller, () => new WeakMap()),
      mapping,
      () => {
        const options = validateOptionsFor(
          host.options.validate,
          { controller, handler: context.getHandler() },
          mapping,
        );
        return remember(
          byOptions,
          JSON.stringify(options),
          () => new CompiledReaders(plans, host.runner, options),
        );
      },
    );
  }
}
