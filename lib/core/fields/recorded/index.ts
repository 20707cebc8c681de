export type * from './facts.js';
export { nullItemsByDepth, recordedFields, recordedOrigins } from './recorded-fields.js';
export {
  type ObjectShape,
  type RecordedHandler,
  recordedHandler,
  type ReturnedValue,
  returnedForms,
} from './returned-value.js';
export { recordedClass } from './store.js';
