import { pathsIn } from '../expression/expression.js';
import type { FieldPlan, MatchRead } from '../plan/plan.js';
import type { Planner } from '../planner/planner.js';
import { type Candidate, findSpelling, isHidden } from '../policies/candidates.js';
import { remember } from '../values/memo.js';
import { parsePath, type Path } from '../values/path.js';
import { gettersOf } from '../values/properties.js';
import type { Projection, RowModel } from './projection-model.js';

/** A row or a nested object, with what is loaded of it so far. */
export interface Place {
  readonly kind: 'row' | 'relation' | 'embedded' | 'unknown';
  readonly model: RowModel;
  readonly projection: Projection;
}

/** Where a source path led. `certain`: every full row has a value or a null there. */
export type Arrival = { readonly passed: readonly Place[]; readonly certain: boolean } & (
  | { readonly kind: 'place'; readonly place: Place }
  | { readonly kind: 'column' | 'unloaded' }
  | { readonly kind: 'computed' | 'missing'; readonly key: string; readonly model: RowModel }
);

/** Follows source paths through the stored model, and marks what they touch as needed. */
export class SourcePaths {
  readonly #keys = new Map<RowModel, readonly string[]>();

  constructor(private readonly planner: Planner) {}

  /** The keys of a fully loaded row, stored or not. */
  keysOf(model: RowModel): readonly string[] {
    return remember(this.#keys, model, () => [
      ...new Set([
        ...(model.keys ?? []),
        ...model.types.flatMap((type) => this.planner.models.look(type).keys),
      ]),
    ]);
  }

  follow(start: Place, path: Path, spelling?: Candidate['spelling']): Arrival {
    const passed: Place[] = [];
    let place = start;
    let certain = true;
    for (const [step, segment] of path.entries()) {
      if (typeof segment === 'number') {
        // A list's items share one projection, and the list may be shorter.
        certain = false;
        continue;
      }
      const { model, projection } = place;
      const key = (step > 0 && spelling && this.#spell(model, segment, spelling)) || segment;
      const isLast = step === path.length - 1;
      if (key === 'length' && step > 0 && isLast && !model.keys?.includes(key)) {
        // With no schema it may be a text's, a list's or a column's name. Loading the owner serves all.
        if (place.kind === 'unknown') projection.whole = true;
        return { kind: 'column', passed, certain: false };
      }
      const member = model.member(key);
      if (member === undefined) return this.#notStored(model, key, passed);
      if (member.kind === 'withheld') return { kind: 'unloaded', passed, certain: false };
      certain &&= !member.partial;
      const inner = projection.member(key);
      if (member.kind === 'column') {
        inner.isColumn = true;
        return { kind: 'column', passed, certain: certain && isLast };
      }
      place = { kind: member.kind, model: member.model(), projection: inner };
      passed.push(place);
    }
    return { kind: 'place', place, passed, certain };
  }

  /** Follows candidates in the mapper's order, up to the policy at which a full row ends the search. */
  #followCandidates(start: Place, candidates: readonly Candidate[]): Arrival[] {
    const arrivals: Arrival[] = [];
    let isFound = false;
    for (const { path, spelling, last } of candidates) {
      const arrival = this.follow(start, path, spelling);
      arrivals.push(arrival);
      isFound ||= arrival.certain;
      if (isFound && last) break;
    }
    return arrivals;
  }

  /** Follows every path that a field's value may be read from. */
  followRead({ read }: FieldPlan, place: Place): Arrival[] {
    if (read.kind === 'expression')
      return pathsIn(read.expression).map((path) => this.follow(place, path));
    if (read.kind === 'match')
      return this.#followCandidates(place, this.#candidatesFor(read, place.model));
    return read.kind === 'paths' ? this.#followCandidates(place, read.candidates) : [];
  }

  #candidatesFor({ search, probes, expected }: MatchRead, model: RowModel): readonly Candidate[] {
    if (model.keys === undefined) {
      // A name that the table lacks fails the query, so only the likeliest one can be asked for.
      const [alias] = search.aliases;
      const path = alias ? (parsePath(alias) as Path) : (expected[0]?.path ?? [search.name]);
      return isHidden(path, search.hidden) ? [] : [{ path, via: 'name' }];
    }
    const first = probes.slice(0, 1).map((probe) => ({ ...probe, last: !probe.pastNull }));
    return [...first, ...this.planner.policies.all(search, this.keysOf(model))];
  }

  #spell(model: RowModel, key: string, spelling: 'case' | 'words'): string | undefined {
    return model.keys && findSpelling(this.keysOf(model), key, spelling);
  }

  #notStored(model: RowModel, key: string, passed: readonly Place[]): Arrival {
    const isGetter = model.types.some((type) => gettersOf(type.prototype).includes(key));
    const isKnown = this.keysOf(model).includes(key);
    if (isGetter || (isKnown && model.hasLoadHooks))
      return { kind: 'computed', key, model, passed, certain: true };
    return isKnown
      ? { kind: 'unloaded', passed, certain: false }
      : { kind: 'missing', key, model, passed, certain: false };
  }
}
