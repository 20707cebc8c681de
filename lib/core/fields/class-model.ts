import { ancestry, type Class, instantiate } from '../values/class.js';
import { remember } from '../values/memo.js';
import { keepsOwnState } from '../values/orm-wrappers.js';
import { accessorsOf, gettersOf } from '../values/properties.js';
import { bareField, type ClassField, foreignSays } from './class-field.js';
import { declaredFields } from './declared-fields.js';
import { excludesByDefault } from './foreign/class-transformer.js';
import { entityMembers } from './foreign/typeorm.js';

/** Whether class-transformer's `@Exclude` keeps the field out of responses. */
export function isExcluded(model: ClassModel, field: ClassField): boolean {
  if (foreignSays(field, 'excluded')) return true;
  return model.excludesByDefault && !field.decorated && !foreignSays(field, 'exposed');
}

/** `ValidationPipe` hides an excluded field from its validators, so a client must not get to write it. */
export function isClosedToRequests(model: ClassModel, field: ClassField): boolean {
  if (field.foreign.some(({ excludedFromInput }) => excludedFromInput === 'only')) return true;
  const isUnseen =
    foreignSays(field, 'excludedFromInput') ||
    (model.excludesByDefault && !foreignSays(field, 'exposed'));
  return isUnseen && foreignSays(field, 'validated');
}

function sampleOf(
  type: Class,
  build: boolean,
): { instance?: Record<string, unknown>; error?: unknown } {
  try {
    return build ? { instance: instantiate(type) } : {};
  } catch (error) {
    return { error };
  }
}

/** The fields that a new instance has, and which of them start with a value. */
function sampledFields(
  type: Class,
  instance: object | undefined,
): { names: string[]; initialised: string[] } {
  if (instance === undefined || keepsOwnState(instance)) return { names: [], initialised: [] };
  const accessors = accessorsOf(type.prototype);
  const keys = Object.keys(instance);
  const values = Object.values(instance);
  const isField = (name: string, index: number): boolean =>
    typeof values[index] !== 'function' &&
    !(accessors.size > 0 && name.startsWith('_') && accessors.has(name.slice(1)));
  return {
    names: keys.filter(isField),
    initialised: keys.filter((name, index) => values[index] !== undefined && isField(name, index)),
  };
}

function union<T>(first: readonly T[], second: readonly T[]): readonly T[] {
  const addsNothing = second.every((item, index) => item === first[index]);
  return addsNothing ? first : [...new Set([...first, ...second])];
}

/** What is known about a class. */
export class ClassModel {
  /** The names that an instance offers as a source. */
  readonly keys: readonly string[];
  /** Those of its fields that a decorator or a setter declares. */
  readonly declarations: readonly ClassField[];
  /** The class, its bases, then the classes that it took fields from as a mapped type. */
  readonly lineage: readonly Class[];
  /** Whether it has `@MapField` or `@MapFrom`. */
  readonly decorated: boolean;
  readonly excludesByDefault: boolean;
  readonly entityMembers: ReadonlyMap<string, (() => unknown) | undefined>;
  /** Whether an instance was built, and what its constructor threw if it could not be. */
  readonly sampled: boolean;
  readonly constructorError: unknown;
  /** Whether uninitialised fields exist at run time, so that a name it lacks is surely wrong. */
  readonly complete: boolean;
  readonly #fieldNames: readonly string[];
  readonly #initialised: readonly string[];
  readonly #declared: Map<string, ClassField>;
  #fields: Map<string, ClassField> | undefined;

  constructor(
    readonly type: Class,
    build: boolean,
  ) {
    const { instance, error } = sampleOf(type, build);
    const { names, initialised } = sampledFields(type, instance);
    const { fields, origins } = declaredFields(type, names);
    this.#declared = fields;
    this.#initialised = initialised;
    this.#fieldNames = union(names, [...fields.keys()]);
    this.entityMembers = entityMembers(type);
    this.keys = union(this.#fieldNames, [
      ...this.entityMembers.keys(),
      ...gettersOf(type.prototype),
    ]);
    this.declarations = [...fields.values()];
    this.lineage = union(ancestry(type), origins.flatMap(ancestry));
    this.decorated = this.declarations.some((field) => field.decorated && !field.ignored);
    this.excludesByDefault = excludesByDefault(type);
    this.sampled = instance !== undefined;
    this.constructorError = error;
    this.complete = initialised.length < names.length;
  }

  /** A bare one for a name that the class does not show. */
  field(name: string): ClassField {
    return this.fields.get(name) ?? bareField(this.type, name);
  }

  /** Made when first asked for: of a source, mostly the keys alone are wanted. */
  get fields(): ReadonlyMap<string, ClassField> {
    if (this.#fields !== undefined) return this.#fields;
    const [names, declared] = [this.#fieldNames, this.#declared];
    const fields = names.every((name, index) => name === this.declarations[index]?.name)
      ? declared
      : new Map(names.map((name) => [name, declared.get(name) ?? bareField(this.type, name)]));
    for (const name of this.#initialised) (fields.get(name) as ClassField).hasInitialValue = true;
    return (this.#fields = fields);
  }
}

/**
 * Without `useDefineForClassFields`, an instance shows only its initialised fields. A decorated
 * field that `other`'s instances lack shows that the project is compiled so.
 */
export function mayHideFields(model: ClassModel, other: ClassModel): boolean {
  if (model.complete || model.entityMembers.size > 0 || model.decorated) return false;
  const isOwn = ({ decorated, owner, accessor, hasInitialValue }: ClassField): boolean =>
    decorated && owner === other.type && accessor === undefined && !hasInitialValue;
  return other.sampled && !other.complete && [...other.fields.values()].some(isOwn);
}

/** Reads each class once for a mapper. */
export class ClassModels {
  readonly #looked = new WeakMap<Class, ClassModel>();
  readonly #built = new WeakMap<Class, ClassModel>();

  /** Never calls a constructor that takes parameters. */
  look(type: Class): ClassModel {
    return remember(
      this.#looked,
      type,
      () =>
        new ClassModel(type, type !== Object && ancestry(type).every((link) => link.length === 0)),
    );
  }

  /** For a destination, which will be built with no arguments anyway. */
  build(type: Class): ClassModel {
    const model = this.look(type);
    if (model.sampled || model.constructorError !== undefined || type === Object) return model;
    return remember(this.#built, type, () => new ClassModel(type, true));
  }
}
