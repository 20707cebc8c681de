import { readKey } from '../access/read-key.js';
import type { FieldPlan } from '../plan/plan.js';
import { NOT_READ, ReadMemo, type Stepping, StepSite } from '../runtime/reading.js';
import { isPlainKey } from '../runtime/site.js';
import type { Path } from '../values/path.js';
import { type Code, commaSeparated, js, literal } from './code.js';
import type { Emitter } from './emitter.js';
import { BY_RULE } from './shared-reads.js';

/** The variable that keeps the value of a path which several reads share. */
function keptFor(emitter: Emitter, path: Path): Code | undefined {
  const name = emitter.sharedReads.nameOf(path);
  return name === undefined
    ? undefined
    : emitter.local(js`kept`, name, emitter.unit.refer(NOT_READ, js`notRead`));
}

function emitNewMemo(emitter: Emitter): Code {
  return js`(${emitter.local(js`memo`)} ??= new ${emitter.unit.refer(ReadMemo, js`ReadMemo`)}())`;
}

/** What was read of this source so far, for the field's search to use. */
export function emitMemo(emitter: Emitter, field: FieldPlan): Code {
  const paths = emitter.sharedReads.keptFor(field);
  if (paths.length === 0) return emitNewMemo(emitter);
  const values = commaSeparated(paths.map((path) => keptFor(emitter, path) as Code));
  return js`${emitNewMemo(emitter)}.knowing(source, ${emitter.unit.refer(paths, js`paths`)}, [${values}])`;
}

function emitFirstStep(emitter: Emitter, path: Path): Code {
  const [key] = path;
  const isDirect = !emitter.readsCarefully && isPlainKey(emitter.sourceClass, key);
  const read = isDirect
    ? js`source[${literal(key)}]`
    : js`${emitter.unit.refer(readKey, js`readKey`)}(source, ${literal(key)})`;
  if (!emitter.sharedReads.isSearched(path)) return read;
  const memo = emitter.local(js`memo`);
  return js`(${memo} === undefined ? ${read} : ${memo}.read(source, ${literal(key)}))`;
}

/** The usual step is a plain read, of an object that has the class which this step met last. */
function emitLaterStep(emitter: Emitter, from: Code, path: Path, stepping: Stepping): Code {
  const { unit, sharedReads } = emitter;
  const key = path[path.length - 1];
  const site = unit.refer(new StepSite(key, stepping), js`step`);
  if (sharedReads.isMixed(path) || sharedReads.isMixed(path.slice(0, -1)))
    return js`${site}.read(${from}, ${emitNewMemo(emitter)})`;
  const memo = sharedReads.isSearched(path) && emitter.local(js`memo`);
  if (emitter.readsCarefully) return js`${site}.read(${from}, ${memo})`;
  const holder = emitter.local(js`holder`);
  const isArrayRead = typeof key === 'number' || key === 'length';
  const isPlain = js`${isArrayRead && js`Array.isArray(${holder}) || `}${holder}.constructor === ${site}.plainClass && ${holder}.then === undefined`;
  return js`((${holder} = ${from}) != null${memo && js` && ${memo} === undefined`} && (${isPlain}) ? ${holder}[${literal(key)}] : ${site}.read(${holder}, ${memo}))`;
}

function emitLastStep(emitter: Emitter, path: Path, stepping: Stepping): Code {
  if (path.length === 1) return emitFirstStep(emitter, path);
  const above = path.slice(0, -1);
  const [read, kept] = [emitLastStep(emitter, above, stepping), keptFor(emitter, above)];
  const holder = kept
    ? js`(${kept} === ${emitter.unit.refer(NOT_READ, js`notRead`)} ? (${kept} = ${read}) : ${kept})`
    : read;
  return emitLaterStep(emitter, holder, path, stepping);
}

/** Reads a source path, as it is spelled, into `into`. */
export function emitPath(
  emitter: Emitter,
  path: Path,
  into: Code,
  { via, skipsLists }: Stepping = BY_RULE,
): Code {
  if (path.length === 0) return js`${into} = source;`;
  const read = js`${into} = ${emitLastStep(emitter, path, { via, skipsLists })};`;
  const kept = keptFor(emitter, path);
  if (kept === undefined) return read;
  return js`if (${kept} === ${emitter.unit.refer(NOT_READ, js`notRead`)}) {
      ${read}
      ${kept} = ${into};
    } else ${into} = ${kept};`;
}
