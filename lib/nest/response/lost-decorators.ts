import { appliesTo, decoratorsOf, foreignSays, strategyOf } from '../../core/door/declarations.js';
import {
  type Class,
  classOf,
  extendsClass,
  isObject,
  nameOf,
  Problem,
} from '../../core/door/helpers.js';
import {
  candidatesOf,
  type FieldPlan,
  isConditional,
  type ObjectPlan,
  optionFor,
  type PlanReader,
  type ValueNode,
} from '../../core/door/plan-reader.js';

/** The decorator by which a serializer hides or changes a key of this class. */
function guardOf(type: Class, key: string): string | undefined {
  const { excludes, exposes, transforms } = decoratorsOf(type, key);
  const [expose] = exposes.filter((options) => appliesTo('toPlain', options));
  if (excludes.some((options) => appliesTo('toPlain', options))) return '@Exclude';
  if (expose === undefined && strategyOf(type) === 'excludeAll') return '@Exclude';
  if (expose?.groups?.length || expose?.since || expose?.until) return '@Expose';
  return transforms.some(({ options }) => appliesTo('toPlain', options)) ? '@Transform' : undefined;
}

/** The source's key, if the field finds it by name and sends it with no say of its own. */
function keyCopiedBy(reader: PlanReader, plan: ObjectPlan, field: FieldPlan): string | undefined {
  const key = keyReadBy(field);
  const isByName = field.read.kind === 'match' || key === field.name;
  if (!field.sent || !isByName || isConditional(field) || field.steps.length > 0) return undefined;
  const declared = reader.modelOf(plan.destination).field(field.name);
  const hasSay =
    declared.decorated ||
    foreignSays(declared, 'exposed') ||
    foreignSays(declared, 'transformsOutput');
  return hasSay ? undefined : key;
}

function keyReadBy({ read }: FieldPlan): string | undefined {
  const path = candidatesOf(read).at(0)?.path;
  return path?.length === 1 ? String(path[0]) : undefined;
}

/**
 * A serializer outside a route used to get the entity, and applied its decorators. Now it gets the
 * DTO, which may have a field that the entity hid. Only the data tells which entity that is.
 */
export class LostDecorators {
  readonly #checked = new WeakMap<ObjectPlan, Set<Class>>();

  /** Looks at the first item of each list, and enters each plan once, so a large response costs no more. */
  warnOf(reader: PlanReader, root: ValueNode, data: unknown): void {
    const entered = new Set<ObjectPlan>();
    const visit = (node: ValueNode | undefined, value: unknown): void => {
      if (node === undefined || !isObject(value)) return;
      if (Array.isArray(value)) return visit('item' in node ? node.item : node, value.find(isRow));
      if (node.kind === 'list') return visit(node.item, value);
      if (node.kind === 'union') return visit(optionFor(node, value), value);
      if (node.kind !== 'object') return;
      const plan = reader.planFor(node, classOf(value));
      if (plan instanceof Problem) return;
      this.#check(reader, plan, classOf(value));
      if (entered.has(plan)) return;
      entered.add(plan);
      for (const field of plan.fields) {
        const key = field.sent && field.value.kind !== 'scalar' ? keyReadBy(field) : undefined;
        // Own data only: a getter may be costly, or load a relation.
        if (key) visit(field.value, Object.getOwnPropertyDescriptor(value, key)?.value);
      }
    };
    visit(root, data);
  }

  #check(reader: PlanReader, plan: ObjectPlan, source: Class): void {
    const checked = this.#checked.get(plan) ?? new Set();
    if (checked.has(source)) return;
    this.#checked.set(plan, checked.add(source));
    const { destination } = plan;
    if (extendsClass(source, destination) || extendsClass(destination, source)) return;
    for (const field of plan.fields) {
      const key = keyCopiedBy(reader, plan, field);
      const decorator = key && guardOf(source, key);
      if (!decorator) continue;
      reader.warn({
        path: `${nameOf(destination)}.${field.name}`,
        code: 'ignored_option',
        message: `The field is sent as it is, without the ${decorator} that the serializer would have applied to ${nameOf(source)}.${key}. Give it that decorator too, or @MapField() if this is meant.`,
      });
    }
  }
}

function isRow(item: unknown): boolean {
  return isObject(item) && !Array.isArray(item);
}
