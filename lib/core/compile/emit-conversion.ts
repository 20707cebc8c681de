import { timeOfUtcText } from '../convert/dates.js';
import { isoText } from '../convert/iso-text.js';
import { overlay } from '../convert/settings.js';
import type { FieldPlan, ObjectNode, ValueNode } from '../plan/plan.js';
import { DYNAMIC, type Link, PLAIN, UPDATE } from '../runtime/compilation.js';
import { fieldMapper, takesAsItIs } from '../runtime/map-field.js';
import { idleValues, isDirect } from '../runtime/site.js';
import { type Class, extendsClass } from '../values/class.js';
import { anyOf, type Code, js, literal, type Unit } from './code.js';
import type { Emitter } from './emitter.js';

/** A test for a value that needs little work, and what to do with it: nothing, if left out. */
type FastPath = readonly [test: Code, action?: Code];

/** Whether an object has the class that the link met last. Prisma's promises are plain objects. */
export function isLastClass(unit: Unit, link: Link, value: Code): Code {
  return js`${value} != null && ${value}.constructor === ${unit.refer(link, js`link`)}.lastClass && ${value}.then === undefined`;
}

function emitNested(emitter: Emitter, field: FieldPlan, value: Code, call: Code): Code {
  const mark = emitter.local(js`mark`);
  return js`${mark} = run.count;
    ${value} = ${call};
    if (run.count !== ${mark}) run.nest(${mark}, ${emitter.unit.refer(field.path, js`path`)});`;
}

export function isSimpleObject(node: ValueNode): node is ObjectNode {
  return node.kind === 'object' && node.converters.length === 0;
}

function nestedFastPath(emitter: Emitter, field: FieldPlan, value: Code): FastPath | undefined {
  const { unit, compilation, mode } = emitter;
  const { value: node } = field;
  if ((mode & UPDATE && field.holders.length > 0) || takesAsItIs(emitter.plan, field, mode))
    return undefined;
  if (node.kind === 'list' && isSimpleObject(node.item) && !(mode & UPDATE)) {
    const list = unit.refer(compilation.listOf(node.item, mode), js`mapList`);
    return [
      js`Array.isArray(${value})`,
      emitNested(emitter, field, value, js`${list}(${value}, run)`),
    ];
  }
  if (!isSimpleObject(node)) return undefined;
  const link = compilation.link(node, mode);
  const test = isLastClass(unit, link, value);
  const last = js`${unit.refer(link, js`link`)}.last`;
  if (!(mode & UPDATE))
    return [test, emitNested(emitter, field, value, js`${last}(${value}, run)`)];
  const current = emitter.local(js`current`);
  return [
    js`${test} && (${current} = existing?.[${literal(field.name)}])?.constructor === ${unit.refer(node.type, js`Nested`)}`,
    js`${emitNested(emitter, field, value, js`${last}(${value}, run, ${current})`)}
      if (${value} === ${current}) ${value} = undefined;`,
  ];
}

/** Leaves the date's time in the local `time`. */
export function isValidDate(emitter: Emitter, value: Code): Code {
  const time = emitter.local(js`time`);
  return js`${value} instanceof Date && (${time} = ${value}.getTime()) === ${time}`;
}

export function scalarFastPath(
  emitter: Emitter,
  field: FieldPlan,
  value: Code,
): FastPath | undefined {
  const { value: node } = field;
  const { trimStrings, mapEmptyString } = overlay(emitter.plan.settings, field.settings);
  const keepsText = !trimStrings && !(emitter.mode & DYNAMIC);
  const isText = js`typeof ${value} === "string"${!mapEmptyString && js` && ${value} !== ""`}`;
  const isNumber = js`typeof ${value} === "number" && ${value} - ${value} === 0`;
  const isBoolean = js`typeof ${value} === "boolean"`;
  if (node.kind === 'untyped')
    return [anyOf([...(keepsText ? [isText] : []), isNumber, isBoolean])];
  if (node.kind !== 'scalar') return undefined;
  const hasConverterFrom = (type: unknown): boolean =>
    node.converters.some(({ from }) => extendsClass(from as Class, type as Class));
  if (node.type === 'string') return keepsText && !hasConverterFrom(String) ? [isText] : undefined;
  if (node.type === 'number') return hasConverterFrom(Number) ? undefined : [isNumber];
  if (node.type === 'boolean') return hasConverterFrom(Boolean) ? undefined : [isBoolean];
  if (node.type !== 'date' || hasConverterFrom(Date)) return undefined;
  const time = emitter.local(js`time`);
  const isDate = isValidDate(emitter, value);
  const { unit, mode } = emitter;
  const isUtcText = js`typeof ${value} === "string" && (${time} = ${unit.refer(timeOfUtcText, js`timeOfUtcText`)}(${value})) === ${time}`;
  const test = anyOf(hasConverterFrom(String) ? [isDate] : [isDate, isUtcText]);
  return mode & PLAIN
    ? [test, js`${value} = ${unit.refer(isoText, js`isoText`)}(${time});`]
    : [test, js`if (typeof ${value} === "string") ${value} = new Date(${time});`];
}

/** A test for a value that needs any work at all, unless even a missing one does. */
function nilTest(emitter: Emitter, field: FieldPlan, value: Code): Code | undefined {
  return { none: undefined, missing: js`${value} !== undefined`, nil: js`${value} != null` }[
    idleValues(emitter, field)
  ];
}

/** Converts `value` in place. The commonest values are handled inline, the rest by the field's converter. */
export function emitConversion(emitter: Emitter, field: FieldPlan, value: Code): Code {
  const { unit, compilation, plan, mode } = emitter;
  const convert = unit.refer(fieldMapper(compilation, plan, field, mode), js`convert`);
  const general = js`${value} = ${convert}(${value}, run, ${mode & UPDATE ? js`existing` : js`undefined`}, source);`;
  const needsWork = nilTest(emitter, field, value);
  const [test, action] =
    (isDirect(field) &&
      (scalarFastPath(emitter, field, value) ?? nestedFastPath(emitter, field, value))) ||
    [];
  const otherwise = needsWork ? js`if (${needsWork}) ${general}` : general;
  if (test === undefined) return otherwise;
  if (action === undefined)
    return js`if (!(${test})${needsWork && js` && ${needsWork}`}) ${general}`;
  return js`if (${test}) {
      ${action}
    } else ${otherwise}`;
}
