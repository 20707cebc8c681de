// Small tools for values, paths and issues. Nothing here knows of plans.

export { toBoolean } from '../convert/scalars.js';
export { refuseAny } from '../issues/errors.js';
export { expected, lenient, orThrow, Problem } from '../issues/problem.js';
export { suggest } from '../issues/suggest.js';
export { hasFields } from '../objects/walk.js';
export * from '../values/class.js';
export * from '../values/kinds.js';
export * from '../values/limits.js';
export * from '../values/memo.js';
export * from '../access/read-key.js';
export * from '../values/path.js';
export * from '../values/properties.js';
export * from '../values/value-objects.js';
