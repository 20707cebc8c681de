import type { ClassModel } from '../fields/class-model.js';
import { isModelClass } from '../fields/target-kinds.js';
import { type Candidate, findSpelling } from '../policies/candidates.js';
import type { Search } from '../policies/policy-chain.js';
import { formatPath, type Path, type Segment } from '../values/path.js';
import type { Opposite } from './opposite.js';
import { planMatch } from './plan-match.js';
import { candidatesOf, type Read } from './plan.js';
import type { PlanningContext } from './planning-context.js';
import { nestedSourceFields, type SourceField } from './source-fields.js';

/** What a mapping may read from its source. */
export class SourceView {
  /** Paths that the policies must not offer. */
  readonly hidden: Path[];

  constructor(
    private readonly context: PlanningContext,
    readonly model: ClassModel,
    readonly opposite: Opposite | undefined,
    hidden: readonly Path[],
    /** Whether the objects may have other keys than the class shows. */
    readonly looseKeys: boolean,
  ) {
    const blocked = [...(opposite?.fields.values() ?? [])].filter((field) => field.blocked);
    this.hidden = [...hidden, ...blocked.map(({ path }) => path), ...(opposite?.ignored ?? [])];
  }

  get keys(): readonly string[] {
    return this.opposite?.closedKeys ?? this.model.keys;
  }

  /** The source's own field that a read starts from, where the source has declared ones. */
  fieldBehind(read: Read): SourceField | undefined {
    const path = candidatesOf(read)[0]?.path;
    return path && this.opposite?.fields.get(formatPath(path));
  }

  /** The declared fields that a read passes through; each one's groups apply. */
  fieldsAlong(read: Read): SourceField[] {
    const fields = this.opposite?.fields;
    if (fields === undefined) return [];
    return candidatesOf(read).flatMap(({ path }) =>
      path.flatMap((_, step) => fields.get(formatPath(path.slice(0, step + 1))) ?? []),
    );
  }

  /** A DTO that lacks a field must not supply it, even to an inherited rule. */
  lacks(path: Path): boolean {
    const keys = this.opposite?.closedKeys;
    return keys !== undefined && typeof path[0] === 'string' && !keys.includes(path[0]);
  }

  search(search: Search): Read {
    const { context, opposite } = this;
    if (opposite?.closedKeys === undefined)
      return planMatch(context, this.model, search, this.looseKeys);
    const candidates = context.policies.first(search, opposite.closedKeys, (found) =>
      this.#declaredOnly(found),
    );
    return candidates.length > 0
      ? { kind: 'paths', candidates }
      : { kind: 'none', reason: 'unmapped' };
  }

  /** Spells a path as the DTOs along it declare it, so that no other spelling is ever read. */
  #declaredOnly(found: Candidate): Candidate | undefined {
    if (this.lacks(found.path)) return undefined;
    if (found.path.length <= 1 || this.opposite?.isWayBack !== true) return found;
    const path: Segment[] = [found.path[0]];
    let field = this.opposite.fields.get(String(found.path[0]));
    for (const segment of found.path.slice(1)) {
      if (!isModelClass(field?.target))
        return found.via === 'flatten' ? undefined : { ...found, spelling: undefined };
      const inner = nestedSourceFields(this.context, field.target);
      const key = findSpelling([...inner.keys()], String(segment), found.spelling ?? 'case');
      field = key === undefined ? undefined : inner.get(key);
      if (field === undefined || field.blocked || field.options.groups !== undefined)
        return undefined;
      path.push(field.path[0]);
    }
    return { ...found, path, spelling: undefined };
  }
}
