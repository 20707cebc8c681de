import type { ModulesContainer } from '@nestjs/core';
import { identityOf, Problem, remember } from '../../core/door/helpers.js';
import type { PlanReader } from '../../core/door/plan-reader.js';
import type { MappingIssue, Target } from '../../core/index.js';
import { sendsByItself } from './check-reach.js';
import { discoverRoutes, type Route } from './discover-routes.js';
import { type Inference, type InferenceIssues, InferredMappings } from './inferred-mappings.js';
import { logger } from './logger.js';
import type { RouteSettings } from './mapped-target.js';
import { NamedTargets, targetName } from './named-targets.js';
import {
  isApart,
  isDecorated,
  type MapToOptions,
  RESPONSE_MAPPING,
  type ResponseMapping,
  responseMappingOf,
  TO_BE_INFERRED,
} from './route-metadata.js';

type InferenceSettings = RouteSettings & { readonly inferTargets?: boolean | 'audit' };

type Mappings = Pick<Inference, 'mapping' | 'besideSerializer'>;

const NO_MAPPINGS: Mappings = { mapping: undefined, besideSerializer: undefined };

const AT_NEEDS_TARGET = new Problem(
  'invalid_option',
  "An inferred target describes the whole response, so `at` has no use with it. Remove `at`, or name the target: @MapTo(Dto, { at: 'items' }).",
);

/** Whether the option `inferTargets` covers the route. */
export function isOpenToInference(route: Route): boolean {
  const { transport, controller, handler } = route;
  return (
    transport === 'http' &&
    !isDecorated(controller, handler) &&
    !isApart(handler) &&
    !sendsByItself(route)
  );
}

function conflict(route: Route, returned: Target, documented: Target): MappingIssue {
  const show = (target: Target): string => targetName(target) + (Array.isArray(target) ? '[]' : '');
  const message = `The handler is declared to return ${show(returned)}, and Swagger's response says ${show(documented)}. The return type is the target. Correct one of them, or choose with @MapTo(Dto).`;
  return { path: route.name, code: 'conflicting_targets', message };
}

class TargetInference {
  readonly #named: NamedTargets;
  /** So that routes which say the same share one mapping, by which Swagger tells that they agree. */
  readonly #mappings = new WeakMap<MapToOptions, Map<string, Mappings>>();

  constructor(
    reader: PlanReader,
    private readonly root: InferenceSettings,
  ) {
    this.#named = new NamedTargets(reader);
  }

  infer(route: Route, options: MapToOptions): Inference {
    const isAudited = options.audit === true;
    try {
      return {
        ...NO_MAPPINGS,
        faults: [],
        warnings: [],
        isAudited,
        ...this.#infer(route, options),
      };
    } catch (error) {
      const message =
        'A policy, or a function in a decorator, threw while the target was inferred. See the cause.';
      const faults = [new Problem('rule_failed', message, error).at(route.name)];
      return { ...NO_MAPPINGS, faults, warnings: [], isAudited };
    }
  }

  #infer(route: Route, options: MapToOptions): Partial<Inference> {
    if (options.at !== undefined) return { faults: [AT_NEEDS_TARGET.at(route.name)] };
    const named = this.#named;
    const [returned, documented] = [named.returnedBy(route), named.documentedBy(route)];
    const namings = [returned, named.serializedBy(route), documented];
    const targets = namings.flatMap(({ target }) => (target === undefined ? [] : [target]));
    const target = targets.at(0);
    if (target === undefined) {
      const why =
        [...new Set(namings.flatMap((naming) => naming.why ?? []))].join(' ') || undefined;
      return returned.isNoData
        ? { why }
        : { why, isUncovered: true, ...this.#withNoTarget(route, why) };
    }
    const other = target === returned.target ? documented.target : undefined;
    // Swagger describes what leaves, which an interceptor may have wrapped.
    const mayBeWrapped = route.neighbours.outside.length > route.serializers.outside.length;
    const agrees =
      other === undefined ||
      named.agree(target, other) ||
      (returned.isStreamed === true && named.agree([target], other)) ||
      (mayBeWrapped && named.holds(other, target));
    const isOnlyDocumented = targets.length === 1 && target === documented.target;
    const chosen = (mayBeWrapped && isOnlyDocumented && named.asEnvelope(target)) || { target };
    const warnings = agrees ? [] : [conflict(route, target, other)];
    return { ...this.#mappingsFor(chosen, options), warnings };
  }

  #mappingsFor(chosen: Omit<ResponseMapping, 'options'>, written: MapToOptions): Mappings {
    const { target, envelope } = chosen;
    const key = JSON.stringify([
      Array.isArray(target) ? [identityOf(target[0] as Target)] : identityOf(target),
      identityOf(envelope?.whole),
    ]);
    const known = remember(this.#mappings, written, () => new Map<string, Mappings>());
    return remember(known, key, () => {
      const options: MapToOptions = { ...written, isInferred: true };
      const mapping: ResponseMapping = { ...chosen, options };
      if (this.root.classTransformer?.replaces) return { mapping, besideSerializer: mapping };
      // The serializer gave the class's decorators their meaning so far, and nobody has asked for another.
      const classTransformer = { replaces: 'serializer', ...written.classTransformer } as const;
      return {
        mapping,
        besideSerializer: { ...chosen, options: { ...options, classTransformer } },
      };
    });
  }

  /** Whoever wrote `@MapTo()` counts on it, so it never does nothing in silence. */
  #withNoTarget(route: Route, why: string | undefined): Partial<Inference> {
    const { controller, handler, name: path } = route;
    if (!isDecorated(controller, handler)) return {};
    const message = [
      'No target can be inferred.',
      ...(why === undefined ? [] : [why]),
      "Declare a DTO as the handler's return type or as Swagger's response, name one with @MapTo(Dto), or add @SkipMapTo().",
    ].join(' ');
    if (Reflect.hasMetadata(RESPONSE_MAPPING, handler))
      return { faults: [{ path, code: 'no_target', message }] };
    const { unmappedRoutes = 'warn' } = this.root;
    const issues: MappingIssue[] = [{ path, code: 'unmapped_route', message }];
    return { ignore: {}, warn: { warnings: issues }, error: { faults: issues } }[unmappedRoutes];
  }
}

/** Infers and stores every target that is not written. The issues of audited routes are left for the audit. */
export function inferTargets(
  reader: PlanReader,
  modules: ModulesContainer,
  root: InferenceSettings,
): InferenceIssues {
  const inference = new TargetInference(reader, root);
  const ofRoot: MapToOptions = root.inferTargets === 'audit' ? { audit: true } : {};
  const optionsOf = (route: Route): MapToOptions | undefined => {
    const written = responseMappingOf(route.controller, route.handler);
    if (written?.target === TO_BE_INFERRED) return written.options;
    return root.inferTargets && isOpenToInference(route) ? ofRoot : undefined;
  };
  const all = discoverRoutes(modules).flatMap((route) => {
    const options = optionsOf(route);
    if (options === undefined) return [];
    const inferred = inference.infer(route, options);
    InferredMappings.of(modules).set(route.controller, route.handler, inferred);
    return inferred;
  });
  const uncovered = all.filter(({ isUncovered }) => isUncovered).length;
  // Not a warning, since such routes may be meant. But the option must not seem to cover them.
  if (root.inferTargets && uncovered > 0 && root.unmappedRoutes === undefined) {
    logger.log(
      `inferTargets found no target for ${uncovered} of ${all.length} routes, which send whatever their handlers return. Set unmappedRoutes: 'warn' to list them.`,
    );
  }
  const enforced = all.filter(({ isAudited }) => !isAudited);
  return {
    faults: enforced.flatMap(({ faults }) => faults),
    warnings: enforced.flatMap(({ warnings }) => warnings),
  };
}
