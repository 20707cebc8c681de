import { remember } from '../../core/door/helpers.js';
import type { ObjectPlan } from '../../core/door/plan-reader.js';
import type { RouteFindings } from '../../core/door/start-up.js';
import type { MappingIssue } from '../../core/index.js';
import type { AuditFinding } from '../module/audit-finding.js';
import type { MapperHost } from '../module/mapper-host.js';
import { checkResponse } from '../routes/check-routes.js';
import { discoverRoutes, type Route } from '../routes/discover-routes.js';
import { InferredMappings } from '../routes/inferred-mappings.js';
import { targetName } from '../routes/named-targets.js';
import { PlanGraph } from '../routes/plan-graph.js';
import { addressOf } from '../routes/route-address.js';
import { isSkipped } from '../routes/route-metadata.js';
import { fieldsAtFaults } from '../routes/route-options.js';
import { Findings } from './findings.js';

/** What the audit knows of one route. */
export interface RouteAudit {
  /** Such as `GET /users/:id`. */
  readonly route: string;
  /** The name of its DTO, for a list too. Null if it has none, so that nothing is compared and nothing would be enforced. */
  readonly target: string | null;
  /** How many responses were compared. With none, a lack of findings says nothing. */
  readonly responses: number;
  /** In the order in which they were first seen, and 100 at most. */
  readonly findings: readonly AuditFinding[];
}

interface Subject {
  readonly findings: Findings;
  /** What start-up has found, and a response need not say again. */
  readonly knownFaults: string[];
}

function issueOfRoute(route: Route, code: MappingIssue['code'], message: string): RouteFindings {
  return { values: [], faults: [{ path: route.name, code, message }], warnings: [] };
}

function ifSuspect(plan: ObjectPlan): ObjectPlan[] {
  const { faults, warnings, unmapped, fields } = plan;
  const hasIssues = faults.length + warnings.length + unmapped.length > 0;
  // The key of a `collection` is checked only once all plans are there.
  return hasIssues || fields.some(({ collection }) => collection) ? [plan] : [];
}

const applications = new WeakMap<MapperHost, Audits>();

/** @internal The audited routes of one application. */
export class Audits {
  readonly #subjects = new WeakMap<Function, Map<Function, Subject>>();
  #isChecked = false;

  private constructor(private readonly host: MapperHost) {}

  static of(host: MapperHost): Audits {
    return remember(applications, host, () => new Audits(host));
  }

  subjectOf(route: Pick<Route, 'controller' | 'handler' | 'methodName' | 'transport'>): Subject {
    const ofController = remember(this.#subjects, route.controller, () => new Map());
    return remember(ofController, route.handler, () => ({
      findings: new Findings(this.#nameOf(route), this.host.options.onAuditFinding),
      knownFaults: [],
    }));
  }

  /** Runs the start-up check on the audited routes. What would stop an app that enforced them is a finding. */
  checkRoutes(): void {
    if (this.#isChecked) return;
    this.#isChecked = true;
    const checks = discoverRoutes(this.host.modules)
      .filter((route) => this.#isAudited(route))
      .map((route) => ({ route, found: this.#check(route) }));
    const all = <Part extends keyof RouteFindings>(part: Part): RouteFindings[Part][number][] =>
      checks.flatMap(({ found }): RouteFindings[Part][number][] => [...found[part]]);
    // One pass over all the plans is enough, unless a fault has to be traced to its routes.
    const together = { values: all('values'), faults: all('faults'), warnings: all('warnings') };
    if (checks.length === 0 || this.host.faultsAmong(together).length === 0) return;
    const byPlan = new Map<ObjectPlan, readonly MappingIssue[]>();
    for (const { route, found } of checks) {
      const { findings, knownFaults } = this.subjectOf(route);
      for (const { path, message } of this.#faultsOf(found, byPlan)) {
        const place = path === route.name || path === '' ? '' : `${path}: `;
        knownFaults.push(message);
        findings.add({
          kind: 'error',
          path: '',
          fix: `Start-up would refuse this route. ${place}${message}`,
        });
      }
    }
  }

  /** Each audited route, and each HTTP route that has no target and no `@SkipMapTo`. */
  list(): RouteAudit[] {
    this.host.start();
    this.checkRoutes();
    const lacksTarget = ({ transport, response, controller, handler }: Route): boolean =>
      transport === 'http' && response === undefined && !isSkipped(controller, handler);
    return discoverRoutes(this.host.modules)
      .filter((route) => route.audited !== undefined || lacksTarget(route))
      .map((route) => {
        const { responses, all: findings } = this.subjectOf(route).findings;
        const target = route.audited ? targetName(route.audited.target) : null;
        return { route: this.#nameOf(route), target, responses, findings };
      });
  }

  /** Many routes reach the same plans, so each that may be at fault is checked once. */
  #faultsOf(
    found: RouteFindings,
    byPlan: Map<ObjectPlan, readonly MappingIssue[]>,
  ): MappingIssue[] {
    const { host } = this;
    const ofPlans = found.values
      .flatMap((value) => [...PlanGraph.of(host.reader).gather(value, ifSuspect)])
      .flatMap((plan) =>
        remember(byPlan, plan, () =>
          host.faultsAmong({ values: [plan.node], faults: [], warnings: [] }),
        ),
      );
    return [...host.faultsAmong({ ...found, values: [] }), ...ofPlans];
  }

  #nameOf(route: Parameters<typeof addressOf>[1]): string {
    const { verb, address } = addressOf(this.host.modules, route);
    return `${verb} ${address}`;
  }

  #isAudited({ audited, controller, handler }: Route): boolean {
    return (
      audited !== undefined ||
      InferredMappings.of(this.host.modules).get(controller, handler)?.isAudited === true
    );
  }

  #check(route: Route): RouteFindings {
    const { reader, modules, options } = this.host;
    const { audited, controller, handler, transport } = route;
    if (transport !== 'http')
      return issueOfRoute(
        route,
        'invalid_option',
        'Only HTTP routes can be audited, so this one sends whatever its handler returns. Remove `audit`.',
      );
    const { faults = [], warnings = [] } =
      InferredMappings.of(modules).get(controller, handler) ?? {};
    if (audited === undefined) return { values: [], faults, warnings };
    try {
      const found = checkResponse(reader, modules, { ...route, response: audited }, options);
      return {
        values: found.values,
        faults: [...faults, ...found.faults, ...fieldsAtFaults(reader, route, audited)],
        warnings: [...warnings, ...found.warnings],
      };
    } catch {
      return issueOfRoute(
        route,
        'rule_failed',
        'A policy, or a function in a decorator, threw while the target was planned.',
      );
    }
  }
}
