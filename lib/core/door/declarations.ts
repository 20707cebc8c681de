// What users declare, for the code that reads or adds declarations.

export { parseExpression } from '../expression/parse-expression.js';
export { type ClassField, reflectedTypeOf } from '../fields/class-field.js';
export { type ClassModel, ClassModels } from '../fields/class-model.js';
export { type FieldFacts, isRequiredByType, mayBeMissing } from '../fields/field-facts.js';
export { restoreCopies } from '../fields/restore-copies.js';
export { appliesTo, isTwoWay } from '../interop/class-transformer/decorators.js';
export { strategyOf, takesUnexposed } from '../interop/class-transformer/strategy.js';
export type { FieldChecks } from '../interop/class-validator/claims.js';
export { type Validation } from '../interop/class-validator/store.js';
export { validationsOf } from '../interop/class-validator/validations.js';

export { genericBehind } from '../fields/generic-of.js';
export { declaredReturnTarget } from '../fields/recorded/declared-return.js';
export { isLiftedBySignature, partsOf, vouchedFor } from '../fields/recorded/fact-parts.js';
export {
  type ClassesKey,
  type ClassFact,
  type ClassFacts,
  type FactsKey,
  type FieldFact,
  type HandlerFact,
  type ObjectFact,
  type TypeFact,
  type UnsupportedReason,
} from '../fields/recorded/facts.js';
export { nullItemsByDepth, recordedFields } from '../fields/recorded/recorded-fields.js';
export { type ValueShape } from '../fields/recorded/returned-shapes.js';
export {
  hasRecordedHandlers,
  type ObjectShape,
  recordedHandler,
  type RecordedHandler,
  returnedForms,
  ReturnedValue,
} from '../fields/recorded/returned-value.js';
export { recordedClass } from '../fields/recorded/store.js';
export { isMadeByNestjsZod } from '../interop/schemas/own-schema.js';
export { isNestedInSchema } from '../interop/schemas/schema-classes.js';
export { type SchemaField } from '../interop/schemas/schema-field.js';
export { schemaOf } from '../interop/schemas/schema-of.js';
export { type SchemaShape, type Variant } from '../interop/schemas/shapes.js';
export { type SchemaResult, type ValidatingSchema } from '../interop/schemas/standard-schema.js';
export { asBuiltIn, isModelClass, itemOf, type ScalarType } from '../declarations/target-kinds.js';
export { CALL_CHECKS } from '../options.js';
export { FIELD_CHECKS } from '../planner/field/option-table.js';
export { isPolicyClass, type PolicyEntry } from '../policies/policy.js';
export {
  checkOptions,
  FLAG,
  MAPPING_CHECKS,
  oneOfWords,
  type OptionChecks,
  SETTING_CHECKS,
  TEXT,
  TEXTS,
} from '../profile/check-options.js';
export { type Locator, type Subtype } from '../profile/declared-mapping.js';
export { type ExpressionRule } from '../profile/rule-sources.js';
export { locateRules } from '../profile/rules-recorder.js';
