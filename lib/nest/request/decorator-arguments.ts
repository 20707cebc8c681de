import { asBuiltIn } from '../../core/door/declarations.js';
import { ancestry, type Class, extendsClass, isObject } from '../../core/door/helpers.js';
import type { Target } from '../../core/index.js';
import type { Pipe, RequestMapping } from '../routes/request-metadata.js';

/** A pipe and an entity are both classes, and an entity may have a method named `transform`. */
function roleOf(
  given: unknown,
  dto: unknown,
  parameterType: unknown,
): 'pipe' | 'entity' | 'either' {
  if (typeof given !== 'function')
    return isObject(given) && 'transform' in given ? 'pipe' : 'entity';
  if (typeof parameterType === 'function' && extendsClass(given, parameterType)) return 'entity';
  if (Reflect.hasMetadata('__injectable__', given)) return 'pipe';
  if (typeof given.prototype?.transform !== 'function') return 'entity';
  const isPipe = parameterType === dto || ancestry(given).some(({ name }) => name.endsWith('Pipe'));
  return isPipe ? 'pipe' : 'either';
}

function isPipe(given: unknown): boolean {
  return given !== undefined && roleOf(given, undefined, Symbol) === 'pipe';
}

/** Sorts out `(key?, Dto | [Dto] | oneOf(...)?, Entity?, ...pipes)`. Start-up checks what was given. */
export function readArguments(
  given: readonly unknown[],
  parameterType: unknown,
): Omit<RequestMapping, 'part' | 'index'> {
  const afterKey = typeof given[0] === 'string' ? given.slice(1) : given;
  const isReflected =
    afterKey.length === 0 || (afterKey[0] !== parameterType && isPipe(afterKey[0]));
  const [target, ...rest] = isReflected ? [parameterType, ...afterKey] : afterKey;
  const isList = Array.isArray(target) && target.length === 1;
  const item: unknown = isList ? target[0] : target;
  const union = asBuiltIn(item)?.kind === 'union' ? (item as Target) : undefined;
  const dto = (union ? Object : item) as Class;
  const role = roleOf(rest[0], dto, parameterType);
  const hasEntity = rest.length > 0 && role !== 'pipe';
  return {
    key: (typeof given[0] === 'string' && given[0]) || undefined,
    isList,
    dto,
    union,
    isReflected,
    entity: hasEntity ? (rest[0] as Class | undefined) : undefined,
    hasEntity,
    isEntityInDoubt: role === 'either',
    pipes: rest.slice(hasEntity ? 1 : 0) as Pipe[],
  };
}
