import { ABSENT, UNTOUCHED } from '../access/undo.js';
import { carryKeyFrom } from '../runtime/carried-keys.js';
import { PLAIN, SEAL, UPDATE } from '../runtime/compilation.js';
import { copyOtherKeys, dropInitialValues } from '../runtime/destinations.js';
import { callCreate } from '../runtime/hooks.js';
import { isNotedInRecord, type Recording, recordingFor } from '../runtime/recording.js';
import { stageForeignKeys } from '../runtime/row-identity.js';
import { Run } from '../runtime/run.js';
import { type Sealer, sealerOf } from '../runtime/seal.js';
import {
  buildsPlainObject,
  isAssignment,
  mayShowTooMuch,
  movesRelation,
  referenceRule,
  type Site,
} from '../runtime/site.js';
import { assigningCommit, type Commit, stage } from '../runtime/staging.js';
import { holderCompleter, type Writer, writerOf } from '../runtime/writers.js';
import { instantiate } from '../values/class.js';
import { type Fields, isNil } from '../values/kinds.js';
import { FieldRunner } from './field-runner.js';

/** One object's values, in the order of its fields' runners, and what they go into. */
export interface Outcome {
  readonly source: Fields;
  readonly passed: readonly boolean[];
  /** Undefined until the values are there, unless a cycle or an update needs it first. */
  readonly destination: Fields | undefined;
  /** What the update was given to write to, and that object if it is the one to write to. */
  readonly given: unknown;
  readonly existing: unknown;
}

/** Exchanges each staged value for the one that the destination had. */
function swapping(names: readonly string[]): (staged: unknown[]) => void {
  return (staged) => {
    const destination = staged[1] as Fields;
    const values = staged.slice(2);
    staged.fill(UNTOUCHED, 2);
    for (const [index, name] of names.entries()) {
      const value = values[index];
      const old = value === undefined ? value : destination[name];
      if (old === value) continue;
      const replaced = old === undefined && !(name in destination) ? ABSENT : old;
      destination[name] = value;
      staged[index + 2] = replaced;
    }
  };
}

/** Puts an object's values in their places, as `emitWrites` and `emitStaging` do in generated code. */
export class ObjectWriter {
  readonly #isPlain: boolean;
  readonly #showsTooMuch: boolean;
  readonly #noted: readonly number[];
  readonly #recording: Recording | undefined;
  readonly #writers: Writer[] = [];
  readonly #completers: Writer[] = [];
  #seal: Sealer | undefined = undefined;
  #commit: Commit | undefined = undefined;

  constructor(
    private readonly site: Site,
    private readonly runners: readonly FieldRunner[],
  ) {
    this.#isPlain = buildsPlainObject(site);
    this.#showsTooMuch = mayShowTooMuch(site);
    const noted = runners.filter(({ isWatched, field }) => isWatched && isNotedInRecord(field));
    this.#noted = noted.map((runner) => runners.indexOf(runner));
    const isSealed = site.mode & SEAL && site.plan.isOutput;
    this.#recording = isSealed
      ? undefined
      : recordingFor(
          site,
          noted.map(({ field }) => field),
        );
  }

  create(source: Fields, run: Run): Fields {
    const { plan, mode } = this.site;
    if (mode & SEAL && plan.isOutput) return source;
    if (this.#isPlain) return {};
    if (typeof plan.creation === 'object') return callCreate(plan.creation, source, run) as Fields;
    return plan.creation === 'new'
      ? instantiate(plan.destination)
      : (Object.create(plan.destination.prototype) as Fields);
  }

  write(values: unknown[], run: Run, outcome: Outcome): unknown {
    const { site, runners } = this;
    const { plan, mode } = site;
    const { source, passed } = outcome;
    if (mode & SEAL && plan.isOutput)
      return (this.#seal ??= sealerOf(
        plan,
        runners.map(({ field }) => field),
      ))(source, values, passed);
    const destination = outcome.destination ?? this.create(source, run);
    if (destination === outcome.existing) return this.#stage(destination, values, run, source);
    if (!this.#isPlain) this.#prepare(destination, values, run, outcome);
    for (let index = 0; index < runners.length; index++) {
      const [{ field }, value] = [runners[index], values[index]];
      const clears =
        field.absence.onMissing === 'clear' && !(mode & (PLAIN | UPDATE)) && passed[index];
      if (!isAssignment(site, field)) this.#writeBy(index, destination, value, run, source, false);
      else if (value !== undefined || clears)
        destination[mode & PLAIN ? field.key : field.name] = value;
    }
    for (let index = 0; index < runners.length && !(mode & UPDATE); index++) {
      const { field } = runners[index];
      if (field.absenceInHolder === undefined || !isNil(values[index]) || !passed[index]) continue;
      (this.#completers[index] ??= holderCompleter(site.compilation, plan, field, mode))(
        destination,
        values[index],
        run,
        source,
        false,
      );
    }
    this.#record(destination, run, outcome);
    if (this.#showsTooMuch) run.mustSeal = true;
    return destination;
  }

  #writeBy(
    index: number,
    destination: Fields,
    value: unknown,
    run: Run,
    source: Fields,
    inPlace: boolean,
  ): void {
    const { field } = this.runners[index];
    if (value === undefined || field.write === 'none' || field.write === 'values') return;
    (this.#writers[index] ??= writerOf(this.site.compilation, field, this.site.mode))(
      destination,
      value,
      run,
      source,
      inPlace,
    );
  }

  #stage(destination: Fields, values: readonly unknown[], run: Run, source: Fields): Fields {
    const { site, runners } = this;
    const isAssigned = runners.map(({ field }) => isAssignment(site, field));
    if (this.#commit === undefined) {
      const names = runners.filter((_, index) => isAssigned[index]).map(({ field }) => field.name);
      this.#commit = assigningCommit(names, swapping(names));
    }
    stage(run, [this.#commit, destination, ...values.filter((_, index) => isAssigned[index])]);
    for (const [index, value] of values.entries())
      if (!isAssigned[index]) this.#writeBy(index, destination, value, run, source, true);
    if (
      runners.some(
        ({ field }, index) => values[index] !== undefined && movesRelation(site.plan, field),
      )
    )
      stageForeignKeys(run, destination, site.plan.foreignKeys);
    return destination;
  }

  #prepare(
    destination: Fields,
    values: readonly unknown[],
    run: Run,
    { source, given, existing }: Outcome,
  ): void {
    const { keyFields, copiesKeysExcept } = this.site.plan;
    const isUpdate = (this.site.mode & UPDATE) !== 0;
    if ((isUpdate && run.kind.blank) || this.#isReference(values, existing))
      dropInitialValues(destination);
    if (isUpdate && keyFields.length > 1) carryKeyFrom(given, destination, keyFields);
    if (copiesKeysExcept !== undefined) copyOtherKeys(source, destination, copiesKeysExcept);
  }

  /** Whether a new object stands for a stored row. */
  #isReference(values: readonly unknown[], existing: unknown): boolean {
    const { keyFields } = this.site.plan;
    const isKey = (index: number): boolean => keyFields.includes(this.runners[index].field.name);
    if (keyFields.length === 0 || !values.some((value, index) => isKey(index) && !isNil(value)))
      return false;
    const rule = referenceRule(this.site);
    if (rule === 'key' || existing === null) return true;
    return (
      rule === 'key alone' && values.every((value, index) => isKey(index) || value === undefined)
    );
  }

  #record(destination: Fields, run: Run, { source, passed }: Outcome): void {
    if (this.#recording === undefined) return;
    const { record, write } = this.#recording;
    write(
      destination,
      typeof record === 'function'
        ? record(
            destination,
            source,
            run,
            this.#noted.map((index) => passed[index]),
          )
        : record,
    );
  }
}
