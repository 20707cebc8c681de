import { type ClassField, reflectedTypeOf } from '../../core/door/declarations.js';
import { instantiate, isDate, isSet, remember } from '../../core/door/helpers.js';
import {
  type FieldPlan,
  hasStep,
  objectNodesIn,
  type ObjectPlan,
  type PlanReader,
} from '../../core/door/plan-reader.js';

/** What the declarations say about a field whose value arrives as text. */
export interface TextField {
  /** A function of the user's was written for the value as it was sent, and gets it so. */
  readonly readBy: 'transform' | 'parse' | undefined;
  /** Its validators take only strings, so it is converted after them. */
  readonly isValidatedAsText: boolean;
  /** Its validators show that text is what it holds. */
  readonly holdsText: boolean;
  /** `Number`, `Boolean` or `Date`, if its validators take only that. */
  readonly validatedType: unknown;
  readonly isValidatedAsList: boolean;
  /** It is a list, though its target may not say so. */
  readonly isList: boolean;
  /** For a field with no known type: the class of its initial value, or of that list's first item. */
  readonly initialType: unknown;
}

const INITIAL_TYPES: Readonly<Record<string, unknown>> = {
  string: String,
  number: Number,
  boolean: Boolean,
  bigint: BigInt,
};

const textFields = new WeakMap<FieldPlan, TextField>();

function initialValueOf(plan: ObjectPlan, field: FieldPlan): unknown {
  if (!field.hasInitialValue || plan.construct !== undefined) return undefined;
  const value = instantiate(plan.destination)[field.name];
  return isSet(value) ? [...value] : value;
}

function describe(plan: ObjectPlan, field: FieldPlan, declared: ClassField): TextField {
  const { checks } = declared.facts;
  const initial = initialValueOf(plan, field);
  const sample: unknown = Array.isArray(initial) ? initial[0] : initial;

  const isList = Array.isArray(initial) || reflectedTypeOf(declared) === Array;
  const isParsed = hasStep(field, 'parse') && objectNodesIn(field.value).length === 0;
  return {
    readBy: declared.facts.transformer.transformsInput
      ? 'transform'
      : isParsed
        ? 'parse'
        : undefined,
    isValidatedAsText: checks.takesOnlyText,
    holdsText: checks.holdsText,
    validatedType: checks.takes,
    isValidatedAsList: checks.holdsList,
    isList,
    initialType: isDate(sample) ? Date : INITIAL_TYPES[typeof sample],
  };
}

export function textFieldOf(reader: PlanReader, plan: ObjectPlan, field: FieldPlan): TextField {
  return remember(textFields, field, () =>
    describe(plan, field, reader.modelOf(plan.destination).field(field.name)),
  );
}
