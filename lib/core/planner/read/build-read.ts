import { isModelClass } from '../../declarations/target-kinds.js';
import { checkCalls } from '../../expression/functions.js';
import type { ClassField } from '../../fields/class-field.js';
import { Problem } from '../../issues/problem.js';
import { isResponse } from '../../plan/nodes.js';
import {
  candidatesOf,
  type Inclusion,
  type Read,
  type ScopeEntry,
  type Step,
} from '../../plan/plan.js';
import { isHidden } from '../../policies/candidates.js';
import { wordsKey } from '../../policies/words.js';
import type { FieldRule } from '../../profile/declared-mapping.js';
import { extendsClass } from '../../values/class.js';
import { NONE } from '../../values/kinds.js';
import { formatPath, parsePath, type Path, withoutIndexes } from '../../values/path.js';
import { type Absence, skippingAbsent } from '../field/guard-functions.js';
import type { Pair } from '../mapping/pair.js';
import type { PlanningContext } from '../planning-context.js';
import { type Inversions, invertRules } from '../reverse/invert-rules.js';
import type { SourceField } from '../reverse/source-fields.js';
import { classesAlong, entityTarget, holdsScalar } from '../target/find-target.js';
import type { ReadableSource } from './readable-source.js';

/** Decides where each field of one mapping is read. */
export class ReadBuilder {
  readonly inversions: Inversions;
  readonly #hidden: readonly Path[];

  constructor(
    private readonly planning: PlanningContext,
    private readonly pair: Pair,
    private readonly fields: ReadonlyMap<string, ClassField>,
    private readonly source: ReadableSource,
    private readonly report: (name: string, problem: Problem) => void,
  ) {
    this.inversions = invertRules(planning, pair.reverse, fields);
    const { consumed } = this.inversions;
    this.#hidden = consumed.length === 0 ? source.hidden : [...source.hidden, ...consumed];
  }

  /** A declared rule wins over the field's own aliases, and those over a derived rule. */
  ruled(path: Path, rule: FieldRule | undefined, aliases: readonly string[]): Read | undefined {
    const from = rule?.source;
    if (from?.kind === 'expression') {
      for (const problem of checkCalls(from.expression, this.planning.registry.functions))
        this.report(formatPath(path), problem);
    }
    if (from?.kind === 'path') {
      if (this.source.lacks(from.path)) return { kind: 'none', reason: 'unmapped' };
      return { kind: 'paths', candidates: [{ path: from.path, via: 'rule' }] };
    }
    const inverted = aliases.length === 0 ? this.inversions.rules.get(formatPath(path)) : undefined;
    const absence = from?.kind === 'function' ? this.#absenceFor(rule as FieldRule) : undefined;
    if (from?.kind === 'function' && absence !== undefined)
      return { kind: 'function', compute: skippingAbsent(from.compute, absence) };
    return from ?? (inverted && { kind: 'paths', candidates: inverted.candidates });
  }

  /** For a rule that was written for a class of which the source is a mapped type, and so may lack fields. */
  #absenceFor({ path, source: from }: FieldRule): Absence | undefined {
    const { source, layers, node } = this.pair;
    const layer = layers.findLast(({ mapping }) =>
      mapping.rules.some((own) => own.source === from),
    );
    const written = layer?.mapping.source;
    if (written === undefined || extendsClass(source.type, written)) return undefined;
    const original = this.planning.models.look(written);
    const isPartial = source.declarations.some(({ facts }) => facts.isLifted);
    // A new object may count on the rule to give a default for a field that was left out.
    if (!isPartial && !layer?.whole && (original.decorated || node.intent !== 'update'))
      return undefined;
    const own = original.fields.has(path[0] as string) ? (path[0] as string) : undefined;
    return {
      fields: original.keys,
      own: path.length === 1 ? own : undefined,
      keepsConstant: layer?.whole === undefined,
    };
  }

  /** Asks the policies. `isAssembled`: dotted rules make the field's object, so its name finds nothing. */
  search(name: string, aliases: readonly string[], isAssembled: boolean): Read {
    const { rules, reverse, node } = this.pair;
    const isListed = rules.fields.has(name) || reverse?.fields.get(name)?.isListed === true;
    const aliasesOnly = (rules.options.implicit === false && !isListed) || isAssembled;
    if (aliasesOnly && aliases.length === 0)
      return { kind: 'none', reason: isAssembled ? 'outer rule' : 'unmapped' };
    if (aliases.length === 0 && reverse?.fields.get(name)?.blocked)
      return { kind: 'none', reason: 'not mapped back' };
    return this.source.search({
      name,
      aliases: aliases.filter((alias) => !(parsePath(alias) instanceof Problem)),
      fallThrough: rules.options.fallThrough ?? this.planning.fallThrough,
      hidden: aliases.length > 0 ? this.source.hidden : this.#hidden,
      aliasesOnly,
      scalarKeys: this.#scalarsThatStart(name),
      guessesNoNull: node.intent === 'update' || node.intent === 'back',
    });
  }

  /** What an entity's own metadata says that its field holds. It counts only for a DTO's data. */
  relatedTarget(field: ClassField, behind: SourceField | undefined): unknown {
    const isFromDto = behind?.target !== undefined && this.pair.reverse?.isReverse;
    return isFromDto ? entityTarget(this.planning, field) : undefined;
  }

  /** What a schema does to a value on its way into a new object. */
  schemaStep(field: ClassField): readonly Step[] {
    const call = field.facts.schema?.convert;
    if (call === undefined) return this.encodingStep(field);
    return this.pair.node.intent === 'update' ? NONE : [{ kind: 'convert', call, name: undefined }];
  }

  /** A codec runs backwards for a response. */
  encodingStep(field: ClassField): readonly Step[] {
    const call = isResponse(this.pair.node.intent) ? field.facts.schema?.encode : undefined;
    return call === undefined ? NONE : [{ kind: 'convert', call, name: undefined }];
  }

  /** The included objects that a field falls back on. Each is read by a plan of its own, under this rule's options. */
  inclusionsFor(name: string, read: Read, rule: FieldRule | undefined): readonly Inclusion[] {
    const { node, rules, source } = this.pair;
    if (rules.included.length === 0 || (read.kind === 'none' && read.reason !== 'unmapped'))
      return NONE;
    return rules.included.map((path) => {
      const related = classesAlong(this.planning, source.type, path).at(-1);
      const scope = this.#scopeAt([path]);
      if (rule !== undefined) scope.push({ path: [name], effect: rule.options });
      const from = isModelClass(related) ? related : undefined;
      const parts = {
        ...node,
        from,
        mapId: undefined,
        scope: [...node.scope, ...scope],
        role: 'included',
      } as const;
      return { path, node: this.planning.objectNode(parts) };
    });
  }

  /** What is said about the source's paths that lie inside what the field reads. */
  sourceScopeInside(name: string, read: Read): ScopeEntry[] {
    if (this.source.hidden.length === 0 && !this.pair.reverse?.nestedOptions.length) return [];
    const aliases =
      read.kind === 'match' ? read.search.aliases.map((alias) => parsePath(alias) as Path) : [];
    return this.#scopeAt([[name], ...candidatesOf(read).map(({ path }) => path), ...aliases]);
  }

  #scopeAt(starts: readonly Path[]): ScopeEntry[] {
    const entries = [
      ...this.source.hidden.map((path): ScopeEntry => ({ path, effect: 'hide' })),
      ...(this.pair.reverse?.nestedOptions ?? []),
    ];
    return starts.map(withoutIndexes).flatMap((start) =>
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

  /** `emailVerified` is not `email.verified` where the destination's own `email` is a scalar. */
  #scalarsThatStart(name: string): readonly Path[] {
    const words = wordsKey(name);
    if (!words.includes('_')) return NONE;
    const isScalar = (field: ClassField): boolean => {
      const rule = this.pair.rules.fields.get(field.name);
      // A field with a source of its own says nothing about the source's key of that name.
      const readsItsName =
        field.aliases.length === 0 &&
        !rule?.source &&
        !field.options.convert &&
        !rule?.options.convert &&
        !field.ignored;
      return (
        readsItsName &&
        !field.facts.transformer.transformsOutput &&
        holdsScalar(this.planning, field)
      );
    };
    return [...this.fields.values()]
      .filter((field) => words.startsWith(`${wordsKey(field.name)}_`) && isScalar(field))
      .map((field) => [field.name]);
  }
}
