import {
  NOT_READ,
  readCandidate,
  ReadMemo,
  readStep,
  type Stepping,
  StepSite,
} from '../runtime/reading.js';
import { isMachineryOf } from '../values/orm-wrappers.js';
import type { Path, Segment } from '../values/path.js';
import { readKey } from '../values/properties.js';
import { type Code, js, literal } from './code.js';
import type { Emitter } from './emitter.js';

const BY_RULE: Stepping = { via: 'rule' };

/** What was read of this source so far, for a search to use. */
export function emitMemo(emitter: Emitter): Code {
  const { unit, sharedReads } = emitter;
  return js`(${emitter.local(js`memo`)} ??= new ${unit.refer(ReadMemo, js`ReadMemo`)}(${unit.refer(sharedReads.getters, js`getters`)}))`;
}

function emitFirstStep(emitter: Emitter, key: Segment): Code {
  const isDirect =
    !emitter.readsCarefully &&
    !(key in Object.prototype) &&
    !isMachineryOf(emitter.sourceClass, String(key));
  return isDirect
    ? js`source[${literal(key)}]`
    : js`${emitter.unit.refer(readKey, js`readKey`)}(source, ${literal(key)})`;
}

/** The usual step is a plain read, of an object that has the class which this step met last. */
function emitLaterStep(emitter: Emitter, from: Code, key: Segment, stepping: Stepping): Code {
  const { unit } = emitter;
  if (emitter.readsCarefully)
    return js`${unit.refer(readStep, js`readStep`)}(${from}, ${literal(key)}, ${unit.refer(stepping, js`stepping`)})`;
  const holder = emitter.local(js`holder`);
  const site = unit.refer(new StepSite(key, stepping), js`step`);
  const isArrayRead = typeof key === 'number' || key === 'length';
  const isPlain = js`${holder}.constructor === ${site}.plainClass && ${holder}.then === undefined`;
  return js`((${holder} = ${from}) != null && (${isArrayRead && js`Array.isArray(${holder}) || `}${isPlain}) ? ${holder}[${literal(key)}] : ${site}.read(${holder}))`;
}

/** The variable that keeps the value of a path which several reads share. */
function keptFor(emitter: Emitter, path: Path, { via, skipsLists }: Stepping): Code | undefined {
  const name = emitter.sharedReads.nameOf(path);
  // What a rule may read, a policy may not.
  const key = path.length > 1 ? `${name} ${via === 'rule'} ${skipsLists}` : name;
  return name === undefined
    ? undefined
    : emitter.local(js`kept`, key, emitter.unit.refer(NOT_READ, js`notRead`));
}

function emitLastStep(emitter: Emitter, path: Path, stepping: Stepping): Code {
  const key = path[path.length - 1];
  if (path.length === 1) return emitFirstStep(emitter, key);
  const above = path.slice(0, -1);
  const [read, kept] = [emitLastStep(emitter, above, stepping), keptFor(emitter, above, stepping)];
  const holder = kept
    ? js`(${kept} === ${emitter.unit.refer(NOT_READ, js`notRead`)} ? (${kept} = ${read}) : ${kept})`
    : read;
  return emitLaterStep(emitter, holder, key, stepping);
}

/** Reads a source path, as it is spelled, into `into`. */
export function emitPath(
  emitter: Emitter,
  path: Path,
  into: Code,
  { via, skipsLists }: Stepping = BY_RULE,
): Code {
  const stepping = { via, skipsLists };
  const { unit, sharedReads } = emitter;
  if (path.length === 0) return js`${into} = source;`;
  if (sharedReads.getters.has(path[0]))
    return js`${into} = ${unit.refer(readCandidate, js`readCandidate`)}(source, ${unit.refer({ path, ...stepping }, js`candidate`)}, ${emitMemo(emitter)});`;
  const read = js`${into} = ${emitLastStep(emitter, path, stepping)};`;
  const kept = keptFor(emitter, path, stepping);
  if (kept === undefined) return read;
  return js`if (${kept} === ${unit.refer(NOT_READ, js`notRead`)}) {
      ${read}
      ${kept} = ${into};
    } else ${into} = ${kept};`;
}
