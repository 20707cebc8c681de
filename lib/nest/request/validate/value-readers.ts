import {
  type Fields,
  hasFields,
  isMap,
  isNil,
  isObject,
  isPlainObject,
  isSet,
  readKey,
  readPath,
  remember,
  whenResolved,
  writeKey,
} from '../../../core/door/helpers.js';
import {
  type DictionaryNode,
  type EitherNode,
  type ListNode,
  type ObjectNode,
  objectNodesIn,
  type ObjectPlan,
  optionFor,
  type ScalarNode,
  type UnionNode,
  type ValueNode,
} from '../../../core/door/plan-reader.js';
import {
  RequestCall,
  RouteRunner,
  type Settings,
  Unconverted,
} from '../../../core/door/route-runner.js';
import type { CollectionStrategy } from '../../../core/index.js';
import { type Completeness, keyFieldIn, type RequestField } from '../../routes/request-fields.js';
import type { RequestMapping } from '../../routes/request-metadata.js';
import type { ValidateOptions } from '../../routes/validate-option.js';
import { RequestPlans } from '../request-plans.js';
import { isBlank, shapeText } from '../text/field-text.js';
import { Pass, type ValueReader } from './pass.js';
import { Spot } from './spot.js';
import { hasConverterFor, mayConvert, readyTestOf, takesBlank, wantedBy } from './type-rules.js';

/** How a value was sent, and how much of it must be there. */
export interface Form {
  readonly isText: boolean;
  readonly completeness: Completeness;
  /** For the object that is a whole part of the request. */
  readonly part?: RequestMapping['part'];
}

/** What the readers of one application and one set of options share. */
export interface Readers {
  readonly plans: RequestPlans;
  readonly runner: RouteRunner;
  readonly options: ValidateOptions;
  ofPlan(plan: ObjectPlan, form: Form): ValueReader;
}

/** Where a reader stands. */
export interface Position {
  readonly readers: Readers;
  readonly form: Form;
  readonly field: RequestField | undefined;
  /** For each list or dictionary from here inwards: whether its type allows null items. */
  readonly nullItems: readonly boolean[];
  /** For the field's own list or dictionary. */
  readonly collection?: CollectionStrategy;
}

function refusing(node: ValueNode): ValueReader {
  const text = `must be ${wantedBy(node)}`;
  return (value, spot, pass) => pass.mismatch(spot, value, text);
}

function byEngine(node: ValueNode, { readers, field }: Position): ValueReader {
  const convert = readers.runner.converterOf(node, field?.owner, field?.plan);
  return (value, spot, pass) => pass.accept(convert(value, pass.call), value, spot);
}

function settingsAt({ readers, field }: Position, call?: RequestCall): Settings {
  return readers.runner.settingsOf(call, field?.owner, field?.plan);
}

function scalarReader(node: ScalarNode, at: Position): ValueReader {
  const [convert, refuse, usual] = [byEngine(node, at), refusing(node), settingsAt(at)];
  return (value, spot, pass) => {
    const settings = pass.isUsual ? usual : settingsAt(at, pass.call);
    return (mayConvert(node, value, at.form.isText, settings) ? convert : refuse)(
      value,
      spot,
      pass,
    );
  };
}

function membersOf(
  node: Extract<ValueNode, { kind: 'enum' }>,
  isText: boolean,
): Map<unknown, unknown> {
  const members = node.members.map(([, member]) => member);
  return new Map(
    members.flatMap((member) => [
      [isText ? String(member) : member, member],
      [member, member],
    ]),
  );
}

function enumReader(node: Extract<ValueNode, { kind: 'enum' }>, at: Position): ValueReader {
  const members = membersOf(node, at.form.isText);
  const otherwise = node.fallback === undefined ? refusing(node) : byEngine(node, at);
  return (value, spot, pass) => members.get(value) ?? otherwise(value, spot, pass);
}

/** A `@Transform` may have made an instance, which has the class's own names. */
function underKeys({ fields }: ObjectPlan, instance: Fields): Fields {
  const source: Fields = {};
  for (const { key, name } of fields) writeKey(source, key, readKey(instance, name));
  return source;
}

/** A client that sends a list for an object, or the reverse, is told by `@ValidateNested` what is wrong inside it. */
function looksInside({ field }: Position): boolean {
  return field?.facts.checks.isNested === true;
}

function objectReader(node: ObjectNode, at: Position): ValueReader {
  const [convert, refuse] = [byEngine(node, at), refusing(node)];
  const plan = at.readers.plans.planOfClass(node);
  if (plan === undefined || plan.faults.length > 0) return convert;
  let fill: ValueReader | undefined;
  const read: ValueReader = (value, spot, pass) => {
    fill ??= at.readers.ofPlan(plan, at.form);
    if ((value as Fields | null)?.constructor === Object || isPlainObject(value))
      return fill(value, spot, pass);
    if (hasConverterFor(node, value) || (node.converters.length > 0 && value instanceof node.type))
      return convert(value, spot, pass);
    if (hasFields(value))
      return fill(value instanceof node.type ? underKeys(plan, value) : value, spot, pass);
    refuse(value, spot, pass);
    if (!Array.isArray(value) || !looksInside(at) || pass.isFull) return value;
    return value.map((item, index) =>
      isPlainObject(item) ? read(item, new Spot(spot, index, spot.field, index), pass) : item,
    );
  };
  return read;
}

function unionReader(node: UnionNode, at: Position): ValueReader {
  const { plans } = at.readers;
  const tagKeys = plans.tagKeysOf(node);
  const options = new Map(objectNodesIn(node).map((option) => [option, objectReader(option, at)]));
  const refuse = refusing(node);
  const unknown = `must be one of the following values: ${node.options.map(([tag]) => tag).join(', ')}`;
  return (value, spot, pass) => {
    if (!hasFields(value)) return refuse(value, spot, pass);
    const option = optionFor(node, value, readPath(value, tagKeys));
    if (option === undefined) {
      pass.mismatch(
        tagKeys.reduce((outer, key) => outer.itemAt(key, 0), spot),
        value,
        unknown,
        'unknown_tag',
      );
      return value;
    }
    spot.tagKey = tagKeys[0];
    const result = (options.get(option) as ValueReader)(value, spot, pass);
    if (
      !node.writesTag ||
      !node.keepsTag ||
      plans.planOfClass(option)?.fields.some(({ name }) => name === node.tag)
    )
      return result;
    return whenResolved(result, (dto) =>
      Object.assign(dto as Fields, {
        [node.tagKey]: node.options.find(([, one]) => one === option)?.[0],
      }),
    );
  };
}

function eitherReader(node: EitherNode, at: Position): ValueReader {
  const { isText } = at.form;
  const members = new Map(node.members.map((member) => [member, valueReader(member, at)]));
  const refuse = refusing(node);
  const list = node.members.find(({ kind }) => kind === 'list' || kind === 'set');
  const enumValues = new Map<ValueNode, Map<unknown, unknown>>();
  const holds = (member: ValueNode, value: unknown): boolean =>
    member.kind === 'enum'
      ? remember(enumValues, member, () => membersOf(member, isText)).has(value)
      : member.kind === 'scalar'
        ? member.type === typeof value
        : member.kind === 'untyped' || member.kind === 'json';
  const converts = (member: ValueNode, value: unknown, { scope, call }: Pass): boolean =>
    member.kind === 'scalar'
      ? mayConvert(member, value, isText, settingsAt(at, call)) &&
        !(scope.convert(member, value, at.field) instanceof Unconverted)
      : member.kind === 'object' && hasConverterFor(member, value);
  return (given, spot, pass) => {
    const value = isText ? shapeText(node, given, spot) : given;
    const member = isObject(value)
      ? at.readers.plans.memberOf(node, value, 'key')
      : (node.members.find((one) => holds(one, value)) ??
        node.members.find((one) => converts(one, value, pass)) ??
        (isText ? list : undefined));
    return ((member && members.get(member)) ?? refuse)(value, spot, pass);
  };
}

/** An update replaces an item, or adds it, unless its key names one that is there. Only then may it be partial. */
function byKey(item: ValueNode, at: Position, inside: Position): ValueReader {
  const { readers, form, collection } = at;
  if (form.completeness !== 'partial') return valueReader(item, inside);
  const whole = valueReader(item, { ...inside, form: { ...form, completeness: 'patch' } });
  if (!isObject(collection)) return whole;
  const partial = valueReader(item, inside);
  const keys = objectNodesIn(item).flatMap((node) => {
    const plan = readers.plans.planOfClass(node);
    return (plan && keyFieldIn(readers.plans.reader, plan, collection)?.plan.key) ?? [];
  });
  const isNamed = (value: unknown): boolean =>
    keys.some((key) => !isNil(readKey(value, key)) && readKey(value, key) !== '');
  return (value, spot, pass) => (isNamed(value) ? partial : whole)(value, spot, pass);
}

/** Gives a function that reads all the items of a list or a dictionary. */
function itemsReader(
  { kind, item }: ListNode | DictionaryNode,
  at: Position,
): (
  items: readonly unknown[],
  keys: readonly string[] | undefined,
  spot: Spot,
  pass: Pass,
) => unknown {
  const [holdsNull = item.kind === 'json' || item.kind === 'untyped', ...nullItems] = at.nullItems;
  const inside = { ...at, nullItems, collection: undefined };
  const isMerged =
    (kind === 'map' || kind === 'record') && (at.collection ?? 'replace') !== 'replace';
  const [read, refuse] = [
    isMerged ? valueReader(item, inside) : byKey(item, at, inside),
    refusing(item),
  ];
  const isReady = readyTestOf(item, settingsAt(at));
  const losesBlank = at.form.isText && !takesBlank(item);
  return (items, keys, spot, pass) => {
    const results = items.slice();
    let waits = false;
    for (let index = 0; index < items.length && !pass.isFull; index++) {
      const value = losesBlank && isBlank(items[index]) ? null : items[index];
      if (isReady !== undefined && pass.isUsual && isReady(value)) continue;
      const inner = new Spot(spot, keys === undefined ? index : keys[index], spot.field, index);
      const result = isNil(value)
        ? holdsNull
          ? null
          : refuse(value, inner, pass)
        : read(value, inner, pass);
      waits ||= result !== inner.object && result instanceof Promise;
      results[index] = result;
    }
    return waits ? Promise.all(results) : results;
  };
}

function listReader(node: ListNode, at: Position): ValueReader {
  const [readItems, refuse] = [itemsReader(node, at), refusing(node)];
  let single: ValueReader | undefined;
  return (given, spot, pass) => {
    const value = at.form.isText ? shapeText(node, given, spot) : given;
    if (Array.isArray(value) || isSet(value)) {
      const items = readItems(Array.isArray(value) ? value : [...value], undefined, spot, pass);
      return node.kind === 'list'
        ? items
        : whenResolved(items, (ready) => new Set(ready as unknown[]));
    }
    if (!node.orSingle) refuse(value, spot, pass);
    if (!node.orSingle && !(isPlainObject(value) && looksInside(at))) return value;
    return (single ??= valueReader(node.item, at))(value, spot, pass);
  };
}

function dictionaryReader(node: DictionaryNode, at: Position): ValueReader {
  const [readItems, refuse] = [itemsReader(node, at), refusing(node)];
  return (value, spot, pass) => {
    if (!isMap(value) && !hasFields(value)) return refuse(value, spot, pass);
    const given: Fields = isMap(value) ? Object.fromEntries(value) : value;
    const keys = Object.keys(given);
    return whenResolved(readItems(Object.values(given), keys, spot, pass), (items) => {
      const entries = keys.map((key, index) => [key, (items as unknown[])[index]] as const);
      return node.kind === 'map' ? new Map(entries) : Object.fromEntries(entries);
    });
  };
}

export function valueReader(node: ValueNode, at: Position): ValueReader {
  switch (node.kind) {
    case 'scalar':
      return scalarReader(node, at);
    case 'enum':
      return enumReader(node, at);
    case 'object':
      return objectReader(node, at);
    case 'union':
      return unionReader(node, at);
    case 'either':
      return eitherReader(node, at);
    case 'list':
    case 'set':
      return listReader(node, at);
    case 'map':
    case 'record':
      return dictionaryReader(node, at);
    case 'untyped':
    case 'json':
    case 'transformed':
    case 'chosen': {
      const convert = byEngine(node, at);
      return (value, spot, pass) => {
        pass.checkDepth(value, spot);
        return convert(at.form.isText ? shapeText(node, value, spot) : value, spot, pass);
      };
    }
  }
}
