import type { ClassField } from '../../core/door/declarations.js';
import { type Class, identityOf, remember } from '../../core/door/helpers.js';
import type {
  FieldPlan,
  ObjectNode,
  ObjectPlan,
  PlanReader,
  Selection,
} from '../../core/door/plan-reader.js';

export type Usage = 'response' | 'body' | 'patch' | 'query';

/** Where a value stands in a request or a response. */
export interface Place {
  readonly usage: Usage;
  /** What `pick` and `omit` leave of it. */
  readonly selection: Selection;
}

/** The field that shows a union's tag, and the tags that lead to one class. */
export interface Tag {
  readonly name: string;
  readonly values: readonly string[];
}

export interface ViewField {
  readonly name: string;
  readonly declared: ClassField;
  readonly selection: Selection;
  /** The field in each plan that has it. */
  readonly plans: readonly (readonly [FieldPlan, ObjectPlan])[];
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

export class Views {
  readonly #known = new Map<string, View[]>();
  /** Each route's, made once, since views tell selections apart by identity. */
  readonly selections: Map<object, Selection> = new Map();

  constructor(readonly reader: PlanReader) {}

  /** One view for the node's class, and one for each of its subtypes. */
  of(node: ObjectNode, place: Place, tag?: Tag): readonly View[] {
    const key = JSON.stringify([identityOf(node), identityOf(place.selection), place.usage, tag]);
    return remember(this.#known, key, () => {
      const plansByType = new Map<Class, ObjectPlan[]>();
      for (const plan of this.reader.likelyPlans(node))
        remember(plansByType, plan.destination, () => []).push(plan);
      return [...plansByType].map(([type, plans]) => {
        const fields = this.#fields(type, plans, place);
        return { ...place, node, type, plans, fields, tag };
      });
    });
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
        const isShown = place.usage === 'response' ? field.sent : !isIgnored;
        if (isShown && field.path.length === 1)
          remember(byName, String(field.path[0]), () => []).push([field, plan]);
      }
    }
    const model = this.reader.modelOf(type);
    return [...byName].flatMap(([name, fieldPlans]) => {
      const selection = place.selection.at([name]);
      const declared = model.field(name);
      return selection ? { name, declared, selection, plans: fieldPlans } : [];
    });
  }
}
