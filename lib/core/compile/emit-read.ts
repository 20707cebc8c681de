import type { FieldPlan, MatchRead, ObjectPlan } from '../plan/plan.js';
import type { Candidate } from '../policies/candidates.js';
import type { ValueFunction } from '../profile/declared-mapping.js';
import { callMethod } from '../runtime/field-reads.js';
import { NOT_READ, readFirst, type ReadMemo, readOn } from '../runtime/reading.js';
import type { Lookup } from '../runtime/shapes.js';
import { settingsFor } from '../runtime/targets/target-context.js';
import { anyOf, type Code, js, literal } from './code.js';
import { emitExpression } from './emit-expression.js';
import { emitMemo, emitPath } from './emit-path.js';
import type { Emitter } from './emitter.js';

function functionsOf({ read, when }: FieldPlan): unknown[] {
  return [
    ...when,
    read.kind === 'function' ? read.compute : read.kind === 'batch' ? read.batch.key : undefined,
  ];
}

function isShared({ fields }: ObjectPlan, compute: unknown): boolean {
  return fields.filter((field) => functionsOf(field).includes(compute)).length > 1;
}

/** Calls a user's function with the source, once for each object however many fields share it. */
export function emitUserCall(emitter: Emitter, compute: ValueFunction): Code {
  const call = js`${emitter.unit.refer(compute, js`rule`)}(source, run.context)`;
  if (!isShared(emitter.plan, compute)) return call;
  const notRead = emitter.unit.refer(NOT_READ, js`notRead`);
  const result = emitter.local(js`shared`, compute, notRead);
  return js`(${result} === ${notRead} ? (${result} = undefined, ${result} = ${call}) : ${result})`;
}

function emitReadFirst(emitter: Emitter, field: FieldPlan, candidates: Code): Code {
  return js`${emitter.unit.refer(readFirst, js`readFirst`)}(source, ${candidates}, ${emitMemo(emitter, field)})`;
}

function emitCandidates(
  emitter: Emitter,
  field: FieldPlan,
  candidates: readonly Candidate[],
  into: Code,
): Code {
  const [only] = candidates;
  const isAsSpelled =
    candidates.length === 1 && (only.path.length <= 1 || !only.spelling) && !only.skipsNull;
  return isAsSpelled
    ? emitPath(emitter, only.path, into, only)
    : js`${into} = ${emitReadFirst(emitter, field, emitter.unit.refer(candidates, js`candidates`))};`;
}

/** `guessed` is what the later probes gave. */
function readAround(
  source: unknown,
  { better, rest }: Lookup,
  guessed: unknown,
  memo: ReadMemo,
): unknown {
  const outranking = readFirst(source, better, memo);
  if (outranking !== undefined) return outranking;
  return guessed === undefined ? readFirst(source, rest, memo) : guessed;
}

function emitMatch(emitter: Emitter, field: FieldPlan, read: MatchRead, into: Code): Code {
  const { unit, shape } = emitter;
  const found = emitter.local(js`found`);
  const search = (reading: Code): Code =>
    js`if ((${found} = ${emitter.lookupFor(read)}) !== undefined) ${into} = ${reading};`;
  const [first, ...guesses] = emitter.readsCarefully ? [] : read.probes;
  if (first === undefined) return search(emitReadFirst(emitter, field, js`${found}.rest`));

  const probe = (candidate: Candidate): Code => emitPath(emitter, candidate.path, into, candidate);
  const missing = first.pastNull
    ? js`${into} == null || typeof ${into}.then === "function"`
    : js`${into} === undefined`;
  if (guesses.length === 0) {
    return js`${probe(first)}
      if (${missing}) {
        ${search(js`${unit.refer(readOn, js`readOn`)}(source, ${found}.rest, ${into}, ${emitMemo(emitter, field)})`)}
      }`;
  }
  const outranking = read.outranking.map((key) => js`source[${literal(key)}] !== undefined`);
  return js`${probe(first)}
    if (${missing}) {
      if (${shape} === undefined || ${shape}.hasGuesses) {
        ${guesses.map((guess, index) => (index === 0 ? probe(guess) : js`if (${missing}) {\n${probe(guess)}\n}`))}
      }
      if (${anyOf([missing, js`${shape} !== undefined`, ...outranking])}) {
        ${search(js`${unit.refer(readAround, js`readAround`)}(source, ${found}, ${into}, ${emitMemo(emitter, field)})`)}
      }
    }`;
}

/** Reads a field's raw value into `into`. For a batch that is its key. */
export function emitRead(emitter: Emitter, field: FieldPlan, into: Code): Code | undefined {
  const { read } = field;
  switch (read.kind) {
    case 'none':
      return undefined;
    case 'paths':
      return emitCandidates(emitter, field, read.candidates, into);
    case 'match':
      return emitMatch(emitter, field, read, into);
    case 'method':
      return js`${into} = ${emitter.unit.refer(callMethod, js`callMethod`)}(source, ${literal(field.name)});`;
    case 'function':
      return js`${into} = ${emitUserCall(emitter, read.compute)};`;
    case 'batch':
      return js`${into} = ${emitUserCall(emitter, read.batch.key)};`;
    case 'expression':
      return emitExpression(
        emitter,
        read.expression,
        into,
        settingsFor(emitter.plan.settings, field.settings),
      );
  }
}
