import { compileStamp } from '../compile/emit-stamp.js';
import { DEFAULT_SETTINGS, overlay, settingsIn } from '../convert/settings.js';
import type { Surroundings } from '../fields/claimed-target.js';
import { MapperConfigError, MappingError } from '../issues/errors.js';
import type { MappingIssue } from '../issues/issue.js';
import { expected, Problem, ProblemError } from '../issues/problem.js';
import { JsonCompiler } from '../json/json-compiler.js';
import {
  type MapIntoOptions,
  type MapOptions,
  type MapperOptions,
  ROOT_CHECKS,
} from '../options.js';
import type { ValueNode } from '../plan/plan.js';
import {
  checkPlans,
  distinct,
  type Findings,
  nodeOfMapping,
} from '../planner/checks/check-plans.js';
import { Planner } from '../planner/planner.js';
import { defaultPolicies } from '../policies/built-in-policies.js';
import { PolicyChain } from '../policies/policy-chain.js';
import { checkOptions } from '../profile/check-options.js';
import type { Declarations, DeclaredMapping } from '../profile/declared-mapping.js';
import { Registry } from '../profile/registry.js';
import { BuildRecords } from '../runtime/build-records.js';
import { updatable } from '../runtime/destinations.js';
import type { ReadAhead } from '../runtime/read-ahead.js';
import { Run } from '../runtime/run.js';
import { commit } from '../runtime/staging.js';
import { classOf } from '../values/class.js';
import { DEFAULT_LIMITS, type Limits } from '../values/limits.js';
import type { Path } from '../values/path.js';
import { type CallKind, CALLS, conclude, concludeWhenReady, start } from './call.js';
import { FlatUpdates, SingleCalls } from './fast-paths.js';
import { ResolvedTargets } from './resolved-target.js';
import { WarningLog } from './warning-log.js';

const NOT_UPDATABLE = expected(
  'an object to update',
  'For a list, update its owner, or each item by itself.',
);
const NO_CLASS = expected(
  'an instance of a class to update',
  'Name the class of a plain object with the option `to`.',
  'invalid_target',
);

const STANDALONE: Surroundings = { findModel: () => undefined, validatesRequests: false };

export interface Log {
  warn(line: string): void;
  trace(line: string): void;
}

/** What stays the same for a mapper when more mappings are registered. */
interface Environment {
  readonly options: MapperOptions;
  readonly log: Log;
  readonly policies: PolicyChain;
  readonly records: BuildRecords;
  readonly warnings: WarningLog;
  readonly surroundings: Surroundings;
}

/** The plans and functions for one set of declarations. */
export class Engine {
  readonly planner: Planner;
  readonly compiler: JsonCompiler;
  readonly targets: ResolvedTargets;
  readonly limits: Limits;
  readonly singleMaps: SingleCalls = new SingleCalls(this, CALLS.map);
  readonly singlePlains: SingleCalls = new SingleCalls(this, CALLS.toPlain);
  readonly flatUpdates: FlatUpdates = new FlatUpdates(this);

  private constructor(
    private readonly environment: Environment,
    readonly registry: Registry,
  ) {
    const { options, log, policies, records, warnings } = environment;
    const {
      trace,
      maxDepth = DEFAULT_LIMITS.maxDepth,
      maxObjects = DEFAULT_LIMITS.maxObjects,
    } = options;
    this.planner = new Planner(
      registry,
      policies,
      overlay(DEFAULT_SETTINGS, settingsIn(options)),
      options.fallThrough === true,
      options.keyCase,
      environment.surroundings,
    );
    this.compiler = new JsonCompiler(
      this.planner,
      records,
      trace === true ? (line) => log.trace(line) : trace || undefined,
      (warning) => warnings.log(warning),
      (warning) => warnings.errorsAmong([warning]).length > 0,
    );
    this.targets = new ResolvedTargets(
      this.compiler,
      options.classTransformer,
      options.omitNull === true,
    );
    this.limits = { maxDepth, maxObjects };
  }

  static create(options: MapperOptions, log: Log, surroundings: Surroundings = STANDALONE): Engine {
    const problems = checkOptions(options, ROOT_CHECKS);
    if (problems.length > 0) throw new MapperConfigError(problems.map((problem) => problem.at('')));
    const policies = new PolicyChain(options.policies ?? defaultPolicies);
    return new Engine(
      {
        options,
        log,
        policies,
        surroundings,
        records: new BuildRecords(compileStamp),
        warnings: new WarningLog(options, (line) => log.warn(line)),
      },
      new Registry([]),
    );
  }

  get warnings(): WarningLog {
    return this.environment.warnings;
  }

  with(declarations: Declarations): Engine {
    return new Engine(
      this.environment,
      new Registry([...this.registry.declarations, declarations]),
    );
  }

  /** Adds to this engine's own registry. Its plans are kept, unless one of them could now come out differently. */
  extendedBy(declarations: Declarations): Engine {
    const keepsPlans = !this.registry.wasAskedAbout(declarations);
    this.registry.add(declarations);
    return keepsPlans ? this : new Engine(this.environment, this.registry);
  }

  /** Takes back `extendedBy`, with whatever was planned since. */
  withoutTheLast(): Engine {
    this.registry.removeLast();
    return new Engine(this.environment, this.registry);
  }

  /** Plans the mappings and values, warns, and throws with every fault at once. */
  check(
    mappings: readonly DeclaredMapping[],
    values: readonly ValueNode[] = [],
    known: readonly MappingIssue[] = [],
    warnings: readonly MappingIssue[] = [],
  ): void {
    const { faults, warnings: planned } = this.#plan([
      ...mappings.map((mapping) =>
        nodeOfMapping(this.planner, mapping, this.environment.options.classTransformer),
      ),
      ...values,
    ]);
    const risks = [...warnings, ...planned];
    const errors = [...this.registry.faults, ...known, ...faults];
    errors.push(...this.warnings.errorsAmong(risks));
    if (errors.length > 0) throw new MapperConfigError(distinct(errors));
    for (const warning of risks) this.warnings.log(warning);
  }

  /** The result, or a promise of it if the kind of call can wait and had to. */
  call(
    kind: CallKind,
    source: unknown,
    target: unknown,
    options?: MapOptions,
    narrowed?: readonly Path[],
  ): unknown {
    const run = new Run(this.limits, kind);
    return concludeWhenReady(
      run,
      start(this.targets, run, kind, source, target, options, narrowed),
    );
  }

  /** Maps every value first, and writes only if none was at fault. */
  update(
    source: unknown,
    existing: object,
    options: MapIntoOptions | undefined,
    readAhead?: ReadAhead,
  ): void {
    const root = updatable(existing);
    const target = root && (options?.to ?? classOf(root));
    if (!target || target === Object)
      throw new MappingError([(target ? NO_CLASS : NOT_UPDATABLE).at('')]);
    const run = new Run(this.limits, CALLS.mapInto);
    run.root = root;
    run.readAhead = readAhead;
    start(this.targets, run, CALLS.mapInto, source, target, options);
    commit(run);
    conclude(run, existing);
  }

  #plan(values: readonly ValueNode[]): Findings {
    try {
      return checkPlans(this.planner, values);
    } catch (error) {
      const message =
        'A policy, or a function in a decorator, threw while mappings were planned. See the cause.';
      const problem =
        error instanceof ProblemError ? error.problem : new Problem('rule_failed', message, error);
      return { faults: [problem.at('')], warnings: [] };
    }
  }
}
