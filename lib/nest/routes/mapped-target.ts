import type { ClassField } from '../../core/door/declarations.js';
import { type Class, findProperty, nameOf } from '../../core/door/helpers.js';
import type { FieldPlan, ObjectPlan, PlanReader } from '../../core/door/plan-reader.js';
import type { ClassTransformerOptions, MapperOptions } from '../../core/index.js';
import type { Route } from './discover-routes.js';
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

/** A route with every class and field that its response can hold, as the start-up checks see it. */
export class MappedTarget {
  readonly fields: readonly SentField[];
  readonly isPlain: boolean;
  readonly replaces: ClassTransformerOptions['replaces'];
  readonly hasPerRequest: boolean;

  constructor(
    readonly reader: PlanReader,
    readonly route: Route,
    readonly mapping: ResponseMapping,
    readonly plans: readonly ObjectPlan[],
    root: RouteSettings,
  ) {
    this.fields = sentFields(reader, plans);
    this.isPlain = isPlainOutput(mapping, route.transport);
    this.replaces = mapping.options.classTransformer?.replaces ?? root.classTransformer?.replaces;
    this.hasPerRequest = root.perRequest !== undefined;
  }
}
