import type { FieldOptions } from '../../declarations/field-options.js';
import { isModelClass, itemOf } from '../../declarations/target-kinds.js';
import type { ClassModel } from '../../fields/class-model.js';
import { candidatesOf, type Read } from '../../plan/plan.js';
import { type Candidate, findSpelling, isHidden } from '../../policies/candidates.js';
import type { Search } from '../../policies/policy-chain.js';
import type { TypeConverter } from '../../profile/declared-mapping.js';
import type { Class } from '../../values/class.js';
import { NONE } from '../../values/kinds.js';
import { formatPath, type Path, type Segment } from '../../values/path.js';
import type { Pair } from '../mapping/pair.js';
import type { PlanningContext } from '../planning-context.js';
import type { Reverse } from '../reverse/find-reverse.js';
import { nestedSourceFields, type SourceField } from '../reverse/source-fields.js';
import { planMatch } from './match-name.js';

/** What a mapping may read from its source. */
export class ReadableSource {
  /** Paths that the policies must not offer. */
  readonly hidden: readonly Path[];
  private readonly model: ClassModel;
  private readonly reverse: Reverse | undefined;

  constructor(
    private readonly context: PlanningContext,
    private readonly pair: Pair,
    hidden: readonly Path[],
  ) {
    const { reverse } = pair;
    this.model = pair.source;
    this.reverse = reverse;
    const blocked = reverse && [...reverse.fields.values()].filter((field) => field.blocked);
    this.hidden = blocked
      ? [...hidden, ...blocked.map(({ path }) => path), ...reverse.ignored]
      : hidden;
  }

  get keys(): readonly string[] {
    return this.reverse?.closedKeys ?? this.model.keys;
  }

  /** The source's own field that a read starts from, where the source has declared ones. */
  fieldBehind(read: Read): SourceField | undefined {
    const path = candidatesOf(read)[0]?.path;
    return path && this.reverse?.fields.get(formatPath(path));
  }

  /** The declared fields that a read passes through; each one's groups apply. */
  fieldsAlong(read: Read): SourceField[] {
    const fields = this.reverse?.fields;
    if (fields === undefined) return [];
    return candidatesOf(read).flatMap(({ path }) =>
      path.flatMap((_, step) => fields.get(formatPath(path.slice(0, step + 1))) ?? []),
    );
  }

  restrictionsAlong(read: Read): readonly FieldOptions[] {
    return this.reverse === undefined
      ? NONE
      : this.fieldsAlong(read).flatMap(({ options, restrictions }) => [options, ...restrictions]);
  }

  /** The classes that a type converter turns into the DTO's value, and that none gives back. */
  oneWayTypes(read: Read): Class<unknown>[] {
    const { context, reverse, pair } = this;
    const behind = reverse?.isReverse ? this.fieldBehind(read) : undefined;
    if (behind?.target === undefined || behind.convertBack || reverse === undefined) return [];
    const dto = itemOf(behind.target) ?? behind.target;
    const giving = (own: readonly TypeConverter[], target: unknown): TypeConverter[] =>
      [...own, ...context.registry.convertersTo(target)].filter(({ to }) => to === target);
    return giving(reverse.converters, dto)
      .map(({ from }) => from)
      .filter((type) => type !== dto)
      .filter((type) => !giving(pair.rules.converters, type).some(({ from }) => from === dto));
  }

  /** For a read by exact name, which is as much a guess as a policy's. */
  unlessHidden(read: Read | undefined): Read | undefined {
    if (read?.kind !== 'paths' || this.hidden.length === 0) return read;
    const candidates = read.candidates.filter(({ path }) => !isHidden(path, this.hidden));
    return candidates.length > 0 ? { ...read, candidates } : { kind: 'none', reason: 'excluded' };
  }

  /** A DTO that lacks a field must not supply it, even to an inherited rule. */
  lacks(path: Path): boolean {
    const keys = this.reverse?.closedKeys;
    return keys !== undefined && typeof path[0] === 'string' && !keys.includes(path[0]);
  }

  search(search: Search): Read {
    const { context, reverse } = this;
    if (reverse?.closedKeys === undefined)
      return planMatch(context, this.model, search, this.pair.looseKeys);
    const candidates = context.policies.first(search, reverse.closedKeys, (found) =>
      this.#declaredOnly(found),
    );
    return candidates.length > 0
      ? { kind: 'paths', candidates }
      : { kind: 'none', reason: 'unmapped' };
  }

  /** Spells a path as the DTOs along it declare it, so that no other spelling is ever read. */
  #declaredOnly(found: Candidate): Candidate | undefined {
    if (this.lacks(found.path)) return undefined;
    if (found.path.length <= 1 || this.reverse?.isReverse !== true) return found;
    const path: Segment[] = [found.path[0]];
    let field = this.reverse.fields.get(String(found.path[0]));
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
