// Small tools for values, paths and issues. Nothing here knows of plans.

export { refuseAny } from '../issues/errors.js';
export { expected, orThrow, Problem } from '../issues/problem.js';
export { suggest } from '../issues/suggest.js';
export { toBoolean } from '../convert/scalars.js';
export { hasFields } from '../objects/walk.js';
export { ancestry, type Class, classOf, isPlainObject, nameOf } from '../values/class.js';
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
} from '../values/kinds.js';
export { DEFAULT_LIMITS } from '../values/limits.js';
export { identityOf, memoizeText, remember } from '../values/memo.js';
export { isUnloaded, unwrapReference } from '../values/orm-wrappers.js';
export {
  formatPath,
  formatSourcePath,
  parsePath,
  type Path,
  samePath,
  type Segment,
} from '../values/path.js';
export { findProperty, keysOf, readKey, writeKey } from '../values/properties.js';
