import { inheritedStrategyOf } from '../interop/class-transformer/strategy.js';
import { lineageOf } from '../interop/mapped-types/derivation.js';
import { declaredAncestry } from '../interop/orm/declared-ancestry.js';
import { declaringClassOf, entityMembers, isEntity } from '../interop/orm/entities.js';
import { ancestry, type Class } from '../values/class.js';
import { NONE } from '../values/kinds.js';
import { remember } from '../values/memo.js';
import { gettersOf } from '../values/properties.js';
import { bareField, type ClassField } from './class-field.js';
import { declaredFields } from './declared-fields.js';
import { isDescribed } from './field-facts.js';
import { recordedOrigins } from './recorded/recorded-fields.js';
import { NO_SAMPLE, type Sample, sampleOf, sampleWithPlaceholders } from './sample-instance.js';

/** Whether class-transformer's `@Exclude` keeps the field out of responses. */
export function isExcluded(model: ClassModel, field: ClassField): boolean {
  const { excluded, exposed } = field.facts.transformer;
  return excluded || (model.excludesByDefault && !field.decorated && !exposed);
}

/** `ValidationPipe` hides an excluded field from its validators, so a client must not get to write it. */
export function isClosedToRequests(model: ClassModel, field: ClassField): boolean {
  const { sources, transformer } = field.facts;
  const { excludedFromInput, exposed, exposes, transforms, type, isFromAllowList } = transformer;
  // An entity's allow-list is for responses, and a request that picks a validated field asks for it.
  const isAskedFor = field.isPicked && sources.includes('validator');
  if (excludedFromInput === 'only' || (isFromAllowList && !isAskedFor)) return true;
  const isUnseen = excludedFromInput !== undefined || (model.excludesByDefault && !exposed);
  // Nothing but `@Exclude` shows such a field, and that is no invitation to write it.
  const isOnlyExcluded =
    excludedFromInput !== undefined &&
    !field.decorated &&
    !model.instanceKeys.includes(field.name) &&
    sources.length === 1 &&
    exposes.length + transforms.length === 0 &&
    type === undefined;
  return isUnseen && (sources.includes('validator') || isOnlyExcluded);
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
  /** Whether it has a decorator of class-transformer, and what one on the class itself says. */
  readonly usesTransformer: boolean;
  readonly strategy: 'excludeAll' | 'exposeAll' | undefined;
  readonly excludesByDefault: boolean;
  /** The keys of a new instance. */
  readonly instanceKeys: readonly string[];
  /** Those of them that start with a scalar. */
  readonly scalarKeys: readonly string[];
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
    { isBuilt, error, names, initialised, scalars, functions = NONE }: Sample,
  ) {
    const fields = declaredFields(type, names);
    for (const name of functions) {
      const field = fields.get(name);
      if (field !== undefined && field.facts.transformer.exposed) field.holdsMethod = true;
    }
    this.#declared = fields;
    this.#initialised = initialised;
    this.#fieldNames = union(names, [...fields.keys()]);
    this.entityMembers = entityMembers(type);
    this.keys = union(this.#fieldNames, [
      ...this.entityMembers.keys(),
      ...gettersOf(type.prototype),
    ]);
    this.declarations = [...fields.values()];
    this.lineage = union(
      union(declaredAncestry(type), lineageOf(type)),
      recordedOrigins(type).flatMap(ancestry),
    );
    this.decorated = this.declarations.some((field) => field.decorated && !field.ignored);
    this.strategy = inheritedStrategyOf(declaringClassOf(type) ?? type);
    this.excludesByDefault = this.strategy === 'excludeAll';
    this.usesTransformer =
      this.strategy !== undefined ||
      this.declarations.some(({ facts }) => facts.sources.includes('transformer'));
    this.instanceKeys = names;
    this.scalarKeys = scalars;
    this.sampled = isBuilt;
    this.constructorError = error;
    this.complete = isBuilt && initialised.length < names.length;
  }

  /** Whether a library that describes DTOs, such as Swagger or class-validator, knows one of its fields. */
  get isDescribed(): boolean {
    return this.declarations.some(({ facts }) => isDescribed(facts));
  }

  /** It is described, and is no ORM's entity. */
  get isDescribedDto(): boolean {
    return this.isDescribed && !isEntity(this.type);
  }

  /** It is an ORM's entity, and no decorator keeps any of its fields from being sent. */
  get isUnrestrictedEntity(): boolean {
    const restricts = ({ ignored, facts: { transformer } }: ClassField): boolean =>
      ignored || transformer.excluded || transformer.isLimited;
    return (
      isEntity(this.type) &&
      !this.decorated &&
      !this.excludesByDefault &&
      !this.declarations.some(restricts)
    );
  }

  /** A bare one for a name that the class does not show. */
  field(name: string): ClassField {
    return this.fields.get(name) ?? bareField(this.type, name);
  }

  get hasFields(): boolean {
    return this.#fieldNames.length > 0;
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
  readonly #withPlaceholders = new WeakMap<Class, ClassModel>();

  /** Never calls a constructor that takes parameters. */
  look(type: Class): ClassModel {
    return this.#looked.get(type) ?? this.#read(type);
  }

  #read(type: Class): ClassModel {
    const takesNothing = type !== Object && ancestry(type).every((link) => link.length === 0);
    const model = new ClassModel(type, takesNothing ? sampleOf(type) : NO_SAMPLE);
    this.#looked.set(type, model);
    return model;
  }

  /** For a destination, which will be built with no arguments anyway. */
  build(type: Class): ClassModel {
    const model = this.look(type);
    if (model.sampled || model.constructorError !== undefined || type === Object) return model;
    return remember(this.#built, type, () => new ClassModel(type, sampleOf(type)));
  }

  /** For the destination of a response, which is filled without its constructor if that throws. */
  forResponse(type: Class): ClassModel {
    const model = this.build(type);
    const { constructorError: error } = model;
    if (error === undefined) return model;
    return remember(
      this.#withPlaceholders,
      type,
      () => new ClassModel(type, sampleWithPlaceholders(type, error)),
    );
  }
}
