/** `strict: true` refuses these alone. The list never grows, so that an upgrade stops no app. */
export const STRICT_CODES = [
  // About fields
  'unmapped',
  'untyped_object',
  'unexposed_field',
  'ambiguous_name',
  'skipped_transform',
  'skipped_rule',
  'ignored_option',
  'write_only_sent',
  'undeclared_key',
  // About requests
  'read_only_written',
  'excluded_writable',
  'one_way_convert',
  'unused_request_field',
  'untyped_query_field',
  // About updates
  'changed_key',
  'unloaded_relation',
  // About routes and modules
  'unreachable_response',
  'shared_cache',
  'lost_map_to',
  'unmapped_route',
  'unregistered_profile',
  // About types and OpenAPI
  'unsupported_type',
  'undocumented_field',
] as const;

/** The codes are stable. The reference in the manual gives the cause and the fix of each. */
export const WARNING_CODES = [
  ...STRICT_CODES,
  // About fields
  'conflicting_converters',
  'skipped_hook',
  'documented_type',
  'unknown_items',
  'missing_need',
  'unsendable_field',
  'list_as_object',
  'prefixed_column',
  // About requests
  'dropped_by_whitelist',
  'nested_partial',
  'swallowed_null',
  'unvalidated_text',
  // About updates
  'unsaved_change',
  // About routes and builds
  'cached_source',
  'conflicting_targets',
  'serializer_subclass',
  'plugin_not_run',
] as const;

/** The kind of a warning. The option `ignoreWarnings` takes these. */
export type WarningCode = (typeof WARNING_CODES)[number];
