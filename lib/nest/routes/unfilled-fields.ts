import {
  genericBehind,
  type ObjectShape,
  type ReturnedValue,
} from '../../core/door/declarations.js';
import { formatPath, nameOf, type Path, remember } from '../../core/door/helpers.js';
import {
  type DictionaryNode,
  hasStep,
  type ObjectNode,
  objectNodesIn,
  type PlanReader,
  type Selection,
  type ValueNode,
} from '../../core/door/plan-reader.js';
import type { MapOptions } from '../../core/index.js';
import { DeclaredClasses } from './declared-classes.js';
import { type Demand, FieldDemands } from './field-demands.js';
import { takesOneObject } from './lists-as-objects.js';
import { type Misfit, misfitOf } from './misfits.js';
import { describeGap, nullAlong, objectsOf, readFrom, scalarOf } from './read-returned.js';
import { membersInUse } from './union-members.js';

export interface Unfilled {
  /** Such as `OrderDto.customer`. */
  readonly path: string;
  readonly code: 'unmapped' | Misfit['code'];
  /** What the type has or lacks, and the fix. */
  readonly has: string;
}

/** A field whose source may be null, or lies behind a null. */
export interface NullSource {
  readonly node: ObjectNode;
  readonly selection: Selection;
  readonly name: string;
  /** Where the null is in the handler's result. */
  readonly from: Path;
}

function refusesScalars(node: ValueNode): boolean {
  return 'item' in node ? refusesScalars(node.item) : takesOneObject(node);
}

/** Walks a route's target beside the type that its handler returns. What is in doubt is not reported. */
export class UnfilledFields {
  readonly found: Unfilled[] = [];
  readonly nulls: NullSource[] = [];
  readonly #seen = new Map<ValueNode, Map<Selection, Set<ObjectShape>>>();
  readonly #demands: FieldDemands;

  constructor(
    private readonly reader: PlanReader,
    options: MapOptions,
  ) {
    this.#demands = new FieldDemands(reader, options);
  }

  /** `from` is the value's path in the handler's result. */
  check(node: ValueNode, given: ReturnedValue, selection: Selection, from: Path): void {
    if (node.kind === 'list' || node.kind === 'set')
      return this.check(node.item, given, selection, from);
    if (objectNodesIn(node).length === 0) return;
    const value = given.items();
    const shapes = objectsOf(value);
    const isUnknown = value.shapes.some(({ kind }) => kind === 'unknown');
    if (isUnknown || !this.#isNew(node, selection, shapes)) return;

    if (node.kind === 'object') this.#checkObject(node, value, shapes, selection, from);
    else if (node.kind === 'map' || node.kind === 'record')
      this.#checkEntries(node, value, selection, from);
    else if (node.kind === 'union') {
      for (const [member, own] of membersInUse(this.reader, this.#demands, node, value, selection))
        this.#checkObject(member, value, own, selection, from);
    }
  }

  /** `path` names the field or the route that has this target. */
  checkFit(path: string, node: ValueNode, value: ReturnedValue, from: Path): void {
    const misfit = misfitOf(node, value);
    if (misfit === undefined) return;
    const place = from.length > 0 ? `at '${formatPath(from)}'` : 'at its top';
    const has = `${misfit.has} ${place}, so mapping it will fail. ${misfit.fix}`;
    this.found.push({ path, code: misfit.code, has });
  }

  /** `shapes` are those of the value that go to this class. */
  #checkObject(
    node: ObjectNode,
    value: ReturnedValue,
    shapes: readonly ObjectShape[],
    selection: Selection,
    from: Path,
  ): void {
    if (node.converters.length === 0 && this.#demands.isMapped(shapes, node.type))
      return this.#checkGenericFields(node, value, selection, from);
    for (const demand of this.#demands.of(node, shapes, selection)) {
      const [field] = demand.fields;
      const path = `${nameOf(demand.owner)}.${field.name}`;
      if (this.#demands.isUnmet(demand, value))
        this.found.push({ path, code: 'unmapped', has: `no ${describeGap(field, value, from)}` });

      const reads = demand.fields.flatMap((own) => readFrom(this.reader, own, value, shapes));
      if (reads.length === 0) continue;
      const source = [...from, ...reads[0].path];
      const inside = reads.map((read) => read.value).reduce((all, one) => all.or(one));
      this.#checkInside(path, demand, inside, source);

      const hasOneSource =
        new Set(reads.map((read) => formatPath(read.path))).size === 1 &&
        demand.fields.every(({ inclusions }) => inclusions.length === 0);
      const nullAt = hasOneSource ? nullAlong(value, reads[0].path) : undefined;
      if (nullAt)
        this.nulls.push({ node, selection, name: field.name, from: [...from, ...nullAt] });
    }
  }

  #checkInside(path: string, demand: Demand, inside: ReturnedValue, from: Path): void {
    const { fields, selection } = demand;
    const [{ value: node }] = fields;
    if (fields.some((field) => field.value !== node || hasStep(field, 'convert', 'reference')))
      return;
    const isDirect = fields.every(({ steps }) => steps.length === 0);
    if (isDirect && !demand.hasWarning) this.checkFit(path, node, inside, from);
    const mustBeObject = refusesScalars(node) && isDirect;
    const scalar = mustBeObject ? scalarOf(inside) : undefined;
    if (scalar === undefined) return this.check(node, inside, selection, from);
    const has = `no object at '${formatPath(from)}' to fill this field, but a ${scalar}. Add the relation to the query (include) and its type, or give the field a rule or a converter.`;
    this.found.push({ path, code: 'unmapped', has });
  }

  /** Only a type that names its keys has entries to look at. */
  #checkEntries(
    node: DictionaryNode,
    value: ReturnedValue,
    selection: Selection,
    from: Path,
  ): void {
    const declared = DeclaredClasses.of(this.reader);
    // A mapping to a dictionary may rename or drop any entry.
    if (node.rules && [Object, Map].some((type) => declared.plansTo(type).length > 0)) return;
    const plain = objectsOf(value).filter(({ classes }) => classes === undefined);
    for (const key of new Set(plain.flatMap(({ properties }) => properties.map(([name]) => name))))
      this.check(node.item, value.at(key), selection, [...from, key]);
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
      if (inner && names.includes(field.name) && this.#demands.isAlwaysRead(field))
        this.check(field.value, value.along(field.path), inner, [...from, ...field.path]);
    }
  }

  /** Recursive DTOs and types lead back to where they began. */
  #isNew(node: ValueNode, selection: Selection, shapes: readonly ObjectShape[]): boolean {
    const bySelection = remember(this.#seen, node, () => new Map<Selection, Set<ObjectShape>>());
    const seen = remember(bySelection, selection, () => new Set<ObjectShape>());
    const { size } = seen;
    for (const shape of shapes) seen.add(shape);
    return seen.size > size;
  }
}
