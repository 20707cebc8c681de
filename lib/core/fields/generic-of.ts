import { ownDeclarations } from '../declarations/field-declarations.js';
import { asBuiltIn, isModelClass, itemOf } from '../declarations/target-kinds.js';
import type { Mapped, Target } from '../declarations/targets.js';
import { copyStrategy } from '../interop/class-transformer/strategy.js';
import { MapperConfigError } from '../issues/errors.js';
import { ancestry, type Class, nameOf } from '../values/class.js';
import { isObject } from '../values/kinds.js';
import { remember, structuralKey } from '../values/memo.js';
import type { ClassField } from './class-field.js';
import type { ClassModels } from './class-model.js';
import { MapField } from './decorators.js';

// A shared symbol, so that the ESM and CommonJS builds know each other's classes.
const GENERIC = Symbol.for('nestjs-mapto:generic');

interface Generic {
  readonly base: Class;
  readonly names: readonly string[];
}

/** What `genericOf` made the class, or one of its bases, from. */
export function genericBehind(type: Class): Generic | undefined {
  return (type as { [GENERIC]?: Generic })[GENERIC];
}

/** Whether the field has one of our decorators, and not just the target that `genericOf` gave it. */
export function isDecoratedByUser(models: ClassModels, type: Class, field: ClassField): boolean {
  const generic = field.decorated ? genericBehind(type) : undefined;
  if (generic === undefined) return field.decorated;
  const isRedeclared = ancestry(type).some(
    (owner) =>
      genericBehind(owner) === generic &&
      !Object.hasOwn(owner, GENERIC) &&
      ownDeclarations(owner)?.has(field.name),
  );
  return (
    isRedeclared ||
    isDecoratedByUser(models, generic.base, models.look(generic.base).field(field.name))
  );
}

function nameOfTarget(target: unknown): string {
  if (typeof target === 'function') return nameOf(target);
  const builtIn = asBuiltIn(target);
  if (builtIn?.kind === 'union') return Object.values(builtIn.classes).map(nameOfTarget).join('Or');
  if (itemOf(target) !== undefined) return nameOfTarget(itemOf(target));
  return builtIn?.kind === 'date-only' ? 'DateOnly' : builtIn?.kind === 'enum' ? 'Enum' : 'Json';
}

const known = new WeakMap<Class, Map<string, Class>>();

type Filled<Base, Targets> = Omit<Base, keyof Targets> & {
  -readonly [Name in keyof Targets]: Mapped<Targets[Name]>;
};

/**
 * A class like a generic one, with the targets of its generic fields filled in. The same arguments give the same class.
 * @example `@MapTo(genericOf(PageDto, { items: [UserDto] }))`
 */
export function genericOf<
  Base extends object,
  Targets extends { readonly [Name in keyof Base]?: Target },
>(
  base: Class<Base>,
  targets: Targets & Record<Exclude<keyof Targets, keyof Base>, never>,
): new (...args: never[]) => Filled<Base, Targets> {
  if (!isModelClass(base) || !isObject(targets)) {
    const message =
      'Expected a class and its targets, as in genericOf(PageDto, { items: [UserDto] }). If the class is undefined, look for a circular import.';
    throw new MapperConfigError([{ path: 'genericOf', code: 'invalid_target', message }]);
  }
  const entries = Object.entries(targets as Record<string, Target>).sort(([a], [b]) =>
    a < b ? -1 : 1,
  );
  const create = (): Class => {
    class Filled extends (base as new () => object) {}
    const name = `${nameOf(base)}Of${entries.map(([, target]) => nameOfTarget(target)).join('And')}`;
    const generic: Generic = { base, names: entries.map(([field]) => field) };
    Object.defineProperties(Filled, { name: { value: name }, [GENERIC]: { value: generic } });
    for (const [field, target] of entries) MapField(() => target)(Filled.prototype, field);
    copyStrategy(base, Filled);
    return Filled;
  };
  return remember(
    remember(known, base, () => new Map()),
    structuralKey(entries),
    create,
  ) as never;
}
