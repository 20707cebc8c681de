import {
  decoratedOptions,
  genericBehind,
  type ObjectShape,
  recordedClass,
  type ReturnedValue,
  validationsOf,
} from '../../core/door/declarations.js';
import { type Class, nameOf, type Path, remember } from '../../core/door/helpers.js';
import {
  type FieldPlan,
  hasStep,
  isVisible,
  type ObjectNode,
  type ObjectPlan,
  type PlanReader,
  type Selection,
  type ValueNode,
} from '../../core/door/plan-reader.js';
import type { MapOptions } from '../../core/index.js';
import { describeGap, readFrom } from './read-returned.js';

export interface Unfilled {
  /** Such as `OrderDto.customer`. */
  readonly path: string;
  /** What the type lacks, and the fix. */
  readonly gap: string;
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

/** By `@IsOptional`, `@ValidateIf` or `@ApiPropertyOptional`, which many DTOs have in place of a `?`. */
function isDecoratedAsOptional(owner: Class, name: string): boolean {
  return (
    decoratedOptions(owner, name)?.required === false ||
    validationsOf(owner, name).some(({ type }) => type === 'conditionalValidation')
  );
}

/** Walks a route's target beside the type that its handler returns. What is in doubt is not reported. */
export class UnfilledFields {
  readonly found: Unfilled[] = [];
  readonly #seen = new Map<ObjectNode, Map<Selection, Set<ObjectShape>>>();
  #declared: ObjectPlan[] | undefined;

  constructor(
    private readonly reader: PlanReader,
    private readonly options: MapOptions,
  ) {}

  /** `from` is the value's path in the handler's result. */
  check(node: ValueNode, given: ReturnedValue, selection: Selection, from: Path): void {
    if (node.kind === 'list' || node.kind === 'set')
      return this.check(node.item, given, selection, from);
    if (node.kind !== 'object' || node.converters.length > 0) return;
    const value = given.items();
    const shapes = value.shapes.filter((shape) => shape.kind === 'object');
    if (
      value.shapes.some(({ kind }) => kind === 'unknown') ||
      !this.#isNew(node, selection, shapes)
    )
      return;
    if (shapes.some((shape) => this.#isMapped(shape, node.type)))
      return this.#checkGenericFields(node, value, selection, from);
    const plans = [...new Set(shapes.flatMap((shape) => this.#plansFor(node, shape)))];
    if (plans.length === 0 || plans.some(isOpaque)) return;

    for (const { name, path } of plans[0].fields) {
      const inner = selection.at(path);
      const fields = plans.flatMap((plan) => plan.fields.filter((field) => field.name === name));
      if (inner === undefined || fields.length < plans.length) continue;
      const isTransformedLater = plans.some((plan) => this.#isTransformedLater(plan, name));
      if (!isTransformedLater && fields.every((field) => this.#isAlwaysRead(field)))
        this.#checkField(plans[0].destination, fields, value, inner, from);
    }
  }

  /** The handler has built a `Page<Entity>`, whose items are still to be mapped. */
  #checkGenericFields(
    node: ObjectNode,
    value: ReturnedValue,
    selection: Selection,
    from: Path,
  ): void {
    const names = genericBehind(node.type)?.names ?? [];
    const [plan] = names.length > 0 ? this.reader.likelyPlans(node) : [];
    for (const field of plan?.fields ?? []) {
      const inner = selection.at(field.path);
      if (inner && names.includes(field.name) && this.#isAlwaysRead(field))
        this.check(field.value, value.along(field.path), inner, [...from, ...field.path]);
    }
  }

  /** `fields` has the same field of each plan that may be used. */
  #checkField(
    owner: Class,
    fields: readonly FieldPlan[],
    value: ReturnedValue,
    selection: Selection,
    from: Path,
  ): void {
    const reads = fields.flatMap((field) => readFrom(this.reader, field, value));
    if (reads.length > 0) {
      const [{ value: node }] = fields;
      const inside = reads.map((read) => read.value).reduce((all, one) => all.or(one));
      if (fields.every((field) => field.value === node && !hasStep(field, 'convert', 'reference')))
        this.check(node, inside, selection, [...from, ...reads[0].path]);
    } else if (
      fields.every((field) => this.#isRequired(owner, field) && !this.#isIncluded(field, value))
    ) {
      this.found.push({
        path: `${nameOf(owner)}.${fields[0].name}`,
        gap: describeGap(fields[0], value, from),
      });
    }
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

  #isAlwaysRead(field: FieldPlan): boolean {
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
    if (isDecoratedAsOptional(owner, name)) return false;
    const claims = model.fields.get(name)?.foreign ?? [];
    const optional = claims.find((claim) => claim.optional !== undefined)?.optional;
    const isLifted = claims.find((claim) => claim.liftsRequired !== undefined)?.liftsRequired;
    return optional === false && !hasInitialValue && !isLifted;
  }

  /** Whether the handler built the DTO itself, or one of its relatives. Such a value is copied. */
  #isMapped({ classes = [] }: ObjectShape, type: Class): boolean {
    const relatives = this.reader.modelOf(type).lineage.map(({ name }) => name);
    return classes.includes(type.name) || relatives.includes(classes[0]);
  }

  /** Most classes have no id, so one that a mapping names is found by its name. */
  #plansFor(node: ObjectNode, { id, classes = [] }: ObjectShape): readonly ObjectPlan[] {
    const { reader } = this;
    const declared = (this.#declared ??= reader.declaredPlans());
    const known = new Set(declared.flatMap(({ source, destination }) => [source, destination]));
    const nearest = classes.find((name) => [...known].some((type) => type.name === name));
    const recorded = id === undefined ? undefined : recordedClass(id);
    const sources = recorded ? [recorded] : [...known].filter(({ name }) => name === nearest);
    if (sources.length > 0) return sources.flatMap((source) => reader.plansFor(node, source));
    // An interface may stand for any class, also one that is mapped in reverse.
    const reversed = declared.filter(({ source }) => source === node.type);
    return [undefined, ...reversed.map(({ destination }) => destination)].flatMap((source) =>
      reader.plansFor(node, source),
    );
  }

  /** Recursive DTOs and types lead back to where they began. */
  #isNew(node: ObjectNode, selection: Selection, shapes: readonly ObjectShape[]): boolean {
    const bySelection = remember(this.#seen, node, () => new Map<Selection, Set<ObjectShape>>());
    const seen = remember(bySelection, selection, () => new Set<ObjectShape>());
    const { size } = seen;
    for (const shape of shapes) seen.add(shape);
    return seen.size > size;
  }
}
