import {
  type Fields,
  isObject,
  isPlainObject,
  isSet,
  NONE,
  writeKey,
} from '../../../core/door/helpers.js';
import { type FieldPlan, hasStep, type ValueNode } from '../../../core/door/plan-reader.js';
import type { RequestField } from '../../routes/request-fields.js';
import { isDeeperThan } from '../raw-data.js';
import { faultAt, Refusal } from '../refusal.js';
import { RequestScope } from '../request-scope.js';
import { pathTo, type Site } from '../walker.js';
import { isIndex, MOST_ITEMS } from './brackets.js';

// How a value that was sent as text gets the form that JSON would have had, with or without `validate`.

export const NOT_JSON = 'valid JSON text';

export function isBlank(value: unknown): boolean {
  return typeof value === 'string' && value.trim() === '';
}

function refuseCount(site: Site): never {
  throw new Refusal([faultAt(pathTo(site), `at most ${MOST_ITEMS} items`, 'max_objects')]);
}

export function refuseDepth(site: Site | undefined, deepest: number): never {
  throw new Refusal([faultAt(pathTo(site), `at most ${deepest} levels of nesting`, 'max_depth')]);
}

function hasIndexesOnly(value: unknown): value is Fields {
  const keys = isPlainObject(value) ? Object.keys(value) : [];
  return keys.length > 0 && keys.every(isIndex);
}

/** One value, repeated values and `[0]`, `[1]` are all lists. Gaps between indexes close. */
function toList(value: unknown, site: Site): unknown[] {
  if (hasIndexesOnly(value))
    return Object.keys(value).some((key) => Number(key) >= MOST_ITEMS)
      ? refuseCount(site)
      : Object.values(value);
  const items = Array.isArray(value) || isSet(value) ? [...value] : [value];
  return items.length === 1 && items[0] === '' ? [] : items;
}

/** With no type to go by, only indexes that count up from 0 make a list. */
export function shapeFreeForm(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(shapeFreeForm);
  if (!isPlainObject(value)) return value;
  const keys = Object.keys(value);
  if (keys.length > 0 && keys.every((key, index) => key === String(index)))
    return Object.values(value).map(shapeFreeForm);
  const result: Fields = {};
  for (const key of keys) writeKey(result, key, shapeFreeForm(value[key]));
  return result;
}

/** Makes a list of the value if its target is one. What is inside is left for its own turn. */
export function shapeText(node: ValueNode, value: unknown, site: Site): unknown {
  if (node.kind === 'json' || node.kind === 'untyped') return shapeFreeForm(value);
  const isList = node.kind === 'list' || node.kind === 'set';
  const mayBeList =
    isList || (node.kind === 'either' && node.members.some(({ kind }) => kind === 'list'));
  return (isList && !node.orSingle) || (mayBeList && hasIndexesOnly(value))
    ? toList(value, site)
    : value;
}

/** Whether `parse` is to get the value as it was sent, whatever the field's target is. */
export function isForParse({ plan, readBy }: RequestField, value: unknown): boolean {
  return readBy === 'parse' || (typeof value === 'string' && hasStep(plan, 'parse'));
}

/**
 * For a value that no target describes. It converts the text that reads as the type which the field's
 * validators or its initial value show, and leaves the rest to the validators.
 */
export function shapeByEvidence(
  scope: RequestScope,
  field: RequestField,
  value: unknown,
  site: Site,
): unknown {
  const { takes, holdsList } = field.facts.checks;
  // The field's own type is that of what `parse` gives.
  const [type, isList] = hasStep(field.plan, 'parse')
    ? [takes === Date ? undefined : takes, holdsList]
    : [field.textType, field.isList];
  const convert = (text: unknown): unknown =>
    typeof text === 'string' && type !== undefined && type !== String
      ? scope.convertIfPossible(text, type, field)
      : text;
  const shaped = isList ? toList(value, site) : shapeFreeForm(value);
  return Array.isArray(shaped) ? shaped.map(convert) : convert(shaped);
}

/** Whether the value is text that the field's `sentAs` must decode. A query may repeat a list with commas. */
export function isEncoded(sentAs: FieldPlan['sentAs'], value: unknown, isText: boolean): boolean {
  if (sentAs === undefined) return false;
  return typeof value === 'string'
    ? !isBlank(value)
    : isText &&
        Array.isArray(value) &&
        value.length > 0 &&
        value.every((item) => typeof item === 'string');
}

function isTooWide(data: unknown): boolean {
  const parts = isObject(data) ? Object.values(data) : NONE;
  return parts.length > MOST_ITEMS || parts.some(isTooWide);
}

/** Decodes a value for which `isEncoded` holds, within the limits of any other. Undefined for malformed JSON. */
export function decodeText(
  sentAs: FieldPlan['sentAs'],
  value: unknown,
  site: Site,
  deepest: number,
): unknown {
  const texts = [value].flat() as string[];
  let decoded: unknown;
  try {
    if (sentAs === 'commas') decoded = texts.flatMap((text) => text.split(',', MOST_ITEMS + 1));
    else
      decoded =
        typeof value === 'string'
          ? JSON.parse(value)
          : texts.map((text): unknown => JSON.parse(text));
  } catch {
    return undefined;
  }
  if (isDeeperThan(decoded, deepest - pathTo(site).length)) refuseDepth(site, deepest);
  return isTooWide(decoded) ? refuseCount(site) : decoded;
}
