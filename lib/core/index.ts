export { MapField, MapFrom, MapIgnore } from './fields/decorators.js';
export type {
  CollectionStrategy,
  FieldOptions,
  MappingContext,
  MappingSettings,
} from './declarations/field-options.js';
export type { ClassTransformerOptions } from './interop/class-transformer/transformer-options.js';
export { genericOf } from './fields/generic-of.js';
export { loadPluginMetadata } from './fields/recorded/load-plugin-metadata.js';
export * from './interop/schemas/public.js';
export { DateOnly, enumOf, Json, mapOf, oneOf, recordOf, setOf } from './declarations/targets.js';
export type { JsonValue, Mapped, Ref, Target, TargetOf } from './declarations/targets.js';
export type { Explanation, FieldExplanation } from './inspect/explain.js';
export { MapperConfigError, MappingError } from './issues/errors.js';
export type { IssueCode, MappingIssue } from './issues/issue.js';
export type { WarningCode } from './issues/warnings.js';
export { createMapper } from './mapper.js';
export type { CreateMapperOptions, Mapper, Plain, SafeResult } from './mapper.js';
export { diff, type Difference } from './objects/diff.js';
export { join, type JoinOptions } from './objects/join.js';
export { merge, mergeInto, type MergeOptions } from './objects/merge.js';
export type { MapIntoOptions, MapOptions, MapperOptions } from './options.js';
export {
  aliasPolicy,
  defaultPolicies,
  exactNamePolicy,
  flattenPolicy,
  globalAliasPolicy,
  ignoreCasePolicy,
  namingConventionPolicy,
} from './policies/built-in-policies.js';
export type { MapperPolicy } from './policies/policy.js';
export type {
  MapperProfile,
  MappingBuilder,
  MappingOptions,
  MappingRules,
} from './profile/profile.js';
export { batch, expr } from './profile/rule-sources.js';
