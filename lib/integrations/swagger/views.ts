import type { ClassField } from '../../core/door/declarations.js';
import { type Class, identityOf, remember } from '../../core/door/helpers.js';
import {
  type FieldPlan,
  isInRange,
  type ObjectNode,
  type ObjectPlan,
  type PlanReader,
  type Selection,
} from '../../core/door/plan-reader.js';
import type { CollectionStrategy, MappingSettings } from '../../core/index.js';
import { DeclaredClasses } from '../../nest/routes/declared-classes.js';
import type { ValidateOptions } from '../../nest/routes/validate-option.js';

export type Usage = 'response' | 'body' | 'patch' | 'partial' | 'query';

/** Where a value stands in a request or a response. */
export interface Place {
  readonly usage: Usage;
  /** What `pick` and `omit` leave of it. */
  readonly selection: Selection;
  /** The route's own. Without one, each request may bring another. */
  readonly version?: number;
  /** The route's own, which hold at every depth. */
  readonly settings?: MappingSettings & { readonly omitNull?: boolean };
  /** The names in the route's path, which may call a renamed field by its own name. */
  readonly ownNames?: readonly string[];
  /** The options of a request that the mapper validates itself. */
  readonly validate?: ValidateOptions;
  /** For a partial item of a keyed list: how the list is updated. */
  readonly keyedBy?: CollectionStrategy;
}

/** The field that shows a union's tag, and the tags that lead to one class. */
export interface Tag {
  readonly name: string;
  /** The name in the JSON. */
  readonly key: string;
  readonly values: readonly string[];
}

export interface ViewField {
  readonly name: string;
  readonly hasOwnName?: boolean;
  readonly declared: ClassField;
  readonly selection: Selection;
  /** The field in each plan that has it. */
  readonly plans: readonly (readonly [FieldPlan, ObjectPlan])[];
  /** The same field as other plans have it: those that send an instance, or read an included object. */
  readonly others: readonly FieldPlan[];
}

/** A class as one place shows it. Named mappings, `pick` and requests give one class several. */
export interface View extends Place {
  readonly node: ObjectNode;
  readonly type: Class;
  readonly plans: readonly ObjectPlan[];
  readonly fields: readonly ViewField[];
  readonly tag: Tag | undefined;
}

export interface SchemaContext {
  readonly views: Views;
  /** The `$ref` of a view's schema. */
  pathOf(view: View): string;
}

/** The same context, which adds each view that is referred to to `used`. */
export function noting(used: Set<View>, context: SchemaContext): SchemaContext {
  const pathOf = (view: View): string => {
    used.add(view);
    return context.pathOf(view);
  };
  return { views: context.views, pathOf };
}

function fieldsNamed(name: string, plans: readonly ObjectPlan[]): FieldPlan[] {
  return plans.flatMap(({ fields }) => fields.filter((field) => field.name === name));
}

/** No call can name a group of an empty list. */
function isForNobody({ groups }: FieldPlan): boolean {
  return groups.some(({ length }) => length === 0);
}

function isSent({ sent, versions }: FieldPlan, { version }: Place): boolean {
  return sent && versions.every((range) => isInRange(range, version));
}

/** An instance is sent under its own names. */
export function keyOf({ name, hasOwnName, plans: [[field, plan]] }: ViewField): string {
  return hasOwnName || plan.node.intent === 'respond' ? name : field.key;
}

export class Views {
  readonly #known = new Map<string, View[]>();
  readonly #classes = new Set<Class>();
  /** Each route's, made once, since views tell selections apart by identity. */
  readonly selections: Map<object, Selection> = new Map();

  constructor(
    readonly reader: PlanReader,
    /** The root option. */
    readonly validate?: boolean | ValidateOptions,
  ) {}

  /** One view for the node's class, and one for each of its subtypes. */
  of(node: ObjectNode, given: Place, tag?: Tag): readonly View[] {
    const { usage, selection, version, settings, ownNames, validate, keyedBy } = given;
    const place = { usage, selection, version, settings, ownNames, validate, keyedBy };
    const key = JSON.stringify([
      identityOf(node),
      identityOf(selection),
      usage,
      version,
      settings,
      ownNames,
      validate,
      keyedBy,
      tag,
    ]);
    return remember(this.#known, key, () => {
      const plansByType = new Map<Class, ObjectPlan[]>();
      for (const plan of this.reader.likelyPlans(node))
        remember(plansByType, plan.destination, () => []).push(plan);
      return [...plansByType].map(([type, plans]) => {
        this.#classes.add(type);
        const fields = this.#fields(type, plans, place);
        return { ...place, node, type, plans, fields, tag };
      });
    });
  }

  shows(type: Class): boolean {
    return this.#classes.has(type);
  }

  /** Whether a field that is null is left out there. */
  omitsNull({ usage, settings }: Place): boolean {
    return usage === 'response' && (settings?.omitNull ?? this.reader.omitsNull);
  }

  /** Also yields the views that are found while it runs. */
  *all(): Iterable<View> {
    for (const views of this.#known.values()) yield* views;
  }

  #fields(type: Class, plans: readonly ObjectPlan[], place: Place): ViewField[] {
    const byName = new Map<string, [FieldPlan, ObjectPlan][]>();
    for (const plan of plans) {
      for (const field of plan.fields) {
        const isIgnored = field.read.kind === 'none' && field.read.reason === 'ignored';
        const isShown =
          place.usage === 'response'
            ? [field, ...this.#inOutput(field, plan)].every((own) => isSent(own, place))
            : !isIgnored;
        if (isShown && !isForNobody(field) && field.path.length === 1)
          remember(byName, String(field.path[0]), () => []).push([field, plan]);
      }
    }
    const model = this.reader.modelOf(type);
    return [...byName].flatMap(([name, fieldPlans]) => {
      const selection = place.selection.at([name]);
      const declared = model.field(name);
      const others = fieldPlans.flatMap(([field, plan]) => [
        ...this.#inOutput(field, plan),
        ...this.#inIncluded(field),
      ]);
      const hasOwnName = place.ownNames?.includes(name);
      return selection ? { name, hasOwnName, declared, selection, plans: fieldPlans, others } : [];
    });
  }

  #inOutput({ name }: FieldPlan, plan: ObjectPlan): FieldPlan[] {
    const isReadAgain = plan.needsInstance && plan.node.intent === 'send';
    return isReadAgain ? fieldsNamed(name, [this.reader.outputOf(plan)]) : [];
  }

  #inIncluded({ name, inclusions }: FieldPlan): FieldPlan[] {
    return inclusions.flatMap(({ node }) =>
      fieldsNamed(name, [
        ...this.reader.likelyPlans(node),
        // The included object's class is not always known, and then any mapping may be its own.
        ...(node.from ? [] : DeclaredClasses.of(this.reader).plansTo(node.type)),
      ]),
    );
  }
}
