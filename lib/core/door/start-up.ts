import { type Rehearsal, rehearse } from '../engine/call.js';
import { Engine, type Log } from '../engine/engine.js';
import { modelFinder, modelsOfRoute } from '../interop/swagger/models.js';
import { MapperConfigError } from '../issues/errors.js';
import type { MappingIssue } from '../issues/issue.js';
import type { EngineHolder } from '../mapper.js';
import type { MapOptions, MapperOptions } from '../options.js';
import type { ValueNode } from '../plan/plan.js';
import { type ProfileEntry, recordProfiles } from '../profile/record-profiles.js';
import type { Class } from '../values/class.js';
import { PlanReader } from './plan-reader.js';
import { RouteRunner } from './route-runner.js';

export { Mapper } from '../mapper.js';
export type { ProfileEntry, Rehearsal };

/** What an application's routes add to the start-up check. */
export interface RouteFindings {
  /** The routes' targets. Everything that they lead to is planned and checked. */
  readonly values: readonly ValueNode[];
  readonly faults: readonly MappingIssue[];
  readonly warnings: readonly MappingIssue[];
}

/** @internal Holds the engine of one application, whose options and profiles arrive at different times. */
export abstract class StartUp implements EngineHolder {
  #current: { engine: Engine; reader: PlanReader; runner: RouteRunner } | undefined;

  get engine(): Engine {
    return this.#ready().engine;
  }

  set engine(engine: Engine) {
    this.#current = { engine, reader: new PlanReader(engine), runner: new RouteRunner(engine) };
  }

  get reader(): PlanReader {
    return this.#ready().reader;
  }

  get runner(): RouteRunner {
    return this.#ready().runner;
  }

  /** Maps a response that will not be sent, and loads nothing for it. */
  rehearse(source: unknown, target: unknown, options?: MapOptions): Rehearsal | Promise<Rehearsal> {
    const { targets, limits } = this.engine;
    return rehearse(targets, limits, source, target, options);
  }

  /** What would stop start-up if these findings counted. With nothing of that kind, their warnings are logged. */
  faultsAmong({ values, faults, warnings }: RouteFindings): readonly MappingIssue[] {
    try {
      this.engine.check([], values, faults, warnings);
      return [];
    } catch (error) {
      if (error instanceof MapperConfigError) return error.issues;
      throw error;
    }
  }

  /** Adds the profiles that are still waiting, or throws if it is too early. */
  abstract start(): void;

  protected get isConfigured(): boolean {
    return this.#current !== undefined;
  }

  /** `routes` may add classes to the OpenAPI document, for a DTO's `$ref` to name. */
  protected setOptions(
    options: MapperOptions,
    log: Log,
    routes: () => readonly { readonly controller: Class; readonly handler: Function }[] = () => [],
    validatesRequests: boolean = false,
  ): void {
    const models = (): unknown[] =>
      routes().flatMap(({ controller, handler }) => modelsOfRoute(controller, handler));
    this.engine = Engine.create(options, log, {
      findModel: modelFinder(models),
      validatesRequests,
    });
  }

  /** Adds the profiles if they and the routes pass the check, and else changes nothing. */
  protected addChecked(
    profiles: readonly ProfileEntry[],
    checkRoutes: (reader: PlanReader) => RouteFindings,
  ): void {
    const declarations = recordProfiles(profiles);
    const next = this.#current!.engine.with(declarations);
    const { values, faults, warnings } = checkRoutes(new PlanReader(next));
    next.check(declarations.mappings, values, faults, warnings);
    this.engine = next;
  }

  #ready(): { engine: Engine; reader: PlanReader; runner: RouteRunner } {
    this.start();
    return this.#current!;
  }
}
