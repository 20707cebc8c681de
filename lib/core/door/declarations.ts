// What users declare, for the code that reads or adds declarations.

export { decoratorsOf, isTwoWay } from '../interop/class-transformer/decorators.js';
export { parseExpression } from '../expression/parse-expression.js';
export { type ClassField, foreignSays, reflectedTypeOf } from '../fields/class-field.js';
export { type ClassModel, ClassModels } from '../fields/class-model.js';
export * from '../interop/class-transformer/decorators.js';
export * from '../interop/class-validator/claims.js';
export * from '../interop/swagger.js';
export { genericBehind } from '../fields/generic-of.js';
export * from '../fields/recorded/index.js';
export * from '../interop/schemas/index.js';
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
