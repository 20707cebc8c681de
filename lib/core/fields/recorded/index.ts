export type * from './facts.js';
export { hasNullItems, recordedFields, recordedOrigins } from './recorded-fields.js';
export {
  type ObjectShape,
  recordedHandler,
  type ReturnedValue,
  returnsList,
} from './returned-value.js';
export { recordedClass } from './store.js';
