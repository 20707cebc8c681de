// What users declare, for the code that reads or adds declarations.

export { parseExpression } from '../expression/parse-expression.js';
export { type ClassField, reflectedTypeOf } from '../fields/class-field.js';
export { type ClassModel, ClassModels } from '../fields/class-model.js';
export {
  type FieldFacts,
  isDeclaredRequired,
  isRequiredByType,
  mayBeMissing,
} from '../fields/field-facts.js';
export { restoreCopies } from '../fields/restore-copies.js';
export { appliesTo, isTwoWay } from '../interop/class-transformer/decorators.js';
export { strategyOf, takesUnexposed } from '../interop/class-transformer/strategy.js';
export type { FieldChecks } from '../interop/class-validator/claims.js';
export {
  type Condition,
  isValidateNested,
  type Validation,
} from '../interop/class-validator/store.js';
export { validationsOf } from '../interop/class-validator/validations.js';

export { documentedResponseTarget } from '../interop/swagger/models.js';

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
