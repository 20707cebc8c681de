import { setImmediate } from 'node:timers/promises';
import type { ModulesContainer } from '@nestjs/core';
import { checkOptions, oneOfWords, type OptionChecks } from '../../core/door/declarations.js';
import { remember } from '../../core/door/helpers.js';
import { type ProfileEntry, StartUp } from '../../core/door/start-up.js';
import { MapperConfigError, type MappingIssue } from '../../core/index.js';
import { MapperService } from '../mapper.service.js';
import { checkRoutes } from '../routes/check-routes.js';
import { discoverRoutes } from '../routes/discover-routes.js';
import { inferTargets } from '../routes/infer-targets.js';
import type { InferenceIssues } from '../routes/inferred-mappings.js';
import { globalInterceptors } from '../routes/interceptors.js';
import { logger } from '../routes/logger.js';
import { validateAheadOfPipes } from '../routes/part-readers.js';
import { globalPipes } from '../routes/request-pipes.js';
import { responseMappingOf } from '../routes/route-metadata.js';
import { checkRouteOptions } from '../routes/route-options.js';
import { prepareSubscription } from '../routes/subscriptions.js';
import { VALIDATE } from '../routes/validate-option.js';
import type { MapperRootOptions } from './mapper-module-options.js';
import { unregisteredProfiles } from './unregistered-profiles.js';

/** Provided by each module that has profiles, so that the host can tell when all have come. */
export const PROFILE_GROUP: unique symbol = Symbol('MapperModule profiles');
export const ROOT_MARKER: unique symbol = Symbol('MapperModule.forRoot()');

const ROUTE_CHECKS: OptionChecks = {
  exceptionFactory: ['a function', (value) => typeof value === 'function'],
  unmappedRoutes: oneOfWords('ignore', 'warn', 'error'),
  output: oneOfWords('plain', 'json'),
  validate: VALIDATE,
  inferTargets: [
    "true, false or 'audit'",
    (value) => typeof value === 'boolean' || value === 'audit',
  ],
  auditRate: [
    'a number from 0 to 1',
    (value) => typeof value === 'number' && value >= 0 && value <= 1,
  ],
  onAuditFinding: ['a function', (value) => typeof value === 'function'],
};

function fault(code: MappingIssue['code'], message: string): MapperConfigError {
  return new MapperConfigError([{ path: '', code, message }]);
}

// Keyed by the application's own container, so that two applications share nothing.
const hosts = new WeakMap<ModulesContainer, MapperHost>();

/** Gathers one application's options and profiles, in whatever order Nest builds them. */
export class MapperHost extends StartUp {
  readonly service: MapperService = new MapperService(this);

  perRequest: MapperRootOptions['perRequest'];
  exceptionFactory: MapperRootOptions['exceptionFactory'];
  options: MapperRootOptions = {};
  #isReady = false;
  /** The application is starting, so it has all its global interceptors. */
  #isWired = false;
  /** An early check held back warnings that a global serializer may yet prove wrong. */
  #isCheckUnfinished = false;
  #globalsSeen = 0;
  #inference: InferenceIssues = { faults: [], warnings: [] };
  readonly #profiles: ProfileEntry[] = [];
  #unrecorded: ProfileEntry[] = [];
  #groupsAwaited: number;
  #lazyLoad: Promise<void> | undefined;

  private constructor(readonly modules: ModulesContainer) {
    super();
    const count = (token: symbol): number =>
      [...modules.values()].filter(({ providers }) => providers.has(token)).length;
    const roots = count(ROOT_MARKER);
    if (roots === 0) {
      throw fault(
        'missing_module',
        '@MapTo, @MapBody, @MapQuery and forFeature() need MapperModule.forRoot(). Import it in the root module.',
      );
    }
    if (roots > 1)
      throw fault(
        'duplicate',
        'MapperModule.forRoot() is imported more than once. Use forFeature() for further profiles.',
      );
    this.#groupsAwaited = count(PROFILE_GROUP);
    for (const { controller, handler } of discoverRoutes(modules)) {
      const mapping = responseMappingOf(controller, handler);
      if (mapping !== undefined && mapping.options.audit !== true) prepareSubscription(handler);
    }
  }

  static of(modules: ModulesContainer): MapperHost {
    return remember(hosts, modules, () => new MapperHost(modules));
  }

  /** Undefined for an application that does not use this library. */
  static find(modules: ModulesContainer): MapperHost | undefined {
    return hosts.get(modules);
  }

  configure(all: MapperRootOptions): void {
    const { perRequest, ...checked } = all;
    const entries = Object.entries(checked);
    const among = (areForRoutes: boolean): MapperRootOptions =>
      Object.fromEntries(
        entries.filter(([name]) => Object.hasOwn(ROUTE_CHECKS, name) === areForRoutes),
      );
    const problems = checkOptions(among(true), ROUTE_CHECKS);
    if (problems.length > 0) throw new MapperConfigError(problems.map((problem) => problem.at('')));
    if (all.validate) validateAheadOfPipes(this.modules);
    this.options = all;
    this.perRequest = perRequest;
    this.exceptionFactory = all.exceptionFactory;
    this.setOptions(
      among(false),
      {
        warn: (line) => logger.warn(line),
        trace: (line) => logger.debug(line),
      },
      () => discoverRoutes(this.modules),
      Boolean(all.validate),
    );
  }

  /** A lazily loaded module's profiles are checked before its loading ends, so that it fails if they are at fault. */
  async addProfiles(profiles: readonly ProfileEntry[]): Promise<void> {
    this.#groupsAwaited--;
    this.#unrecorded.push(...profiles);
    this.#profiles.push(...profiles);
    if (!this.#isReady) return;
    // The features of one load may need each other's converters, so they are taken together.
    await (this.#lazyLoad ??= setImmediate().then(() => {
      this.#lazyLoad = undefined;
      this.#adopt(this.#unrecorded.splice(0));
    }));
  }

  /** Also runs on first use, so that the mapper works before this module's `onModuleInit`, or with none. */
  start(): void {
    if (this.#isReady) return;
    if (!this.isConfigured || this.#groupsAwaited > 0) {
      throw fault(
        'invalid_profile',
        'The mapper was used before all profiles were built. Map in onModuleInit() or later, not in a constructor or a factory.',
      );
    }
    this.#adopt(this.#unrecorded);
    this.#unrecorded = [];
    this.#isReady = true;
  }

  /** An earlier use, such as `documentMappings`, may have come before `useGlobalInterceptors` or `useGlobalPipes`. */
  startApplication(): void {
    this.#isWired = true;
    if (!this.#isReady) this.start();
    else if (this.#isCheckUnfinished || this.#globalsSeen !== this.#countGlobals()) this.#adopt([]);
  }

  #countGlobals(): number {
    return globalInterceptors(this.modules).length + globalPipes(this.modules).length;
  }

  #adopt(profiles: readonly ProfileEntry[]): void {
    this.addChecked(profiles, (reader) => {
      if (!this.#isReady || this.#globalsSeen !== this.#countGlobals())
        this.#inference = inferTargets(reader, this.modules, this.options);
      const checked = checkRoutes(reader, this.modules, this.options);
      const own = checkRouteOptions(reader, this.modules);
      const { values } = checked;
      const faults = [...this.#inference.faults, ...checked.faults, ...own];
      const warnings = [...this.#inference.warnings, ...checked.warnings];
      const certain = warnings.filter(({ code }) => this.#isWired || code !== 'skipped_transform');
      this.#isCheckUnfinished = certain.length < warnings.length;
      this.#globalsSeen = this.#countGlobals();
      const forgotten = unregisteredProfiles(this.modules, this.#profiles);
      return { values, faults, warnings: [...certain, ...forgotten] };
    });
  }
}
