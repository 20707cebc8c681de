import { isSimpleObject } from '../compile/emit-conversion.js';
import type { ValueNode } from '../plan/plan.js';
import type { MapFn, Run } from '../runtime/run.js';
import { whenAll, whenReady } from '../runtime/waiting.js';
import { type Hole, JsonBuffer } from './json-buffer.js';
import type { JsonCompiler } from './json-compiler.js';
import { WRITTEN } from './write-values.js';

/** Joins the text around the holes with their values. A missing value takes its key with it. */
function fillHoles(values: unknown[], _run: Run, texts: unknown): string {
  const parts = texts as string[];
  let json = '';
  let isFirstMember = false;
  const add = (text: string): void => {
    json += isFirstMember && text[0] === ',' ? text.slice(1) : text;
    if (text !== '') isFirstMember = false;
  };
  for (const [index, value] of values.entries()) {
    const key = parts[index * 2 + 1];
    add(parts[index * 2]);
    if (value !== undefined || key === '') add(key + JSON.stringify(value ?? null));
    else if (key[0] === '{') {
      add('{');
      isFirstMember = true;
    }
  }
  add(parts[values.length * 2]);
  return json;
}

function withHoles(out: JsonBuffer, holes: readonly Hole[], run: Run): unknown {
  const edges = [0, ...holes.flatMap(({ start, end }) => [start, end]), out.position];
  const texts = edges.slice(1).map((end, index) => out.text(edges[index], end));
  return whenAll(
    run,
    holes.map(({ value }) => value),
    fillHoles,
    texts,
  );
}

function rootWriter(
  compiler: JsonCompiler,
  node: ValueNode,
  mode: number,
  toPlain: () => MapFn,
): MapFn {
  if (isSimpleObject(node)) return compiler.anyValueWriter(node, mode);
  if (node.kind !== 'list' || !isSimpleObject(node.item)) return toPlain();
  const writeList = compiler.listOf(node.item, mode);
  return (value, run) => (Array.isArray(value) ? writeList : toPlain())(value, run);
}

const stringify: MapFn = (plain, run) => (run.issueCount === 0 ? JSON.stringify(plain) : undefined);

export function stringifying(toPlain: MapFn): MapFn {
  return (source, run) => whenReady(run, toPlain(source, run), stringify);
}

/** The function from a source to its JSON. `toPlain` gives the function for whatever is not written directly. */
export function jsonMapper(
  compiler: JsonCompiler,
  node: ValueNode,
  mode: number,
  toPlain: () => MapFn,
): MapFn {
  const write = rootWriter(compiler, node, mode, toPlain);
  return (source, run) => {
    const out = (run.json = JsonBuffer.take());
    try {
      const result = write(source, run);
      if (result !== WRITTEN) return whenReady(run, result, stringify);
      return out.holes === undefined ? out.text(0, out.position) : withHoles(out, out.holes, run);
    } finally {
      run.json = undefined;
      out.release();
    }
  };
}
