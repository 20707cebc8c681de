import type { WarningCode } from './warnings.js';

/** Every kind of error that the library reports. The codes are stable; the messages are not. */
export type IssueCode =
  // Errors in data, found during a call.
  | 'invalid_value'
  | 'required'
  | 'no_target'
  | 'unknown_tag'
  | 'not_loaded'
  | 'async_value'
  | 'rule_failed'
  | 'write_failed'
  | 'ambiguous_mapping'
  | 'cycle'
  | 'max_depth'
  | 'max_objects'
  | 'response_shape'
  // Errors in declarations, found at start-up where they can be.
  | 'duplicate'
  | 'unknown_name'
  | 'unmapped'
  | 'invalid_path'
  | 'invalid_option'
  | 'invalid_expression'
  | 'invalid_target'
  | 'invalid_profile'
  | 'invalid_file'
  | 'undefined_target'
  | 'no_fields'
  | 'needs_construct'
  | 'missing_needs'
  | 'missing_package'
  | 'missing_module'
  | 'skipped_serializer'
  | WarningCode;

/** One error or warning: where it is, what kind it is, and how to fix it. */
export interface MappingIssue {
  /** Where the error is, such as `lines[2].price`. Empty for the value as a whole. */
  readonly path: string;
  /** The kind of issue. Test this rather than the message, which may change. */
  readonly code: IssueCode;
  /** What was expected and how to fix it. It never holds a source value. */
  readonly message: string;
  /** What a user's function threw. Not enumerable, so serialising an issue does not reveal it. */
  readonly cause?: unknown;
}

export function withCause(issue: MappingIssue, cause: unknown): MappingIssue {
  return cause === undefined ? issue : Object.defineProperty(issue, 'cause', { value: cause });
}
