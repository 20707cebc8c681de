import type { FieldPlan, MatchRead, ObjectPlan } from '../plan/plan.js';
import { type Candidate, readFirst, readOn } from '../policies/candidates.js';
import type { ValueFunction } from '../profile/declared-mapping.js';
import { anyOf, type Code, js, literal } from './code.js';
import { settingsFor } from '../runtime/targets/target-context.js';
import { emitExpression } from './emit-expression.js';
import { emitPath } from './emit-path.js';
import type { Emitter } from './emitter.js';

const NOT_CALLED = Symbol('not called');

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
  const notCalled = emitter.unit.refer(NOT_CALLED, js`notCalled`);
  const result = emitter.local(js`shared`, compute, notCalled);
  return js`(${result} === ${notCalled} ? (${result} = undefined, ${result} = ${call}) : ${result})`;
}

function emitReadFirst(emitter: Emitter, candidates: Code): Code {
  return js`${emitter.unit.refer(readFirst, js`readFirst`)}(source, ${candidates})`;
}

function emitCandidates(emitter: Emitter, candidates: readonly Candidate[], into: Code): Code {
  const [only] = candidates;
  if (candidates.length === 1 && (only.path.length <= 1 || !only.spelling))
    return emitPath(emitter, only.path, into);
  return js`${into} = ${emitReadFirst(emitter, emitter.unit.refer(candidates, js`candidates`))};`;
}

function emitMatch(emitter: Emitter, read: MatchRead, into: Code): Code {
  const found = emitter.local(js`found`);
  const search = (reading: Code): Code =>
    js`if ((${found} = ${emitter.candidatesFor(read)}) !== undefined) ${into} = ${reading};`;
  const [first, ...guesses] = emitter.readsCarefully ? [] : read.probes;
  if (first === undefined) return search(emitReadFirst(emitter, found));

  const missing = first.pastNull
    ? js`${into} == null || typeof ${into}.then === "function"`
    : js`${into} === undefined`;
  if (guesses.length === 0) {
    return js`${emitPath(emitter, first.path, into)}
      if (${missing}) {
        ${search(js`${emitter.unit.refer(readOn, js`readOn`)}(source, ${found}, ${into})`)}
      }`;
  }
  const [guess, ...later] = guesses.map(({ path }) => emitPath(emitter, path, into));
  const outranking = read.outranking.map((key) => js`source[${literal(key)}] !== undefined`);
  return js`${emitPath(emitter, first.path, into)}
    if (${missing}) {
      ${guess}
      ${later.map((next) => js`if (${missing}) {\n${next}\n}`)}
      if (${anyOf([missing, js`${emitter.local(js`shape`)} !== undefined`, ...outranking])}) {
        ${search(emitReadFirst(emitter, found))}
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
      return emitCandidates(emitter, read.candidates, into);
    case 'match':
      return emitMatch(emitter, read, into);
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
