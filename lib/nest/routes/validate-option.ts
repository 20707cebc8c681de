import { checkOptions, FLAG, type OptionChecks, TEXTS } from '../../core/door/declarations.js';
import { isObject } from '../../core/door/helpers.js';

/** How the root option `validate` treats a request. Each means what it does to `ValidationPipe`. */
export interface ValidateOptions {
  /** A key that the DTO does not declare is a 400. Default: it is dropped. */
  readonly forbidNonWhitelisted?: boolean;
  /** Each field reports only the first of its validators that fails. */
  readonly stopAtFirstError?: boolean;
  /** Only the validators of these groups run. */
  readonly groups?: readonly string[];
}

const CHECKS: OptionChecks = { forbidNonWhitelisted: FLAG, stopAtFirstError: FLAG, groups: TEXTS };

export const VALIDATE: OptionChecks[string] = [
  'true, false or an object, such as { forbidNonWhitelisted: true }',
  (value) =>
    typeof value === 'boolean' || (isObject(value) && (checkOptions(value, CHECKS).at(0) ?? true)),
];
