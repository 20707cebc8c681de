import { allOf, type Code, js, literal, type Unit } from '../compile/code.js';
import {
  emitConversion,
  isLastClass,
  isSimpleObject,
  isValidDate,
  scalarFastPath,
} from '../compile/emit-conversion.js';
import { emitField } from '../compile/emit-field.js';
import type { Emitter } from '../compile/emitter.js';
import { WRAPPER_MARKS } from '../interop/orm/orm-wrappers.js';
import type { FieldPlan, ScalarNode } from '../plan/plan.js';
import { DYNAMIC, JSON_TEXT, type Link } from '../runtime/compilation.js';
import type { MapFn } from '../runtime/run.js';
import { isDirect } from '../runtime/site.js';
import { NONE } from '../values/kinds.js';
import {
  COMMA,
  writeBoolean,
  writeDate,
  writeNumber,
  writePlain,
  writeString,
  WRITTEN,
} from './write-values.js';

const [OPEN_OBJECT, CLOSE_OBJECT, OPEN_LIST, CLOSE_LIST] = Buffer.from('{}[]');

/** Every member begins with a comma, and the first one's becomes the bracket. So no member asks whether it is first. */
function emitBrackets(open: number, close: number): Code {
  return js`out.room(at);
    out.bytes[start] = ${open};
    if (at === start) at++;
    out.bytes[at] = ${close};
    out.position = at + 1;`;
}

/** The key goes into the code as numbers, four bytes to each. */
function emitKey({ key }: FieldPlan): Code {
  const bytes = Buffer.from(`,${JSON.stringify(key)}:`);
  const padded = Buffer.concat([bytes, Buffer.alloc(3)]);
  const stores = Array.from(
    { length: Math.ceil(bytes.length / 4) },
    (_, word) => js`view.setInt32(at + ${word * 4}, ${padded.readInt32LE(word * 4)}, true);`,
  );
  return js`view = out.room(at);
    ${stores}
    ${bytes.some((byte) => byte > 0x7f) && js`out.isAscii = false;`}
    member = at;
    at += ${bytes.length};`;
}

/** Calls a function that either writes its value or gives it back as plain data. */
function emitNested(emitter: Emitter, field: FieldPlan, value: Code, call: Code): Code {
  const { unit } = emitter;
  const mark = emitter.local(js`mark`);
  return js`${mark} = run.count;
    out.position = at;
    ${value} = ${call}(${value}, run);
    if (run.count !== ${mark}) run.nest(${mark}, ${unit.refer(field.path, js`path`)});
    at = ${value} === ${unit.refer(WRITTEN, js`written`)} ? out.position : ${unit.refer(writePlain, js`writePlain`)}(out, member, at, ${value});`;
}

type Inline = readonly [test: Code, write: Code];

function scalarWrite(emitter: Emitter, type: ScalarNode['type'], value: Code): Code | undefined {
  const call = (write: unknown, hint: Code, given: Code = value): Code =>
    js`at = ${emitter.unit.refer(write, hint)}(out, at, ${given});`;
  if (type === 'string') return call(writeString, js`writeString`);
  if (type === 'number') return call(writeNumber, js`writeNumber`);
  if (type === 'boolean') return call(writeBoolean, js`writeBoolean`);
  return type === 'date' ? call(writeDate, js`writeDate`, emitter.local(js`time`)) : undefined;
}

/** A field that converts nothing mostly holds the type that describes it, and is then written as one of that type. */
function inlineScalar(emitter: Emitter, field: FieldPlan, value: Code): Inline | undefined {
  const node = field.value.kind === 'untyped' ? field.value.described : field.value;
  if (node?.kind !== 'scalar') return undefined;
  const converts = node === field.value;
  const scalar = converts ? field : { ...field, value: { ...node, converters: NONE } };
  // Where nothing is converted, text that reads as a date is sent as it is.
  const test =
    !converts && node.type === 'date'
      ? isValidDate(emitter, value)
      : scalarFastPath(emitter, scalar, value)?.[0];
  const write = test && scalarWrite(emitter, node.type, value);
  return write && [test, write];
}

function inlineObjects(emitter: Emitter, field: FieldPlan, value: Code): Inline | undefined {
  const { unit, compilation, mode } = emitter;
  const { value: node } = field;
  if (node.kind === 'list' && isSimpleObject(node.item)) {
    const list = unit.refer(compilation.listOf(node.item, mode | JSON_TEXT), js`writeList`);
    return [js`Array.isArray(${value})`, emitNested(emitter, field, value, list)];
  }
  if (!isSimpleObject(node)) return undefined;
  const link = compilation.link(node, mode | JSON_TEXT);
  // The first object of a class goes through `convert`, which is how the link learns that class.
  const call = js`(${isLastClass(unit, link, value)} ? ${unit.refer(link, js`link`)}.last : ${unit.refer(link, js`link`)}.convert)`;
  const isObject = js`typeof ${value} === "object" && ${value} !== null && ${allOf(['then', ...WRAPPER_MARKS].map((mark) => js`${value}[${literal(mark)}] === undefined`))}`;
  return [isObject, emitNested(emitter, field, value, call)];
}

/** Writes the commonest values at once. Any other is left in `value`, converted as for plain output. */
function emitWriteOrConversion(emitter: Emitter, field: FieldPlan, value: Code): Code {
  const conversion = emitConversion(emitter, field, value);
  const inline =
    isDirect(field) &&
    (inlineScalar(emitter, field, value) ?? inlineObjects(emitter, field, value));
  if (!inline) return conversion;
  return js`if (${inline[0]}) {
      ${emitKey(field)}
      ${inline[1]}
      ${value} = ${emitter.unit.refer(WRITTEN, js`written`)};
    } else {
      ${conversion}
    }`;
}

/** The source of the function that writes one object by one plan. The emitter's mode is that of plain output. */
export function emitWriter(emitter: Emitter): Code {
  const { unit, plan, mode } = emitter;
  const written = unit.refer(WRITTEN, js`written`);
  const members = plan.fields
    .flatMap((field, index) => emitField(emitter, field, index, emitWriteOrConversion) ?? [])
    .map(
      ({ field, value, code }) => js`${code}
        if (${value} !== ${written} && ${value} !== undefined) {
          ${emitKey(field)}
          at = ${unit.refer(writePlain, js`writePlain`)}(out, member, at, ${value});
        }`,
    );
  const isDynamic = (mode & DYNAMIC) !== 0;
  return js`return function write(source, run) {
      const out = run.json;
      const start = out.position;
      let at = start, view, member;
      ${isDynamic && js`const selection = run.selection;`}
      ${emitter.declarations}
      ${members}
      ${isDynamic && js`run.selection = selection;`}
      ${emitBrackets(OPEN_OBJECT, CLOSE_OBJECT)}
      return ${written};
    };`;
}

/** The source of the function that writes an array of objects. */
export function emitListWriter(unit: Unit, link: Link, anyItem: MapFn): Code {
  const written = unit.refer(WRITTEN, js`written`);
  return js`return function writeList(items, run) {
      const out = run.json;
      const start = out.position;
      const length = items.length;
      let at = start, mark = run.count;
      for (let index = 0; index < length; index++) {
        const item = items[index];
        out.room(at).setUint8(at++, ${COMMA});
        out.position = at;
        let result;
        try {
          result = ${isLastClass(unit, link, js`item`)} ? ${unit.refer(link, js`link`)}.last(item, run) : ${unit.refer(anyItem, js`anyItem`)}(item, run);
        } catch (error) {
          run.nest(mark, [index]);
          run.failed(error, [index]);
          mark = run.count;
        }
        at = result === ${written} ? out.position : ${unit.refer(writePlain, js`writePlain`)}(out, at, at, result);
        if (run.count !== mark) {
          run.nest(mark, [index]);
          mark = run.count;
        }
      }
      ${emitBrackets(OPEN_LIST, CLOSE_LIST)}
      return ${written};
    };`;
}
