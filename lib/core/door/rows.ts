// Rows of an ORM: what to load for a target, and how to read them.
export { type Member, Projection, type RowModel } from '../inspect/projection-model.js';
export { isUnloaded, unwrapReference } from '../interop/orm/orm-wrappers.js';
