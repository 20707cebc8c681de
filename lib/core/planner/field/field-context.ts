import type { FieldOptions } from '../../declarations/field-options.js';
import type { ClassField } from '../../fields/class-field.js';
import type { MappingIssue } from '../../issues/issue.js';
import { Problem } from '../../issues/problem.js';
import { suggest } from '../../issues/suggest.js';
import { isResponse } from '../../plan/nodes.js';
import type { ScopeEntry, Step } from '../../plan/plan.js';
import { checkOptions } from '../../profile/check-options.js';
import { nameOf } from '../../values/class.js';
import { NONE } from '../../values/kinds.js';
import { formatPath, parsePath, type Path } from '../../values/path.js';
import { nestedOptionsOf } from '../mapping/inherit-rules.js';
import type { Pair } from '../mapping/pair.js';
import type { PlanningContext } from '../planning-context.js';
import { ReadBuilder } from '../read/build-read.js';
import type { ReadableSource } from '../read/readable-source.js';
import { comesBackWhole } from '../reverse/find-reverse.js';
import type { SourceField } from '../reverse/source-fields.js';
import { FIELD_CHECKS, optionsThat, type Place } from './option-table.js';

function scopeOf(
  { node, rules, restrictions, reverse }: Pair,
  dotted: readonly Path[],
): readonly ScopeEntry[] {
  if (rules.fields.size + rules.ignored.length + restrictions.length + dotted.length === 0)
    return node.scope;
  return [
    ...node.scope,
    ...[rules, ...restrictions].flatMap((each) => [
      ...each.ignored.map((path): ScopeEntry => ({ path, effect: 'ignore' })),
      ...nestedOptionsOf(each).map((entry): ScopeEntry =>
        each === rules ? entry : { ...entry, ofCopy: true },
      ),
    ]),
    ...dotted.map((path): ScopeEntry => {
      const isInList = path.some((key) => typeof key === 'number');
      // A client may send the value under the alias or inside the object, so neither shuts the other out.
      const isEither =
        comesBackWhole(reverse, path[0] as string) && !rules.fields.get(formatPath(path))?.source;
      return { path, effect: isInList || isEither ? 'write' : 'skip' };
    }),
  ];
}

/** What the fields of one plan share while they are built. */
export class FieldContext {
  readonly faults: MappingIssue[] = [];
  readonly warnings: MappingIssue[] = [];
  readonly reads: ReadBuilder;
  /** The destination paths with several steps that a rule writes. */
  readonly dotted: readonly Path[];
  readonly scope: readonly ScopeEntry[];

  constructor(
    readonly planning: PlanningContext,
    readonly pair: Pair,
    readonly fields: ReadonlyMap<string, ClassField>,
    readonly source: ReadableSource,
  ) {
    this.reads = new ReadBuilder(planning, pair, fields, source, (name, problem) =>
      this.report(name, problem),
    );
    const written = [...this.reads.inversions.rules.values(), ...pair.rules.fields.values()].filter(
      (rule) => rule.path.length > 1 && ('candidates' in rule || rule.source !== undefined),
    );
    this.dotted =
      written.length === 0
        ? NONE
        : [...new Map(written.map(({ path }) => [formatPath(path), path])).values()];
    this.scope = scopeOf(pair, this.dotted);
  }

  /** The source is stored data, and no client's, so a key that it lacks was not loaded. */
  get readsRow(): boolean {
    const { node, reverse } = this.pair;
    return (isResponse(node.intent) || node.intent === 'map') && reverse?.isReverse !== true;
  }

  report(name: string, problem: Problem): undefined {
    this.faults.push(problem.at(`${nameOf(this.pair.destination.type)}.${name}`));
    return undefined;
  }

  warn(name: string, problem: Problem): void {
    this.warnings.push(problem.at(`${nameOf(this.pair.destination.type)}.${name}`));
  }

  checkDeclaration(name: string, options: FieldOptions, aliases: readonly string[]): void {
    const paths = [...aliases, ...(Array.isArray(options.needs) ? options.needs : [])];
    for (const problem of [...paths.map(parsePath), ...checkOptions(options, FIELD_CHECKS)])
      if (problem instanceof Problem) this.report(name, problem);
  }

  warnOfDropped(name: string, place: Place, options: FieldOptions, where: string): void {
    for (const option of optionsThat('report', place, options)) {
      const message = `The option \`${option}\` has no effect ${where}. Remove it, or declare it on a field that is used only where it has.`;
      this.warn(name, new Problem('ignored_option', message));
    }
  }

  /** The field's own converter, else the reverse of the one that its source field has. */
  convertStep(name: string, { convert }: FieldOptions, behind: SourceField | undefined): Step[] {
    if (typeof convert !== 'string') {
      const call = convert ?? behind?.convertBack;
      return call === undefined ? [] : [{ kind: 'convert', call, name: undefined }];
    }
    const { converters } = this.planning.registry;
    const call = converters.get(convert)?.forward;
    if (call !== undefined) return [{ kind: 'convert', call, name: convert }];
    const message = `There is no converter '${convert}'. Declare it with maps.converter().${suggest(convert, converters.keys())}`;
    this.report(name, new Problem('unknown_name', message));
    return [];
  }
}
