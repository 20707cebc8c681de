import { type Validation, validationsOf } from '../../core/door/declarations.js';
import { isNil, isObject, isSet, type Path, readKey, remember } from '../../core/door/helpers.js';
import {
  type FieldPlan,
  hasStep,
  type ObjectPlan,
  type ValueNode,
} from '../../core/door/plan-reader.js';
import { type Fault, faultAt } from './refusal.js';
import { mapItems, type RequestPlans } from './request-plans.js';

// Most validators name what they accept, and so refuse a value of another type. A few name what they
// refuse, and let any other spelling of it pass: '13' for 13, 'ADMIN' for an enum's 'admin', or a
// blank for null. The mapper converts after them, and must not make the very value that they refuse.

type Refuses = (value: unknown) => boolean;

function itemsOf(value: unknown): unknown[] {
  return Array.isArray(value) || isSet(value) ? [...value] : [value];
}

function refusedBy(
  { name, constraints = [] }: Validation,
  mayBeSkipped: boolean,
): Refuses | undefined {
  const [given] = constraints;
  const isListed: Refuses = (value) => Array.isArray(given) && given.includes(value);
  if (name === 'notEquals') return (value) => value === given;
  if (name === 'isNotIn') return isListed;
  if (name === 'arrayNotContains') return (value) => itemsOf(value).some(isListed);
  if (mayBeSkipped) return undefined;
  if (name === 'isNotEmpty') return (value) => value === null || value === '';
  return name === 'isDefined' ? (value) => value === null : undefined;
}

const testsByField = new WeakMap<FieldPlan, readonly Refuses[]>();

function testsOf({ destination }: ObjectPlan, field: FieldPlan): readonly Refuses[] {
  return remember(testsByField, field, () => {
    const validations = validationsOf(destination, field.name);
    const isOptional = validations.some(({ type }) => type === 'conditionalValidation');
    return validations.flatMap((validation): Refuses | [] => {
      const refuses = refusedBy(validation, isOptional || Boolean(validation.groups?.length));
      if (refuses === undefined) return [];
      return validation.each ? (value) => itemsOf(value).some(refuses) : refuses;
    });
  });
}

/** The fields that passed such a validator in `validated`, and would not in the DTO that was made of it. */
export function fooledValidators(
  plans: RequestPlans,
  root: ValueNode,
  validated: unknown,
  dto: unknown,
  at: Path,
): Fault[] {
  const faults: Fault[] = [];
  const visit = (node: ValueNode, before: unknown, after: unknown, path: Path): void => {
    if (!isObject(before) || !isObject(after)) return;
    const items = isSet(after) ? [...after] : after;
    const isContainer = mapItems(node, before, (item, value, key) =>
      key === undefined
        ? visit(item, value, items, path)
        : visit(item, value, readKey(items, key), [...path, key]),
    );
    const plan = isContainer ? undefined : plans.planOf(node, before, 'name');
    if (plan === undefined) return;
    for (const field of plan.fields) {
      const seen = readKey(before, field.name);
      // What `parse` or a setter makes of a value is the application's own doing.
      if (isNil(seen) || field.write !== 'assign' || hasStep(field, 'parse')) continue;
      const made = readKey(after, field.name);
      if (made === seen) continue;
      const inner = [...path, field.key];
      if (testsOf(plan, field).some((refuses) => refuses(made) && !refuses(seen)))
        faults.push(faultAt(inner, 'a value that the field allows'));
      visit(field.value, seen, made, inner);
    }
  };
  visit(root, validated, dto, at);
  return faults;
}
