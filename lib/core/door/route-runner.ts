import { overlay, type Settings, settingsIn } from '../convert/settings.js';
import type { MappingContext, MappingSettings } from '../declarations/field-options.js';
import {
  type CallKind,
  CALLS,
  concludeWhenReady,
  isPrototypePolluted,
  requestCall,
} from '../engine/call.js';
import type { Engine } from '../engine/engine.js';
import { MappingError, refuseAny } from '../issues/errors.js';
import type { MappingIssue } from '../issues/issue.js';
import { CALL_CHECKS, type MapOptions } from '../options.js';
import type { FieldPlan } from '../plan/field-plan.js';
import type { ValueNode } from '../plan/nodes.js';
import type { ObjectPlan } from '../plan/object-plan.js';
import type { Intent } from '../plan/plan.js';
import { checkOptions } from '../profile/check-options.js';
import type { BuildRecord } from '../runtime/build-records.js';
import { CAREFUL, DYNAMIC } from '../runtime/compilation.js';
import { fieldMapper } from '../runtime/map-field.js';
import { Pending } from '../runtime/pending.js';
import { recordingFor } from '../runtime/recording.js';
import { type MapFn, Run } from '../runtime/run.js';
import { valueMapper } from '../runtime/targets/map-value.js';
import { settingsFor } from '../runtime/targets/target-context.js';
import { writerOf } from '../runtime/writers.js';
import { type Fields, NONE } from '../values/kinds.js';
import type { Limits } from '../values/limits.js';
import type { Path } from '../values/path.js';

export { clientMessageOf } from '../issues/problem.js';
export { isGetterOnly } from '../fields/class-field.js';
export type { Settings } from '../convert/settings.js';
export {
  allOf,
  canGenerateCode,
  type Code,
  commaSeparated,
  js,
  literal,
  Unit,
} from '../compile/code.js';
export {
  type Constraint,
  constraintsOf,
  type PropertyConstraints,
  type ValidationArguments,
} from '../interop/class-validator/constraints.js';
export { inKeyCase } from '../policies/words.js';
export { createBlank } from '../runtime/destinations.js';
export { isYes } from '../runtime/gates.js';
export { keysOfIssue } from '../runtime/run.js';
export { isAboutItemKey } from '../objects/item-keys.js';

const RESPONSES = {
  plain: CALLS.plainResponse,
  json: CALLS.jsonResponse,
  instance: CALLS.instanceResponse,
};

/** One pass over a request's data. */
export interface RequestPass {
  readonly intent: Intent;
  /** The result holds only what was sent: no defaults and no initial values. */
  readonly isPartial: boolean;
  /** The pipes have run, so each field's `parse` runs now. */
  readonly isValidated: boolean;
}

/** What a `Converter` gives for a value that it cannot convert. No error, as bad input needs no stack trace. */
export class Unconverted {
  constructor(readonly issues: readonly MappingIssue[]) {}
}

/** Does the engine's work for one value of a request. It gives the result or `Unconverted`, or a promise of either. */
export type Converter = (value: unknown, call: RequestCall, holder?: unknown) => unknown;

/** Leaves on a DTO the record that the engine would have. `passed` follows the fields that were named as watched. */
export type Recorder = (
  dto: Fields,
  call: RequestCall,
  passed: readonly boolean[],
  isIncomplete: boolean,
) => void;

/** The options of one request, for the values that are converted one by one. */
export class RequestCall {
  readonly groups: readonly string[];
  readonly version: number | undefined;
  readonly context: MappingContext;
  readonly settings: MappingSettings | undefined;
  /** Whether a plain read of a key could find one that `Object.prototype` has gained. */
  readonly isPolluted: boolean = isPrototypePolluted();
  /** Shared by the DTOs that have nothing of their own to record. */
  readonly record: BuildRecord;

  /** @throws MappingError for a bad option */
  constructor(
    private readonly limits: Limits,
    options: MapOptions,
    readonly kind: CallKind,
  ) {
    refuseAny(checkOptions(options, CALL_CHECKS));
    this.groups = options.groups ?? NONE;
    this.version = options.version;
    this.context = (options.context ?? {}) as MappingContext;
    this.settings = settingsIn(options);
    this.record = { plan: undefined, groups: this.groups };
  }

  newRun(): Run {
    const run = new Run(this.limits, this.kind);
    run.groups = this.groups;
    run.version = this.version;
    run.context = this.context;
    run.settings = this.settings;
    return run;
  }
}

async function awaited(result: unknown): Promise<unknown> {
  try {
    return await result;
  } catch (error) {
    if (error instanceof MappingError) return new Unconverted(error.issues);
    throw error;
  }
}

function converterFrom(compile: (mode: number) => MapFn): Converter {
  const mappers: MapFn[] = [];
  return (value, call, holder) => {
    const mode = call.kind.mode | (call.settings ? DYNAMIC : 0) | (call.isPolluted ? CAREFUL : 0);
    const run = call.newRun();
    let result: unknown;
    try {
      result = (mappers[mode] ??= compile(mode))(value, run, undefined, holder);
    } catch (error) {
      run.abort(error);
    }
    if (result instanceof Pending) return awaited(concludeWhenReady(run, result));
    return run.issueCount === 0 ? result : new Unconverted(run.issues());
  };
}

/** How routes map. Each method gives its result, or a promise if something had to be awaited. */
export class RouteRunner {
  readonly #engine: Engine;

  constructor(engine: Engine) {
    this.#engine = engine;
  }

  get limits(): Limits {
    return this.#engine.limits;
  }

  /** `narrowed` holds the paths that a client picked, already checked. */
  respond(
    output: keyof typeof RESPONSES,
    source: unknown,
    target: unknown,
    options?: MapOptions,
    narrowed?: readonly Path[],
  ): unknown {
    return this.#engine.call(RESPONSES[output], source, target, options, narrowed);
  }

  readRequest(pass: RequestPass, data: unknown, target: unknown, options?: MapOptions): unknown {
    return this.#engine.call(
      requestCall(pass.intent, pass.isPartial, pass.isValidated),
      data,
      target,
      options,
    );
  }

  callFor({ intent, isPartial, isValidated }: RequestPass, options: MapOptions): RequestCall {
    return new RequestCall(this.limits, options, requestCall(intent, isPartial, isValidated));
  }

  /** The settings for a field, or with none for a whole parameter. */
  settingsOf(call: RequestCall | undefined, plan?: ObjectPlan, field?: FieldPlan): Settings {
    return overlay(
      overlay(plan?.settings ?? this.#engine.planner.settings, call?.settings),
      field?.settings,
    );
  }

  /** To the node's target, under the settings of the field that holds the value. */
  converterOf(node: ValueNode, plan?: ObjectPlan, field?: FieldPlan): Converter {
    const { compiler: compilation, planner } = this.#engine;
    const settingsOf = settingsFor(plan?.settings ?? planner.settings, field?.settings);
    return converterFrom((mode) => valueMapper(node, { compilation, mode, settingsOf }));
  }

  /** All that the engine does between reading a field and writing it. Its issues lie under the field's name. */
  fieldConverterOf(plan: ObjectPlan, field: FieldPlan): Converter {
    return converterFrom((mode) => fieldMapper(this.#engine.compiler, plan, field, mode));
  }

  /** Writes a value to its holder through the field's setter or method. */
  writerOf(field: FieldPlan): Converter {
    const write = writerOf(this.#engine.compiler, field, 0);
    return converterFrom(
      () => (value, run, _, holder) => write(holder as Fields, value, run, holder, false),
    );
  }

  recorderOf(plan: ObjectPlan, watched: readonly FieldPlan[]): Recorder {
    const recording = recordingFor(
      { compilation: this.#engine.compiler, plan, mode: 0, sourceClass: Object },
      watched,
    );
    if (recording === undefined) return () => undefined;
    const { write, record: make } = recording;
    return (dto, call, passed, isIncomplete) => {
      const record =
        watched.length === 0 || typeof make !== 'function'
          ? call.record
          : make(dto, undefined, call.newRun(), passed);
      write(dto, isIncomplete ? { ...record, isIncomplete } : record);
    };
  }
}
