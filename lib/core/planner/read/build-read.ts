import { checkCalls } from '../../expression/functions.js';
import type { ClassField } from '../../fields/class-field.js';
import type { ClassModel } from '../../fields/class-model.js';
import { Problem } from '../../issues/problem.js';
import { isHidden } from '../../policies/candidates.js';
import type { FieldRule } from '../../profile/declared-mapping.js';
import { formatPath, parsePath, type Path, withoutIndexes } from '../../values/path.js';
import { type Inversions, invertRules } from '../reverse/invert-rules.js';
import type { Rules } from '../mapping/inherit-rules.js';
import { candidatesOf, type ObjectNode, type Read, type ScopeEntry } from '../../plan/plan.js';
import type { PlanningContext } from '../planning-context.js';
import type { ReadableSource } from './readable-source.js';

export interface MappingParts {
  readonly node: ObjectNode;
  readonly model: ClassModel;
  readonly fields: ReadonlyMap<string, ClassField>;
  readonly rules: Rules;
  readonly source: ReadableSource;
}

/** Decides where each field of one mapping is read. */
export class ReadsPlanner {
  readonly inversions: Inversions;
  readonly #hidden: readonly Path[];

  constructor(
    private readonly context: PlanningContext,
    private readonly parts: MappingParts,
    private readonly report: (name: string, problem: Problem) => void,
  ) {
    this.inversions = invertRules(
      parts.source.reverse,
      parts.source.reverse ? [...parts.fields.keys()] : [],
    );
    this.#hidden = [...parts.source.hidden, ...this.inversions.consumed];
  }

  /** A declared rule wins over the field's own aliases, and those over a derived rule. */
  ruled(path: Path, rule: FieldRule | undefined, aliases: readonly string[]): Read | undefined {
    const from = rule?.source;
    if (from?.kind === 'expression') {
      for (const problem of checkCalls(from.expression, this.context.registry.functions))
        this.report(formatPath(path), problem);
    }
    if (from?.kind === 'path') {
      if (this.parts.source.lacks(from.path)) return { kind: 'none', reason: 'unmapped' };
      return { kind: 'paths', candidates: [{ path: from.path, via: 'rule' }] };
    }
    const inverted = aliases.length === 0 ? this.inversions.rules.get(formatPath(path)) : undefined;
    return from ?? (inverted && { kind: 'paths', candidates: inverted.candidates });
  }

  search({ name, aliases }: ClassField, isAssembled: boolean): Read {
    const { rules, source } = this.parts;
    const validAliases =
      aliases.length === 0
        ? aliases
        : aliases.filter((alias) => !(parsePath(alias) instanceof Problem));
    const isListed = rules.fields.has(name) || source.reverse?.fields.get(name)?.isListed === true;
    const aliasesOnly = (rules.options.implicit === false && !isListed) || isAssembled;
    if (aliasesOnly && aliases.length === 0)
      return { kind: 'none', reason: isAssembled ? 'outer rule' : 'unmapped' };
    if (aliases.length === 0 && source.reverse?.fields.get(name)?.blocked)
      return { kind: 'none', reason: 'not mapped back' };
    const fallThrough = rules.options.fallThrough ?? this.context.fallThrough;
    const hidden = aliases.length > 0 ? source.hidden : this.#hidden;
    return source.search({ name, aliases: validAliases, fallThrough, hidden, aliasesOnly });
  }

  /** What is said about the source's paths that lie inside what the field reads. */
  sourceScopeInside(name: string, read: Read): ScopeEntry[] {
    const { hidden, reverse } = this.parts.source;
    const entries = [
      ...hidden.map((path): ScopeEntry => ({ path, effect: 'hide' })),
      ...(reverse?.nestedOptions ?? []),
    ];
    if (entries.length === 0) return [];
    const aliases =
      read.kind === 'match' ? read.search.aliases.map((alias) => parsePath(alias) as Path) : [];
    const starts = [[name], ...candidatesOf(read).map(({ path }) => path), ...aliases].map(
      withoutIndexes,
    );
    return starts.flatMap((start) =>
      entries
        .map(({ path, effect }) => ({ path: withoutIndexes(path), effect }))
        .filter(({ path }) => path.length > start.length && isHidden(path, [start]))
        .map(({ path, effect }): ScopeEntry => ({
          path: path.slice(start.length),
          effect,
          ofSource: true,
        })),
    );
  }
}
