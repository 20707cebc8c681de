import { keyPathIn } from '../../plan/item-key.js';
import type { FieldPlan } from '../../plan/plan.js';
import type { ReadAhead } from '../../runtime/read-ahead.js';
import { NOT_READ } from '../../runtime/reading.js';
import { KeyIndex } from '../../values/key-index.js';
import type { Fields } from '../../values/kinds.js';
import { type Code, commaSeparated, js, literal } from '../code.js';
import { DECLINE, type FlatObject } from './flat-object.js';

/** Up to here, comparing every key is faster than making an index. */
const LONGEST_SCANNED = 12;

/** The code for a list whose incoming items all match a stored one by key, and change only scalars. */
export interface FlatList {
  readonly declarations: Code;
  /** Leaves the new list in the value's variable. */
  readonly check: Code;
  readonly write: Code;
  readonly takeBack: Code;
  /** Puts what was read of the items in front of `next`. */
  readAhead(next: Code): Code;
}

/** For each item the log holds its source, the stored item, and then each field's raw, new and old value. */
const strideOf = (fields: readonly FieldPlan[]): number => 2 + fields.length * 3;

function takeBackItems(log: readonly unknown[] | undefined, fields: readonly FieldPlan[]): void {
  for (let at = 0; log !== undefined && at < log.length; at += strideOf(fields)) {
    const item = log[at + 1] as Fields;
    for (const [index, { name }] of fields.entries()) {
      const [, value, old] = log.slice(at + 2 + index * 3, at + 5 + index * 3);
      if (value !== undefined && item[name] !== old) item[name] = old;
    }
  }
}

function readAheadOfItems(
  log: readonly unknown[] | undefined,
  fields: readonly FieldPlan[],
  last: ReadAhead,
): ReadAhead | undefined {
  if (log === undefined) return last.next;
  const items = new Map<unknown, ReadAhead>();
  for (let at = 0; log[at] !== undefined; at += strideOf(fields))
    items.set(log[at], {
      source: log[at],
      fields,
      values: fields.map((_, index) => log[at + 2 + index * 3]),
      next: undefined,
    });
  return { ...last, items };
}

export function emitFlatList(
  item: FlatObject,
  { key, removeOrphans }: { key: string; removeOrphans?: boolean },
  value: Code,
  old: Code,
): FlatList | undefined {
  const { emitter, fields } = item;
  const { unit } = emitter;
  const keyPath = keyPathIn(item.plan, key);
  const keyIndex = keyPath?.length === 1 ? fields.findIndex(({ name }) => name === keyPath[0]) : -1;
  if (keyIndex < 0 || !item.isAssigned(fields[keyIndex])) return undefined;

  const variables = (hint: Code): Code[] => fields.map(() => unit.variable(hint));
  const [raws, values, olds] = [variables(js`raw`), variables(js`value`), variables(js`old`)];
  const [log, current] = [unit.variable(js`log`), unit.variable(js`object`)];
  const [stride, keyName, notRead] = [
    strideOf(fields),
    literal(fields[keyIndex].name),
    unit.refer(NOT_READ, js`notRead`),
  ];
  const perField = (emit: (field: FieldPlan, index: number) => Code | false): (Code | false)[] =>
    fields.map(emit);
  const reads = item.emitReads(raws);
  const conversions = perField((field, index) =>
    item.isAssigned(field)
      ? js`if ((${values[index]} = ${raws[index]}) !== undefined) {\n${item.emitConversion(field, values[index])}\n}`
      : js`if (${raws[index]} !== undefined) ${DECLINE}`,
  );
  const check = js`if (!Array.isArray(${value}) || !Array.isArray(${old})) ${DECLINE}
    ${log} = new Array(${value}.length * ${stride});
    const matched = new Array(${old}.length);
    let positions;
    if (${old}.length > ${LONGEST_SCANNED}) {
      positions = new ${unit.refer(KeyIndex, js`KeyIndex`)}(${old}.length);
      for (let index = 0; index < ${old}.length; index++) positions.set(${old}[index][${keyName}], index);
    }
    for (let index = 0, at = 0; at < ${log}.length; index++, at += ${stride}) {
      const source = ${value}[index];
      if (${item.isOtherSource}) ${DECLINE}
      ${current} = source;
      ${raws.map((raw) => js`${raw} = ${notRead};`)}
      let ${commaSeparated([...values, ...olds])};
      ${emitter.declarations}
      ${reads}
      ${conversions}
      if (${values[keyIndex]} == null) ${DECLINE}
      let position = ${old}.length - 1;
      if (positions !== undefined) position = positions.get(${values[keyIndex]});
      else while (position >= 0 && ${old}[position][${keyName}] !== ${values[keyIndex]}) position--;
      if (position < 0 || matched[position] === true) ${DECLINE}
      matched[position] = true;
      const stored = ${old}[position];
      if (${item.isOtherDestination(js`stored`)}) ${DECLINE}
      ${perField((field, index) => item.isAssigned(field) && js`if (${values[index]} !== undefined) {\n${item.emitOld(field, values[index], olds[index], js`stored`)}\n}`)}
      ${log}[at] = source;
      ${log}[at + 1] = stored;
      ${perField((_, index) => js`${[raws, values, olds].map((list, part) => js`${log}[at + ${2 + index * 3 + part}] = ${list[index]};`)}`)}
    }
    ${value} = ${removeOrphans ? js`${old}.filter(${unit.refer(isMarked, js`isMarked`)}, matched)` : js`${old}.slice()`};`;

  const writes = perField(
    ({ name }, index) =>
      js`if ((next = ${log}[at + ${3 + index * 3}]) !== undefined) ${log}[at + 1][${literal(name)}] = next;`,
  );
  const fieldList = unit.refer(fields, js`fields`);
  return {
    declarations: js`let ${commaSeparated([log, current, ...raws])};`,
    check,
    write: js`if (${log} !== undefined) for (let at = 0, next; at < ${log}.length; at += ${stride}) {\n${writes}\n}`,
    takeBack: js`${unit.refer(takeBackItems, js`takeBackItems`)}(${log}, ${fieldList});`,
    readAhead: (next) =>
      js`${unit.refer(readAheadOfItems, js`readAheadOfItems`)}(${log}, ${fieldList}, { source: ${current}, fields: ${fieldList}, values: [${commaSeparated(raws)}], next: ${next} })`,
  };
}

function isMarked(this: readonly unknown[], _item: unknown, position: number): boolean {
  return this[position] === true;
}
