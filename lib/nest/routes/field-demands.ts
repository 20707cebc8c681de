import {
  isRequiredByType,
  type ObjectShape,
  recordedClass,
  type ReturnedValue,
} from '../../core/door/declarations.js';
import { type Class, extendsClass, nameOf } from '../../core/door/helpers.js';
import {
  type FieldPlan,
  hasStep,
  isVisible,
  type ObjectNode,
  type ObjectPlan,
  type PlanReader,
  type Selection,
} from '../../core/door/plan-reader.js';
import type { MapOptions } from '../../core/index.js';
import { DeclaredClasses } from './declared-classes.js';
import { listsTakenAsObjects } from './lists-as-objects.js';
import { readFrom } from './read-returned.js';

/** A field that a route always looks up in its source. */
export interface Demand {
  readonly owner: Class;
  /** The same field of each plan that may be used. */
  readonly fields: readonly FieldPlan[];
  /** What `pick` and `omit` leave of its inside. */
  readonly selection: Selection;
  /** Start-up has something to say of the field by its declaration alone. */
  readonly hasWarning: boolean;
}

const DEEPEST_INCLUSION = 5;

function isLookedUp({ read }: FieldPlan): boolean {
  return read.kind === 'match' || read.kind === 'paths';
}

/** Whether a hook may fill any field, or the plan reads nothing by name. */
function isOpaque({ before, after, construct, creation, origin }: ObjectPlan): boolean {
  const isBuiltByHook = construct !== undefined || typeof creation === 'object';
  return before.length + after.length > 0 || isBuiltByHook || origin === 'copy';
}

/** What a route's DTOs ask of the values that its handler returns. */
export class FieldDemands {
  constructor(
    private readonly reader: PlanReader,
    private readonly options: MapOptions,
  ) {}

  /** None where it is in doubt how the shapes are mapped. */
  of(node: ObjectNode, shapes: readonly ObjectShape[], outer: Selection): Demand[] {
    if (node.converters.length > 0 || this.isMapped(shapes, node.type)) return [];
    const plans = [...new Set(shapes.flatMap((shape) => this.#plansFor(node, shape)))];
    if (plans.length === 0 || plans.some(isOpaque)) return [];
    const warned = plans
      .flatMap((plan) => [...plan.warnings, ...listsTakenAsObjects(plan, this.reader)])
      .map(({ path }) => path);
    return plans[0].fields.flatMap(({ name, path }) => {
      const selection = outer.at(path);
      const fields = plans.flatMap((plan) => plan.fields.filter((field) => field.name === name));
      if (selection === undefined || fields.length < plans.length) return [];
      const isTransformedLater = plans.some((plan) => this.#isTransformedLater(plan, name));
      if (isTransformedLater || !fields.every((field) => this.isAlwaysRead(field))) return [];
      const owner = plans[0].destination;
      const hasWarning = warned.includes(`${nameOf(owner)}.${name}`);
      return { owner, fields, selection, hasWarning };
    });
  }

  /** Whether the field is required, and the source has nothing to fill it. */
  isUnmet(
    { owner, fields }: Demand,
    source: ReturnedValue,
    within?: readonly ObjectShape[],
  ): boolean {
    return fields.every(
      (field) =>
        readFrom(this.reader, field, source, within).length === 0 &&
        this.#isRequired(owner, field) &&
        !this.#isIncluded(field, source),
    );
  }

  /** Whether an object that `include` names may fill the field. `depth` ends a type that includes itself. */
  #isIncluded({ name, inclusions }: FieldPlan, source: ReturnedValue, depth = 0): boolean {
    return inclusions.some(({ path, node }) => {
      const value = source.along(path).items();
      return value.shapes.some((shape) => {
        if (shape.kind !== 'object') return shape.kind === 'unknown';
        const fields = this.#plansFor(node, shape).flatMap((plan) => plan.fields);
        const mayFill = (field: FieldPlan): boolean =>
          (field.read.kind !== 'none' && !isLookedUp(field)) ||
          hasStep(field, 'transform', 'objects only') ||
          readFrom(this.reader, field, value).length > 0 ||
          (depth < DEEPEST_INCLUSION && this.#isIncluded(field, value, depth + 1));
        return fields.some((field) => field.name === name && mayFill(field));
      });
    });
  }

  /** A `toPlainOnly` transform may make the value from the DTO's other fields. */
  #isTransformedLater(plan: ObjectPlan, name: string): boolean {
    const fields = plan.needsInstance ? this.reader.outputOf(plan).fields : [];
    return fields.some((field) => field.name === name && hasStep(field, 'transform'));
  }

  isAlwaysRead(field: FieldPlan): boolean {
    return (
      field.sent &&
      isLookedUp(field) &&
      field.when.length === 0 &&
      isVisible(field, this.options) &&
      !hasStep(field, 'transform', 'objects only')
    );
  }

  #isRequired(owner: Class, { name, absence, hasInitialValue }: FieldPlan): boolean {
    if (absence.fallback !== undefined) return false;
    if (absence.onMissing === 'issue') return true;
    const model = this.reader.modelOf(owner);
    // A setter may fill any field.
    if (model.declarations.some(({ accessor }) => accessor?.writable)) return false;
    return !hasInitialValue && isRequiredByType(model.field(name).facts);
  }

  /** Whether the handler built the DTO itself, or one of its relatives. Such a value is copied. */
  isMapped(shapes: readonly ObjectShape[], type: Class): boolean {
    const { lineage } = this.reader.modelOf(type);
    return shapes.some((shape) => {
      const [recorded, names] = [recordedClass(shape.id ?? ''), shape.classes ?? []];
      return recorded
        ? extendsClass(recorded, type) || lineage.includes(recorded)
        : names.includes(type.name) || lineage.some(({ name }) => name === names[0]);
    });
  }

  /** Of a class that the plugin did not record there is only a name. It can choose no more than what a warning is about. */
  #plansFor(node: ObjectNode, { id = '', classes = [] }: ObjectShape): readonly ObjectPlan[] {
    const { reader } = this;
    const declared = DeclaredClasses.of(reader);
    const recorded = recordedClass(id);
    const sources = recorded
      ? [recorded]
      : classes.map((name) => declared.named(name)).find(({ length }) => length > 0);
    if (sources !== undefined) return sources.flatMap((source) => reader.plansFor(node, source));
    // An interface may stand for any class, also one that is mapped in reverse.
    const reversed = declared.plansFrom(node.type).map(({ destination }) => destination);
    return [undefined, ...reversed].flatMap((source) => reader.plansFor(node, source));
  }
}
