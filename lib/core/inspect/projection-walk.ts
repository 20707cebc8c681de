import { MapperConfigError } from '../issues/errors.js';
import type { MappingIssue } from '../issues/issue.js';
import { Problem } from '../issues/problem.js';
import {
  type FieldPlan,
  hasStep,
  type Inclusion,
  isVisible,
  objectNodesIn,
  type ObjectPlan,
  type ValueNode,
} from '../plan/plan.js';
import type { Planner } from '../planner/planner.js';
import type { ValueFunction } from '../profile/declared-mapping.js';
import { placeHandedOn } from './handed-rows.js';
import { Selection } from '../runtime/selection.js';
import { nameOf } from '../values/class.js';
import type { RowModel } from './projection-model.js';
import { DeclaredNeeds } from './projection-needs.js';
import { type Arrival, type Place, SourcePaths } from './projection-paths.js';
import {
  hasConverterFrom,
  itemOf,
  mayBeSource,
  reachesUserCode,
  takesRows,
} from './projection-targets.js';

const ENDLESS = new Problem(
  'cycle',
  "The target contains itself, so no query can load all of it. Bound it with `pick` or `omit`, as in omit: ['parent.parent'], or use a DTO that ends. A DTO with getters, setters, `construct` or `after` is always mapped whole.",
);

interface Visit {
  readonly plan: ObjectPlan;
  readonly model: RowModel;
  readonly selection: Selection;
}

/** Goes through the plans of one call, and marks all that they read. */
export class ProjectionWalk {
  readonly faults: MappingIssue[] = [];
  readonly #paths: SourcePaths;
  readonly #needs: DeclaredNeeds;
  readonly #open: Visit[] = [];
  #fieldName = '';

  constructor(
    private readonly planner: Planner,
    private readonly call: Parameters<typeof isVisible>[1],
  ) {
    this.#paths = new SourcePaths(planner);
    this.#needs = new DeclaredNeeds(this.#paths, this.faults);
  }

  root(target: ValueNode, place: Place, selection: Selection): void {
    const node = itemOf(target);
    if (takesRows(node) && !hasConverterFrom(node, place.model))
      return this.#objects(node, place, selection);
    const message =
      'Projection takes a class, a oneOf() or a list of those, mapped field by field and not by a converter.';
    this.faults.push({ path: '', code: 'invalid_target', message });
  }

  #objects(node: ValueNode, place: Place, selection: Selection): void {
    if (node.kind === 'either') {
      for (const member of node.members.map(itemOf).filter(takesRows))
        this.#objects(member, place, selection);
      return;
    }
    if (node.kind === 'union') {
      const tag = this.#paths.follow(place, node.tagPath);
      if (tag.kind === 'place') tag.place.projection.isColumn = tag.place.kind === 'unknown';
    }
    for (const option of objectNodesIn(node)) {
      const plans = place.model.types.map((type) => this.planner.planFor(option, type));
      const usable = plans.filter((plan): plan is ObjectPlan => !(plan instanceof Problem));
      // A base class needs no mapping while its subclasses have theirs.
      if (usable.length === 0) this.faults.push((plans[0] as Problem).at(nameOf(option.type)));
      for (const plan of new Set(usable)) this.#plan(plan, place, selection);
    }
  }

  #plan(plan: ObjectPlan, place: Place, wanted: Selection): void {
    // Getters and hooks may read any field, so plain output narrows such an object only afterwards.
    const selection = this.planner.buildsInstanceFirst(plan) ? Selection.ALL : wanted;
    const { model } = place;
    const outerField = this.#fieldName;
    const isOpen = this.#open.some(
      (visit) => visit.plan === plan && visit.model === model && visit.selection === selection,
    );
    // Thrown at once: a web of DTOs has more cycles than could be listed.
    if (isOpen) throw new MapperConfigError([ENDLESS.at(outerField)]);

    this.#open.push({ plan, model, selection });
    this.faults.push(...plan.faults);
    this.#needs.markHooks(plan, place);
    // Its getters and transforms may read any column.
    if (plan.copiesKeysExcept !== undefined) place.projection.whole = true;
    for (const field of plan.fields) {
      const isFilled = isVisible(field, this.call) || (field.hidesOnlyOutput && plan.needsInstance);
      const inner = isFilled ? selection.at(field.path) : undefined;
      // Whether an object is empty depends on the fields that were not picked too.
      if (inner !== undefined)
        this.#field(plan, field, place, hasStep(field, 'null if empty') ? Selection.ALL : inner);
    }
    this.#open.pop();
    this.#fieldName = outerField;
  }

  #field(plan: ObjectPlan, field: FieldPlan, place: Place, selection: Selection): void {
    const name = (this.#fieldName = `${nameOf(plan.destination)}.${field.name}`);
    const { read, needs } = field;
    const listed = this.#needs.mark(needs ?? [], place, name);
    const opaque = (reader: string): void => {
      if (needs === undefined) this.#needs.reportMissing(reader, name);
      else this.#passedOn(field.value, listed, selection);
    };

    // A dotted rule also asks its holder's `when`, which the holder answers for.
    const holder = plan.fields.find((other) => other !== field && other.name === field.path[0]);
    if (needs === undefined && field.when.some((ask) => !holder?.when.includes(ask)))
      this.#needs.reportMissing('its `when`', name);
    if (read.kind === 'function' && needs !== undefined)
      this.#handedOn(field, read.compute, place, selection);
    if (read.kind === 'function' || read.kind === 'batch') return opaque(`its ${read.kind} rule`);
    // A transform or a `@Type` function is given the row. With no `needs`, it may read any column.
    if (needs === undefined && (hasStep(field, 'transform') || field.value.kind === 'chosen'))
      place.projection.whole = true;
    if (field.value.kind === 'chosen' && needs === undefined) opaque('its @Type function');
    for (const inclusion of field.inclusions) this.#included(field, inclusion, place, selection);

    for (const arrival of this.#paths.followRead(field, place)) {
      if (arrival.kind === 'computed')
        opaque(`${nameOf(arrival.model.types[0])}.${arrival.key}, which is not stored,`);
      else if (arrival.kind === 'place') this.#value(field, arrival, selection, opaque);
    }
  }

  #included(
    { name }: FieldPlan,
    { path, node }: Inclusion,
    outer: Place,
    selection: Selection,
  ): void {
    const arrival = this.#paths.follow(outer, path);
    if (arrival.kind === 'computed')
      this.#needs.reportMissing(
        `${arrival.key}, which is included and not stored,`,
        this.#fieldName,
      );
    if (arrival.kind !== 'place') return;
    for (const type of arrival.place.model.types) {
      const plan = this.planner.planFor(node, type);
      const field =
        plan instanceof Problem ? undefined : plan.fields.find((other) => other.name === name);
      if (field !== undefined) this.#field(plan as ObjectPlan, field, arrival.place, selection);
    }
  }

  /** A field's value is a row, a nested object, or a member of unknown kind. */
  #value(
    field: FieldPlan,
    { place, passed }: Extract<Arrival, { kind: 'place' }>,
    selection: Selection,
    opaque: (reader: string) => void,
  ): void {
    const node = itemOf(field.value);
    const isObject = takesRows(node);
    const isConverted =
      hasStep(field, 'convert') ||
      field.read.kind === 'expression' ||
      hasConverterFrom(node, place.model);
    const isSourceItself = passed.length === 0;
    // Under `classTransformer`, an entity in a field with no target goes by its own decorators.
    const ownNodes =
      node.kind === 'untyped'
        ? place.model.types.flatMap((type) => node.byClass?.(type) ?? [])
        : [];

    if (!isConverted && isObject) {
      if (hasStep(field, 'reference', 'transform')) place.projection.whole = true;
      this.#objects(node, place, selection);
    } else if (!isConverted && ownNodes.length > 0) {
      if (hasStep(field, 'reference', 'transform')) place.projection.whole = true;
      for (const own of ownNodes) this.#objects(own, place, selection);
    } else if (place.kind === 'unknown' && !isSourceItself) {
      // Only user code could make a scalar of a relation.
      if (reachesUserCode(this.planner, field)) place.projection.whole = true;
      else place.projection.isColumn = true;
      if (isObject) opaque('the function that converts it');
      const converter = field.steps.find((step) => step.kind === 'convert');
      if (converter && field.needs) this.#handedOn(field, converter.call, place, selection);
    } else if (
      place.kind === 'embedded' ||
      // `Json` refuses an entity, and sends a plain row whole.
      (!isConverted && node.kind === 'json' && place.model.types.includes(Object)) ||
      (!isConverted && hasStep(field, 'reference', 'transform'))
    ) {
      place.projection.whole = true;
    } else if (isConverted || node.kind === 'map' || node.kind === 'record') {
      opaque(isConverted ? 'the function that converts it' : 'a dictionary made of an entity');
      this.#passedOn(node, passed.slice(-1), selection);
    }
  }

  /** A function may hand on the entities that it reads, and the field's target then reads more. */
  #passedOn(target: ValueNode, places: readonly Place[], selection: Selection): void {
    const node = itemOf(target);
    for (const place of places) {
      if (place.kind === 'unknown') continue;
      const fits = objectNodesIn(node).some((option) =>
        mayBeSource(this.planner, option, place.model),
      );
      if (fits) this.#objects(node, place, selection);
    }
  }

  /** The same with no schema, where only the function can show which rows those are. */
  #handedOn(field: FieldPlan, compute: ValueFunction, given: Place, selection: Selection): void {
    const node = itemOf(field.value);
    if (given.model.keys !== undefined || objectNodesIn(node).length === 0) return;
    const place = placeHandedOn(compute, given, field.name);
    if (place !== undefined) this.#objects(node, place, selection);
  }
}
