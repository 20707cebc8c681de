import { HttpException } from '@nestjs/common';
import {
  type Fields,
  isStackOverflow,
  isThenable,
  type Limits,
  NONE,
  type Path,
  whenResolved,
} from '../../../core/door/helpers.js';
import { RequestCall, Unconverted } from '../../../core/door/route-runner.js';
import { type IssueCode, MappingError } from '../../../core/index.js';
import { intentOf, type RequestMapping } from '../../routes/request-metadata.js';
import { isDeeperThan } from '../raw-data.js';
import { type Fault, faultAt, MOST_FAULTS, Refusal, refuseAll } from '../refusal.js';
import { failureAt, RequestScope } from '../request-scope.js';
import { refuseDepth } from '../text/field-text.js';
import { pathTo, type Site } from '../walker.js';
import { Spot } from './spot.js';

/** Reads a value that is neither null nor missing. It gives a promise if it has to wait, and a faulty value as it came. */
export type ValueReader = (value: unknown, spot: Spot, pass: Pass) => unknown;

export type Validate = (object: Fields, spot: Spot, pass: Pass) => void;

/** Work that must not see a value before all is valid, such as `parse`. */
interface LateStep {
  readonly spot: Spot;
  readonly run: () => unknown;
}

/** The state of reading and validating one parameter of one request. */
export class Pass {
  readonly call: RequestCall;
  /** The call changes no setting, so a value of the right type needs no work. */
  readonly isUsual: boolean;
  /** The engine builds the DTO again in the end, and then does the late steps itself. */
  readonly isRebuilt: boolean;
  /** How many partial objects so far lack a required field. An object that holds one is incomplete too. */
  incompleteObjects: number = 0;
  readonly #root: Spot;
  readonly #limits: Limits;
  /** The objects that wait for their validators, each before those inside it. */
  #spots: Spot[] = [];
  #validators: Validate[] = [];
  readonly #waits: Promise<unknown>[] = [];
  #lateSteps: LateStep[] = [];
  /** What the application's own code threw. */
  #failure: { readonly error: unknown } | undefined;
  #hasSkips = false;
  #mismatches = 0;
  #messages = 0;
  #objects = 0;

  /** `otherKeys` are those of the part that other parameters take. */
  constructor(
    readonly scope: RequestScope,
    readonly mapping: RequestMapping,
    readonly otherKeys: () => ReadonlySet<unknown>,
  ) {
    const { runner } = scope.host;
    this.call = runner.callFor(
      { intent: intentOf(mapping), isPartial: scope.isPartial(mapping), isValidated: true },
      scope.options,
    );
    this.isUsual = this.call.settings === undefined;
    this.isRebuilt = scope.plans.has(scope.nodeOf(mapping), 'construct');
    this.#root = new Spot(undefined, mapping.key, undefined, 0);
    this.#limits = runner.limits;
  }

  /** There are more faults than a client is told, so looking for others is wasted. */
  get isFull(): boolean {
    return this.#mismatches >= MOST_FAULTS;
  }

  /**
   * Gives the DTO, or a promise of it if something had to be awaited.
   * @throws Refusal
   */
  run(read: ValueReader, value: unknown): unknown {
    try {
      return whenResolved(read(value, this.#root, this), (result) => this.#finish(result));
    } catch (error) {
      if (isStackOverflow(error)) refuseDepth(undefined, this.scope.deepest);
      throw error;
    }
  }

  /** Each turn waits, validates or runs late steps, and may leave more of each for the next. */
  #finish(result: unknown): unknown {
    while (this.#waits.length === 0) {
      if (this.#spots.length > 0) this.#validate();
      else {
        this.#conclude();
        if (!this.#runDeepestSteps())
          return this.isRebuilt ? this.scope.toDto(this.mapping, result) : result;
      }
    }
    return Promise.all(this.#waits.splice(0)).then(() => this.#finish(result));
  }

  /** Notes an object that is about to be filled. */
  enter(spot: Spot, object: Fields, validate: Validate | undefined, isRecursive: boolean): void {
    spot.object = object;
    if (spot.depth >= this.scope.deepest) refuseDepth(undefined, this.scope.deepest);
    if (isRecursive) {
      const { maxDepth, maxObjects } = this.#limits;
      if (++spot.level > maxDepth) refuseDepth(spot, maxDepth);
      if (++this.#objects > maxObjects)
        refuseAll([faultAt([], `at most ${maxObjects} objects`, 'max_objects')]);
    }
    if (validate === undefined) return;
    this.#spots.push(spot);
    this.#validators.push(validate);
  }

  /** For data that goes to the application's code, or to a validator, as it came. */
  checkDepth(value: unknown, spot: Spot): void {
    const { deepest } = this.scope;
    if (typeof value === 'object' && isDeeperThan(value, deepest - spot.depth))
      refuseDepth(undefined, deepest);
  }

  /** Gives the value back, so that the field's validators can say in their own words what is wrong with it. */
  mismatch(
    spot: Spot,
    value: unknown,
    text: string,
    code: IssueCode = 'invalid_value',
    cause?: unknown,
  ): unknown {
    this.checkDepth(value, spot);
    if (this.#mismatches++ >= MOST_FAULTS) return value;
    spot.mismatch ??= { code, text, cause };
    spot.markFaulty();
    return value;
  }

  /** A function that was given the client's value has thrown. */
  refuseFor(spot: Spot, value: unknown, error: unknown): unknown {
    if (error instanceof HttpException || error instanceof Refusal) this.fail(error);
    return this.mismatch(spot, value, 'must be a valid value', 'invalid_value', error);
  }

  /** Tells whether there is room for more. */
  report(spot: Spot, name: string, message: string): boolean {
    if (this.#messages++ >= MOST_FAULTS) return false;
    (spot.messages ??= new Map()).set(name, message);
    spot.markFaulty();
    return true;
  }

  add(spot: Spot, faults: readonly Fault[]): void {
    if (faults.length === 0 || this.isFull) return;
    this.#mismatches += faults.length;
    (spot.faults ??= []).push(...faults);
    spot.markFaulty();
  }

  /** Takes what a converter gave for the value. `skipped` keys of its issues' paths lead to the spot. */
  accept(result: unknown, value: unknown, spot: Spot, skipped = 0): unknown {
    if (result instanceof Promise)
      return result.then((ready) => this.accept(ready, value, spot, skipped));
    if (!(result instanceof Unconverted)) return result;
    const { field } = spot;
    const siteAt = (path: Path): Site =>
      path.slice(skipped).reduce<Site>((outer, key) => ({ outer, key, field }), spot);
    const faults = this.scope.faultsAmong(result.issues, siteAt);
    if (faults === undefined) this.fail(failureAt(spot, result.issues, skipped));
    this.checkDepth(value, spot);
    const start = pathTo(spot).length;
    for (const { path, code, message, cause } of faults ?? NONE) {
      const inner = path
        .slice(start)
        .reduce((outer, key) => outer.itemAt(key, Number(key) || 0), spot);
      this.mismatch(inner, undefined, message.replace(/^Expected /, 'must be '), code, cause);
    }
    return value;
  }

  /** The application's code has failed. Bad input may be why, so a refusal comes first, unless it was meant for the client. */
  fail(error: unknown): void {
    if (this.#failure === undefined || (isMeant(error) && !isMeant(this.#failure.error)))
      this.#failure = { error };
  }

  skip(spot: Spot): void {
    this.#hasSkips = spot.isSkipped = true;
  }

  wait(promise: Promise<unknown>): void {
    this.#waits.push(promise.catch((error: unknown) => this.fail(error)));
  }

  afterValidation(spot: Spot, run: () => unknown): void {
    if (!this.isRebuilt) this.#lateSteps.push({ spot, run });
  }

  #validate(): void {
    const [spots, validators] = [this.#spots, this.#validators];
    [this.#spots, this.#validators] = [[], []];
    for (let index = 0; index < spots.length && this.#messages < MOST_FAULTS; index++) {
      const spot = spots[index];
      if (!(this.#hasSkips && spot.isBelowSkipped))
        validators[index](spot.object as Fields, spot, this);
    }
  }

  #conclude(): void {
    const failure = this.#failure;
    if (failure !== undefined && isMeant(failure.error)) throw failure.error;
    if (this.#mismatches + this.#messages > 0)
      throw new Refusal(this.#root.collect([], this.mapping));
    if (failure !== undefined) throw failure.error;
  }

  /** The steps for an object's fields come before the one that is given that object. */
  #runDeepestSteps(): boolean {
    const steps = this.#lateSteps;
    if (steps.length === 0) return false;
    const deepest = steps.reduce((most, { spot }) => Math.max(most, spot.depth), 0);
    this.#lateSteps = steps.filter(({ spot }) => spot.depth < deepest);
    for (const { spot, run } of steps) {
      const result = spot.depth === deepest && !this.isFull ? run() : undefined;
      if (result instanceof Promise) this.wait(result);
    }
    return true;
  }
}

function isMeant(error: unknown): boolean {
  const causes = error instanceof MappingError ? error.issues.map(({ cause }) => cause) : [error];
  return causes.some((cause) => cause instanceof HttpException || cause instanceof Refusal);
}

/** Calls a function of the user's with a client's value. If it throws, that value is refused. */
export function calling(
  call: () => unknown,
  value: unknown,
  spot: Spot,
  pass: Pass,
  next: (result: unknown) => unknown,
): unknown {
  const refuse = (error: unknown): unknown => pass.refuseFor(spot, value, error);
  let result: unknown;
  try {
    result = call();
  } catch (error) {
    return refuse(error);
  }
  return isThenable(result) ? Promise.resolve(result).then(next, refuse) : next(result);
}
