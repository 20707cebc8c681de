export { type DeclaredReturn, declaredReturnTarget } from './declared-return.js';
export { isLiftedBySignature, partsOf, vouchedFor } from './fact-parts.js';
export type * from './facts.js';
export type { ValueShape } from './returned-shapes.js';
export { nullItemsByDepth, recordedFields, recordedOrigins } from './recorded-fields.js';
export {
  hasRecordedHandlers,
  type ObjectShape,
  type RecordedHandler,
  recordedHandler,
  type ReturnedValue,
  returnedForms,
} from './returned-value.js';
export { recordedClass } from './store.js';
