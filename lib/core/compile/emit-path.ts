import type { Path } from '../values/path.js';
import { readKey } from '../values/properties.js';
import { type Code, js, literal } from './code.js';
import type { Emitter } from './emitter.js';

/** Names that a Map, a list, a promise or an ORM's reference would answer for itself. */
function isAnsweredByWrappers(key: string | number): boolean {
  return (
    key in Map.prototype ||
    key in Promise.prototype ||
    key === 'length' ||
    key === 'entity' ||
    key === 'property'
  );
}

/** Reads a source path into `into`. The usual step is a plain read; any other goes to `readKey`. */
export function emitPath(emitter: Emitter, path: Path, into: Code): Code {
  if (path.length === 0) return js`${into} = source;`;
  const steps = path.map((key, step) => {
    const name = literal(key);
    const holder = step === 0 ? js`source` : into;
    const isDirect =
      !emitter.readsCarefully &&
      !(step === 0 ? key in Object.prototype : isAnsweredByWrappers(key));
    if (isDirect && step === 0) return js`${into} = source[${name}];`;
    const careful = js`${emitter.unit.refer(readKey, js`readKey`)}(${holder}, ${name})`;
    if (!isDirect) return js`${into} = ${careful};`;
    const next = emitter.local(js`next`);
    return js`${into} = typeof ${into} === "object" && ${into} !== null && (${next} = ${into}[${name}]) !== undefined ? ${next} : ${careful};`;
  });
  return js`${steps}`;
}
