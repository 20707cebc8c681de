import { type FieldPlan, isVisible } from '../plan/field-plan.js';
import type { BuildRecord } from '../runtime/build-records.js';
import { DYNAMIC, OMIT_NULL, OUTPUT, UPDATE } from '../runtime/compilation.js';
import { isLeftOver, orNothing, tracer } from '../runtime/field-reads.js';
import { isYes, passesAgain } from '../runtime/gates.js';
import { fieldMapper, inclusionMapper, initialValueMapper } from '../runtime/map-field.js';
import { fieldNeedsWatcher } from '../runtime/missing-needs.js';
import { type ReadAhead, takeReadAhead } from '../runtime/read-ahead.js';
import { NOT_READ } from '../runtime/reading.js';
import { type MapFn, Run } from '../runtime/run.js';
import { Selection } from '../runtime/selection.js';
import {
  type FieldRole,
  fieldRoleOf,
  idleValues,
  isDirect,
  isLimited,
  type Site,
  takesGroupsOfRequest,
} from '../runtime/site.js';
import { whenReady } from '../runtime/waiting.js';
import { type Fields, isNil } from '../values/kinds.js';
import { PlanReads, SourceReader } from './source-reader.js';

/** One object on its way through a plan. */
export class Visit extends SourceReader {
  /** What an update writes to, or null where it makes a new object. */
  existing: unknown;
  readonly selection: Selection;
  readonly readAhead: ReadAhead | undefined;
  /** Whether the last field that ran has passed its gates. */
  passed = true;

  constructor(reads: PlanReads, source: unknown, run: Run, existing: unknown) {
    super(reads, source as Fields, run);
    this.existing = reads.site.mode & UPDATE ? existing : undefined;
    this.selection = run.selection;
    this.readAhead = run.readAhead;
  }
}

/** The type of value that the field takes as it is, if its settings and converters leave one. */
function readyType({ plan, mode }: Site, field: FieldPlan): string | undefined {
  const { value: node, settings } = field;
  if (node.kind !== 'scalar' || node.converters.length > 0 || !isDirect(field)) return undefined;
  if (node.type !== 'string')
    return node.type === 'number' || node.type === 'boolean' ? node.type : undefined;
  const changesText = (settings?.trimStrings ?? plan.settings.trimStrings) || mode & DYNAMIC;
  return changesText ? undefined : 'string';
}

/** Gives one field's value, as `emitField` does in generated code. */
export class FieldRunner {
  readonly isWatched: boolean;
  readonly #isMapped: boolean;
  readonly #takesInitial: boolean;
  readonly #readyType: string | undefined;
  // Each is made when a value first needs it.
  #convert: MapFn | undefined = undefined;
  #include: MapFn | undefined = undefined;
  #orInitial: MapFn | undefined = undefined;
  #watchNeeds: ((source: unknown) => void) | undefined = undefined;

  constructor(
    private readonly site: Site,
    readonly field: FieldPlan,
    role: FieldRole,
    /** It runs ahead of the object's own function, and hands that the raw value. */
    private readonly leavesReadAhead: boolean = false,
  ) {
    this.isWatched = role.isWatched;
    this.#isMapped = role.isMapped;
    this.#takesInitial = role.takesInitial;
    this.#readyType = readyType(site, field);
    if (field.watchedNeeds.length > 0) this.#watchNeeds = fieldNeedsWatcher(site, field);
  }

  value(visit: Visit): unknown {
    const { site, field } = this;
    const { run } = visit;
    visit.passed = false;
    try {
      if (!this.#passes(visit)) return undefined;
      visit.passed = true;
      let value = this.#isMapped ? this.#map(visit) : undefined;
      if (this.#takesInitial && (value === undefined || run.scheduler !== undefined))
        value = (this.#orInitial ??= initialValueMapper(
          site.compilation,
          site.plan,
          field,
          site.mode,
        ))(value, run);
      return site.mode & OMIT_NULL && site.mode & OUTPUT ? whenReady(run, value, orNothing) : value;
    } catch (error) {
      return run.failed(error, field.path);
    }
  }

  #recordOf({ source }: Visit): BuildRecord | undefined {
    return this.site.compilation.records.stampOf(this.site.sourceClass).read(source);
  }

  #passes(visit: Visit): boolean {
    const { site, field } = this;
    const { run } = visit;
    if (isLimited(site, field)) {
      const earlier = takesGroupsOfRequest(site) ? this.#recordOf(visit)?.groups : undefined;
      if (
        !isVisible(
          field,
          earlier ? { groups: [...run.groups, ...earlier], version: run.version } : run,
        )
      )
        return false;
    }
    if (site.mode & DYNAMIC) {
      const selection = visit.selection.at(field.path);
      if (selection === undefined) return false;
      run.selection = selection;
    }
    for (const ask of field.when) {
      const passes =
        site.plan.origin === 'copy'
          ? passesAgain(ask, field.name, this.#recordOf(visit), visit.source, run)
          : isYes(visit.call(ask));
      if (!passes) return false;
    }
    return true;
  }

  #raw(visit: Visit): unknown {
    const { site, field } = this;
    const { source, run, readAhead } = visit;
    if (field.read.kind === 'none') return undefined;
    let value =
      site.mode & UPDATE && readAhead !== undefined
        ? takeReadAhead(readAhead, source, field)
        : NOT_READ;
    if (value === NOT_READ) value = visit.field(field);
    if (this.leavesReadAhead)
      run.readAhead = { source, fields: [field], values: [value], next: run.readAhead };
    const mayBeLeftOver = site.plan.origin === 'copy' && field.hasInitialValue;
    return mayBeLeftOver && isLeftOver(this.#recordOf(visit), field.name, value)
      ? undefined
      : value;
  }

  #map(visit: Visit): unknown {
    const { site, field } = this;
    const { compilation, plan, mode } = site;
    const { source, run, existing } = visit;
    this.#watchNeeds?.(source);
    const value = this.#raw(visit);
    if (value !== undefined && compilation.trace !== undefined)
      tracer(compilation.trace, plan, field)(
        source,
        value,
        field.read.kind === 'match' ? visit.lookup : undefined,
      );
    if (value === undefined && field.inclusions.length > 0) {
      const objects = field.inclusions.map(({ path }) => visit.path(path));
      return (this.#include ??= inclusionMapper(compilation, plan, field, mode))(
        objects,
        run,
        existing,
        source,
      );
    }
    if (this.#isReady(value)) return value;
    return (this.#convert ??= fieldMapper(compilation, plan, field, mode))(
      value,
      run,
      existing,
      source,
    );
  }

  #isReady(value: unknown): boolean {
    if (typeof value === this.#readyType)
      return value !== '' && (typeof value !== 'number' || Number.isFinite(value));
    if (!isNil(value)) return false;
    const idle = idleValues(this.site, this.field);
    return idle === 'nil' || (idle === 'missing' && value === undefined);
  }
}

/** A function that maps only one field, and gives its value. */
export function interpretField(site: Site, field: FieldPlan): MapFn {
  const role = fieldRoleOf(site, field);
  const runner = role && new FieldRunner(site, field, role, (site.mode & UPDATE) !== 0);
  const reads = new PlanReads(site);
  return (source, run, existing) => {
    const visit = new Visit(reads, source, run, existing);
    const value = runner?.value(visit);
    run.selection = visit.selection;
    return value;
  };
}
