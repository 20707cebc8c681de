import type { ClassField } from '../../core/door/declarations.js';
import { type Class, findProperty, nameOf } from '../../core/door/helpers.js';
import type { FieldPlan, ObjectPlan, PlanReader, ValueNode } from '../../core/door/plan-reader.js';
import type { ClassTransformerOptions, MapperOptions } from '../../core/index.js';
import type { Route } from './discover-routes.js';
import { PlanGraph } from './plan-graph.js';
import { isPlainOutput, type ResponseMapping } from './route-metadata.js';
import type { ValidateOptions } from './validate-option.js';

/** The root options that concern routes. */
export interface RouteSettings extends MapperOptions {
  readonly unmappedRoutes?: 'ignore' | 'warn' | 'error';
  readonly perRequest?: unknown;
  readonly validate?: boolean | ValidateOptions;
}

export interface SentField {
  /** Such as `UserDto.email`. */
  readonly path: string;
  readonly owner: Class;
  readonly plan: FieldPlan;
  readonly declared: ClassField;
}

export function sentFields(reader: PlanReader, plans: readonly ObjectPlan[]): SentField[] {
  return plans.flatMap(({ destination: owner, fields }) =>
    fields
      .filter(({ sent }) => sent)
      .map((plan) => {
        const declared = reader.modelOf(owner).field(plan.name);
        return { path: `${nameOf(owner)}.${plan.name}`, owner, plan, declared };
      }),
  );
}

export function isExposedMethod({ owner, declared }: SentField): boolean {
  const isMethod = typeof findProperty(owner.prototype, declared.name)?.value === 'function';
  return isMethod && declared.facts.transformer.exposed;
}

export function hasOutputTransform({ declared }: SentField): boolean {
  return declared.facts.transformer.transformsOutput;
}

export function hasInputTransform({ declared }: SentField): boolean {
  return declared.facts.transformer.transformsInput;
}

/** Whether a `@Transform` of it runs only for some groups or versions. */
export function isTransformedAtTimes({ declared }: SentField): boolean {
  return declared.facts.transformer.transforms.some(
    ({ options }) => options?.groups?.length || options?.since || options?.until,
  );
}

/**
 * A route with every class and field that its response can hold, as the start-up checks see it.
 * Answers are shared among routes and kept by the function that asks, so none may be a closure.
 */
export class MappedTarget {
  readonly isPlain: boolean;
  readonly replaces: ClassTransformerOptions['replaces'];
  readonly hasPerRequest: boolean;
  readonly graph: PlanGraph;

  constructor(
    readonly reader: PlanReader,
    readonly route: Route,
    readonly mapping: ResponseMapping,
    readonly node: ValueNode,
    root: RouteSettings,
  ) {
    this.isPlain = isPlainOutput(mapping, route.transport);
    this.replaces = mapping.options.classTransformer?.replaces ?? root.classTransformer?.replaces;
    this.hasPerRequest = root.perRequest !== undefined;
    this.graph = PlanGraph.of(reader);
  }

  gather<T>(ask: (plan: ObjectPlan, reader: PlanReader) => Iterable<T>): ReadonlySet<T> {
    return this.graph.gather(this.node, ask);
  }

  some(test: (plan: ObjectPlan, reader: PlanReader) => boolean): boolean {
    return this.graph.some(this.node, test);
  }

  fieldsWhere(test: (field: SentField) => boolean): ReadonlySet<SentField> {
    return this.graph.gather(
      this.node,
      (plan) => sentFields(this.reader, [plan]).filter(test),
      test,
    );
  }

  hasField(test: (field: SentField) => boolean): boolean {
    const passes = (plan: ObjectPlan): boolean => sentFields(this.reader, [plan]).some(test);
    return this.graph.some(this.node, passes, test);
  }
}
