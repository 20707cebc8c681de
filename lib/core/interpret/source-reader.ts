import { readKey } from '../access/read-key.js';
import type { Expression } from '../expression/expression.js';
import type { FieldPlan, MatchRead } from '../plan/field-plan.js';
import type { ValueFunction } from '../profile/declared-mapping.js';
import { callMethod, evaluatorOf } from '../runtime/field-reads.js';
import { readCandidate, readFirst, ReadMemo } from '../runtime/reading.js';
import { Run } from '../runtime/run.js';
import { type Lookup, type Shape, Shapes } from '../runtime/shapes.js';
import { isPlainKey, mustReadCarefully, type Site } from '../runtime/site.js';
import { settingsFor, type SettingsOf } from '../runtime/targets/target-context.js';
import { type Fields, isThenable } from '../values/kinds.js';
import type { Path, Segment } from '../values/path.js';
import { gettersOf } from '../values/properties.js';

/** What the fields of one plan share to read their sources. */
export class PlanReads {
  readonly isCareful: boolean;
  #matches: MatchRead[] | undefined;
  #shapes: Shapes | undefined;

  constructor(readonly site: Site) {
    this.isCareful = mustReadCarefully(site);
  }

  shapeOf(source: object): Shape {
    const { compilation, plan, sourceClass } = this.site;
    this.#matches ??= plan.fields.flatMap(({ read }) => (read.kind === 'match' ? read : []));
    this.#shapes ??= new Shapes(
      compilation.planner.policies,
      this.#matches,
      false,
      gettersOf(sourceClass.prototype),
      undefined,
    );
    return this.#shapes.ofAny(source);
  }

  lookupIn(shape: Shape, read: MatchRead): Lookup {
    return shape.lookups[this.#matches?.indexOf(read) ?? -1] as Lookup;
  }
}

/** Reads one source. Any key may be a getter, and several fields may share a function, so each is asked once. */
export class SourceReader extends ReadMemo {
  /** The places that the last match has tried, if it had to look at the source's keys. */
  lookup: Lookup | undefined = undefined;
  readonly #values = new Map<unknown, unknown>();
  #shape: Shape | undefined = undefined;

  constructor(
    private readonly reads: PlanReads,
    readonly source: Fields,
    readonly run: Run,
  ) {
    super();
  }

  override read(holder: unknown, key: Segment): unknown {
    if (holder !== this.source) return super.read(holder, key);
    let value = this.#values.get(key);
    if (value === undefined && !this.#values.has(key)) {
      const { isCareful, site } = this.reads;
      value =
        !isCareful && isPlainKey(site.sourceClass, key) ? this.source[key] : readKey(holder, key);
      this.#values.set(key, value);
    }
    return value;
  }

  override readLeaf(holder: unknown, key: Segment): unknown {
    return this.read(holder, key);
  }

  call(compute: ValueFunction): unknown {
    if (this.#values.has(compute)) return this.#values.get(compute);
    // A function that has thrown is not asked again.
    this.#values.set(compute, undefined);
    const result = compute(this.source, this.run.context);
    this.#values.set(compute, result);
    return result;
  }

  path(path: Path): unknown {
    return readCandidate(this.source, { path, via: 'rule' }, this);
  }

  /** A field's raw value. For a batch that is its key. */
  field({ read, name, settings }: FieldPlan): unknown {
    switch (read.kind) {
      case 'none':
        return undefined;
      case 'paths':
        return readFirst(this.source, read.candidates, this);
      case 'match':
        return this.#match(read);
      case 'method':
        return callMethod(this.source, name);
      case 'function':
        return this.call(read.compute);
      case 'batch':
        return this.call(read.batch.key);
      case 'expression':
        return this.#evaluate(
          read.expression,
          settingsFor(this.reads.site.plan.settings, settings),
        );
    }
  }

  #match(read: MatchRead): unknown {
    const first = this.reads.isCareful ? undefined : read.probes.at(0);
    const found = first && readCandidate(this.source, first, this);
    if (found !== undefined && !(first?.pastNull && (found === null || isThenable(found))))
      return found;
    this.lookup = this.reads.lookupIn((this.#shape ??= this.reads.shapeOf(this.source)), read);
    return readFirst(this.source, this.lookup.rest, this);
  }

  #evaluate(expression: Expression, settingsOf: SettingsOf): unknown {
    if (expression.kind === 'literal') return expression.value;
    if (expression.kind === 'path') return this.path(expression.path);
    const args = expression.args.map((arg) => this.#evaluate(arg, settingsOf));
    return evaluatorOf(this.reads.site.compilation, expression, settingsOf)(args, this.run);
  }
}
