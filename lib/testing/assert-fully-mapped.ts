import { type Class, nameOf, suggest } from '../core/door/helpers.js';
import {
  type FieldPlan,
  hasStep,
  type ObjectPlan,
  pathsReadBy,
  PlanReader,
  whyUnfilled,
} from '../core/door/plan-reader.js';
import { type Mapper, MapperConfigError } from '../core/index.js';
import { failOn, type Finding, isExcepted } from './findings.js';

/** Options for `assertFullyMapped()`. */
export interface FullyMappedOptions {
  /** Picks a named mapping. */
  readonly mapId?: string;
  /** Destination paths that need not be filled. */
  readonly except?: readonly string[];
  /**
   * The source class behind a nested destination path, where nothing else tells it.
   * @example { lines: OrderLine }
   */
  readonly sources?: Readonly<Record<string, Class>>;
}

class Audit {
  readonly findings: Finding[] = [];
  readonly #sources: ReadonlyMap<string, Class>;
  readonly #except: readonly string[];
  /** Paths that the options name, or that lead to one. */
  readonly #singledOut: readonly string[];

  constructor(
    private readonly reader: PlanReader,
    { except = [], sources = {} }: FullyMappedOptions,
  ) {
    this.#except = except;
    this.#sources = new Map(Object.entries(sources));
    this.#singledOut = [...except, ...this.#sources.keys()];
  }

  /** A plan that is met again is skipped, which ends recursion and names each fault once. */
  run(roots: readonly ObjectPlan[]): void {
    const pending = roots.map((plan) => ({ plan, prefix: '', above: [] as ObjectPlan[] }));
    const checked = new Set<ObjectPlan>();
    for (const { plan, prefix, above } of pending) {
      if (plan.faults.length > 0) throw new MapperConfigError(plan.faults);
      // What is excused under one path must still be checked under the others.
      const isSingledOut = this.#singledOut.some((path) => path.startsWith(prefix));
      const looksAlike = (other: ObjectPlan): boolean =>
        other.identity === plan.identity && other.source === plan.source;
      if (checked.has(plan) || above.some(looksAlike)) continue;
      if (!isSingledOut) checked.add(plan);
      for (const inner of this.#check(plan, prefix))
        pending.push({ ...inner, above: [...above, plan] });
    }
  }

  /** Gives the nested plans that are still to be checked. */
  #check(plan: ObjectPlan, prefix: string): { plan: ObjectPlan; prefix: string }[] {
    const { reader } = this;
    const fields = plan.fields.filter(({ name }) => !isExcepted(prefix + name, this.#except));
    const isBlind = reader.modelOf(plan.source).keys.length === 0;
    if (isBlind && fields.some(({ read }) => read.kind === 'match'))
      this.findings.push({
        path: prefix.slice(0, -1),
        message: blindness(plan, prefix.slice(0, -1)),
      });
    return fields.flatMap((field) => {
      const path = prefix + field.name;
      const message = whyUnfilled(plan, field) ?? this.#deadEnd(plan, field);
      if (message !== undefined) this.findings.push({ path, message });
      if (message !== undefined || field.read.kind === 'none' || hasStep(field, 'reference'))
        return [];
      const source = this.#sources.get(path) ?? reader.sourceClassOf(plan, field);
      if (hasStep(field, 'objects only') && source === undefined) return [];
      return reader.plansInside(field.value, source).map((inner) => ({
        plan: inner,
        prefix: `${path}.`,
      }));
    });
  }

  /** Start-up looks only at the first step of a rule's path. */
  #deadEnd({ source }: ObjectPlan, field: FieldPlan): string | undefined {
    if (field.read.kind === 'match' || field.absence.fallback !== undefined) return undefined;
    for (const path of pathsReadBy(field)) {
      const classes = this.reader.classesAlong(source, path);
      for (const [step, key] of path.entries()) {
        const owner = classes[step];
        if (owner === undefined || typeof key === 'number' || key === 'length') continue;
        const { complete, keys } = this.reader.modelOf(owner);
        if (complete && !keys.includes(key))
          return `${nameOf(owner)} has no '${key}' to fill it.${suggest(key, keys)}`;
      }
    }
    return undefined;
  }
}

function blindness({ source, destination }: ObjectPlan, path: string): string {
  const cannot = `${nameOf(destination)} cannot be checked`;
  return source === Object && path !== ''
    ? `${cannot}, since its source's class is not known. Declare its mapping, or pass { sources: { '${path}': TheClass } }.`
    : `${cannot}, since ${nameOf(source)} shows no fields at run time. Compile it for ES2022 or later, or use assertRoundTrip.`;
}

/**
 * Fails if the source class cannot fill a field of the DTO, or of a DTO inside it.
 * @example assertFullyMapped(mapper, Order, OrderDto)
 * @throws AssertionError naming each unfilled path
 */
export function assertFullyMapped(
  mapper: Mapper,
  source: Class,
  dto: Class,
  options: FullyMappedOptions = {},
): void {
  if (typeof source !== 'function') {
    const message = 'Expected the source class. If it is undefined, look for a circular import.';
    throw new MapperConfigError([{ path: 'assertFullyMapped', code: 'invalid_target', message }]);
  }
  const reader = PlanReader.of(mapper);
  const plan = reader.planOfPair(source, dto, options.mapId);
  const audit = new Audit(reader, options);
  audit.run(reader.plansFor(plan.node, source));
  failOn(
    audit.findings,
    `${nameOf(dto)} is not fully mapped from ${nameOf(source)}`,
    assertFullyMapped,
  );
}
