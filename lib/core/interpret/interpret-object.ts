import { ASYNC, PLAIN, UPDATE } from '../runtime/compilation.js';
import { rememberBuilt } from '../runtime/cycles.js';
import { updatable } from '../runtime/destinations.js';
import { isSameKey } from '../runtime/orm/same-key.js';
import { type MapFn, Run } from '../runtime/run.js';
import { fieldRoleOf, type Site } from '../runtime/site.js';
import { otherRowFinder } from '../runtime/unplanned-rows.js';
import { whenAll } from '../runtime/waiting.js';
import { type Fields, isNil } from '../values/kinds.js';
import { FieldRunner, Visit } from './field-runner.js';
import { ObjectWriter, type Outcome } from './object-writer.js';
import { PlanReads } from './source-reader.js';

/** Maps one object by one plan, as `emitObject` does in generated code. */
class ObjectRunner {
  readonly #runners: FieldRunner[] = [];
  readonly #reads: PlanReads;
  readonly #writer: ObjectWriter;
  #findOtherRow: ReturnType<typeof otherRowFinder> | undefined = undefined;

  constructor(
    private readonly site: Site,
    private readonly closesCycles: boolean,
  ) {
    for (const field of site.plan.fields) {
      const role = fieldRoleOf(site, field);
      if (role !== undefined) this.#runners.push(new FieldRunner(site, field, role));
    }
    this.#reads = new PlanReads(site);
    this.#writer = new ObjectWriter(site, this.#runners);
  }

  map(source: Fields, run: Run, current: unknown): unknown {
    const { plan, mode } = this.site;
    const visit = new Visit(this.#reads, source, run, current);
    const given = visit.existing;
    const values: unknown[] = [];
    const passed: boolean[] = [];
    let destination: Fields | undefined;
    if (mode & UPDATE) destination = this.#chooseRow(visit, values, passed);
    else if (this.closesCycles) destination = this.#writer.create(source, run);
    if (destination && this.closesCycles)
      rememberBuilt(run, plan.identity, source, given, destination);
    for (let index = 0; index < this.#runners.length; index++)
      if (passed[index] === undefined) this.#runField(index, visit, values, passed);
    run.selection = visit.selection;
    const outcome: Outcome = { source, passed, destination, given, existing: visit.existing };
    return mode & ASYNC
      ? whenAll(run, values, () => this.#writer.write(values, run, outcome))
      : this.#writer.write(values, run, outcome);
  }

  #runField(index: number, visit: Visit, values: unknown[], passed: boolean[]): void {
    values[index] = this.#runners[index].value(visit);
    passed[index] = visit.passed;
  }

  /** What an update writes to. Its keys are mapped first, since one that differs names another row. */
  #chooseRow(visit: Visit, values: unknown[], passed: boolean[]): Fields {
    const { compilation, plan, mode, sourceClass } = this.site;
    const { source, run } = visit;
    let existing = visit.existing as Fields | null | undefined;
    let otherRow: Fields | undefined;
    if (!isNil(existing) && existing.constructor !== plan.destination)
      existing = updatable(existing);
    if (
      plan.destination === Object &&
      !isNil(existing) &&
      existing.constructor !== Object &&
      existing !== run.root
    ) {
      otherRow = (this.#findOtherRow ??= otherRowFinder(compilation, plan, mode, sourceClass))(
        existing,
        source,
        run,
      );
      if (otherRow !== undefined) existing = null;
    }
    visit.existing = existing;
    let isOtherRow = false;
    for (const [index, { field }] of this.#runners.entries()) {
      if (!plan.keyFields.includes(field.name)) continue;
      this.#runField(index, visit, values, passed);
      if (!isNil(existing) && existing !== run.root && values[index] !== undefined)
        isOtherRow ||= !isSameKey(existing[field.name], values[index]);
    }
    run.selection = visit.selection;
    if (isOtherRow) visit.existing = existing = null;
    return plan.construct ? {} : (existing ?? otherRow ?? this.#writer.create(source, run));
  }
}

export function interpretObject(site: Site, sharesObjects: boolean): MapFn {
  const runner = new ObjectRunner(
    site,
    sharesObjects && !(site.mode & PLAIN) && site.plan.construct === undefined,
  );
  return (source, run, current) => runner.map(source as Fields, run, current);
}
