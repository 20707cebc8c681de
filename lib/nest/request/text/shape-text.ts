import {
  type Fields,
  isNil,
  isPlainObject,
  isSet,
  type Path,
  writeKey,
} from '../../../core/door/helpers.js';
import {
  type FieldPlan,
  hasStep,
  type ObjectPlan,
  type ValueNode,
} from '../../../core/door/plan-reader.js';
import type { RequestMapping } from '../../routes/request-metadata.js';
import { textFieldOf } from '../../routes/text-fields.js';
import { faultAt, Refusal } from '../refusal.js';
import { mapItems, type Spelling } from '../request-plans.js';
import type { RequestScope } from '../request-scope.js';
import { inputNodeOf } from '../schema-input.js';
import { isIndex, MOST_ITEMS } from './brackets.js';

function isBlank(value: unknown): boolean {
  return typeof value === 'string' && value.trim() === '';
}

function hasIndexesOnly(value: unknown): value is Fields {
  const keys = isPlainObject(value) ? Object.keys(value) : [];
  return keys.length > 0 && keys.every(isIndex);
}

/** One value, repeated values and `[0]`, `[1]` are all lists. Gaps between indexes close. */
function toList(value: unknown, path: Path): unknown[] {
  if (hasIndexesOnly(value)) {
    if (Object.keys(value).some((key) => Number(key) >= MOST_ITEMS))
      throw new Refusal([faultAt(path, `at most ${MOST_ITEMS} items`, 'max_objects')]);
    return Object.values(value);
  }
  const items = Array.isArray(value) || isSet(value) ? [...value] : [value];
  return items.length === 1 && items[0] === '' ? [] : items;
}

/** With no type to go by, only indexes that count up from 0 make a list. */
function shapeFreeForm(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(shapeFreeForm);
  if (!isPlainObject(value)) return value;
  const keys = Object.keys(value);
  if (keys.length > 0 && keys.every((key, index) => key === String(index)))
    return Object.values(value).map(shapeFreeForm);
  const result: Fields = {};
  for (const key of keys) writeKey(result, key, shapeFreeForm(value[key]));
  return result;
}

/**
 * Gives text the form that JSON would have had. It runs before the pipes, on the client's keys, and
 * after them, on the DTO's names, for the fields that a `@Transform` had to get as they were sent.
 */
export class TextShaper {
  readonly #isBeforePipes: boolean;

  constructor(
    private readonly scope: RequestScope,
    private readonly mapping: RequestMapping,
    private readonly spelling: Spelling,
  ) {
    this.#isBeforePipes = spelling === 'key';
  }

  shape(node: ValueNode, data: unknown, path: Path): unknown {
    if (isNil(data)) return data;
    if (node.kind === 'json' || node.kind === 'untyped')
      return this.#isBeforePipes ? shapeFreeForm(data) : data;
    const isList =
      (node.kind === 'list' || node.kind === 'set') && (!node.orSingle || hasIndexesOnly(data));
    const items = mapItems(node, isList ? toList(data, path) : data, (item, value, key) =>
      this.shape(item, value, key === undefined ? path : [...path, key]),
    );
    if (items !== undefined) return items.value;
    return this.scope.plans.mapFields(node, data, this.spelling, (field, value, plan) =>
      this.#shapeField(plan, field, value, [...path, field.key]),
    );
  }

  #shapeField(plan: ObjectPlan, field: FieldPlan, value: unknown, path: Path): unknown {
    const { scope } = this;
    const { readBy, isList, initialType, validatedType, isValidatedAsList } = textFieldOf(
      scope.plans.reader,
      plan,
      field,
    );
    // A PATCH holds no initial values, so there a blank clears the field.
    if (isBlank(value) && field.hasInitialValue && !scope.isPartial(this.mapping)) return undefined;
    if (!this.#isBeforePipes && readBy !== 'transform')
      return this.#shapeInside(field, value, path);
    if (this.#isBeforePipes && readBy === 'transform') return shapeFreeForm(value);
    if (this.#isBeforePipes && hasStep(field, 'parse') && (readBy || typeof value === 'string')) {
      // The field's type is that of the result, so only validators tell what JSON would have held.
      const type = validatedType === Date ? undefined : validatedType;
      return this.#shapeUntyped(field, value, path, type, isValidatedAsList);
    }
    const node = inputNodeOf(scope.plans, plan, field);
    return node.kind === 'untyped'
      ? this.#shapeUntyped(
          field,
          value,
          path,
          validatedType ?? initialType,
          isList || isValidatedAsList,
        )
      : this.shape(node, value, path);
  }

  /** Converts the text that reads as `type`, and leaves the rest to validators. */
  #shapeUntyped(
    field: FieldPlan,
    value: unknown,
    path: Path,
    type: unknown,
    isList: boolean,
  ): unknown {
    if (isNil(value)) return value;
    const convert = (text: unknown): unknown =>
      typeof text === 'string' && type !== undefined && type !== String
        ? this.scope.convertIfPossible(text, type, field.settings)
        : text;
    const shaped = isList ? toList(value, path) : shapeFreeForm(value);
    return Array.isArray(shaped) ? shaped.map(convert) : convert(shaped);
  }

  /** Leaves the value as validators saw it, and looks for transformed fields further down. */
  #shapeInside(field: FieldPlan, value: unknown, path: Path): unknown {
    return typeof value === 'object' && !hasStep(field, 'parse')
      ? this.shape(field.value, value, path)
      : value;
  }
}
