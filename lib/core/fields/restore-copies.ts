import { restoreDecorators } from '../interop/class-transformer/decorators.js';
import { restoreValidations } from '../interop/class-validator/validations.js';
import { derivationOf } from '../interop/mapped-types/derivation.js';
import { ancestry, type Class } from '../values/class.js';

/**
 * In a bundle, Nest's mapped types may copy into another store than the application's, or into none.
 * The mapper reads the originals, but `ValidationPipe` needs the copies.
 */
export function restoreCopies(type: Class): void {
  const mapped = ancestry(type).at(-1);
  if (mapped === undefined || derivationOf(mapped) === undefined) return;
  restoreValidations(mapped);
  restoreDecorators(mapped);
}
