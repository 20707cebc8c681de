// Small tools for values, paths and issues. Nothing here knows of plans.

export { toBoolean } from '../convert/scalars.js';
export { refuseAny } from '../issues/errors.js';
export { expected, lenient, orThrow, Problem } from '../issues/problem.js';
export { suggest } from '../issues/suggest.js';
export { hasFields } from '../objects/walk.js';
export { capitalize } from '../policies/words.js';
export {
  ancestry,
  type Class,
  classOf,
  extendsClass,
  holdsInstance,
  instantiate,
  isPlainObject,
  nameOf,
} from '../values/class.js';
export {
  type Fields,
  isBinary,
  isDate,
  isList,
  isMap,
  isNil,
  isObject,
  isSet,
  isThenable,
  NONE,
  whenResolved,
} from '../values/kinds.js';
export { DEFAULT_LIMITS, isStackOverflow, type Limits } from '../values/limits.js';
export { identityOf, memoizeText, remember, structuralKey } from '../values/memo.js';
export { keysOf, readKey, readPath } from '../access/read-key.js';
export {
  formatPath,
  formatSourcePath,
  parsePath,
  type Path,
  samePath,
  type Segment,
  startsWith,
  withoutIndexes,
} from '../values/path.js';
export { accessorsOf, copyData, findProperty, writeKey } from '../values/properties.js';
export { bytesOf, decimalText, keyOf } from '../values/value-objects.js';
