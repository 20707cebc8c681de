import { isModelClass, scalarTypeOf } from '../../declarations/target-kinds.js';
import { AnyScalar, mapOf, setOf, type Target } from '../../declarations/targets.js';
import type { Class } from '../../values/class.js';

export interface TypeEntry {
  reflectedType: unknown;
  typeFunction?: (help?: unknown) => unknown;
  options?: {
    discriminator?: { property: string; subTypes: { name: string; value: Class }[] };
    keepDiscriminatorProperty?: boolean;
  };
}

/** A target that is known for one value, where the field may also be a list of them. */
export class OneOrMany {
  constructor(readonly item: unknown) {}
}

/** A `@Type` with a `discriminator`. */
export class Discriminated {
  constructor(
    readonly tag: string,
    readonly classes: Readonly<Record<string, Class>>,
    /** What `plainToInstance` makes of an unknown tag. */
    readonly base: unknown,
    readonly keepsTag: boolean,
  ) {}
}

/** A `@Type` whose function reads its argument. */
export class ChosenType {
  constructor(
    private readonly entry: TypeEntry,
    private readonly property: string,
  ) {}

  /** The class of the value that this object holds, or of each of its items. */
  itemFor(object: unknown): unknown {
    const type = this.entry.typeFunction?.({ newObject: {}, object, property: this.property });
    if (isModelClass(type)) chosenClasses.add(type);
    return type;
  }

  targetOfItem(item: unknown): unknown {
    return inContainer(this.entry, item);
  }
}

const chosenClasses = new WeakSet<Class>();

/** Whether a `@Type` function has picked the class, which shows that it is meant as a target. */
export function wasChosen(type: Class): boolean {
  return chosenClasses.has(type);
}

/** `@Type` names the element and leaves the rest to reflection, which says `Object` for a union. */
function inContainer({ reflectedType }: TypeEntry, item: unknown): unknown {
  if (item === Set) return setOf(AnyScalar);
  if (item === Map) return mapOf(AnyScalar);
  if (!(item instanceof Discriminated) && !isModelClass(item) && scalarTypeOf(item) === undefined)
    return undefined;
  if (reflectedType === Array) return [item];
  if (reflectedType === Set) return setOf(item as Target);
  if (reflectedType === Map) return mapOf(item as Target);
  return reflectedType === Object || reflectedType === undefined ? new OneOrMany(item) : item;
}

export function targetOfType(entry: TypeEntry, name: string): unknown {
  const { typeFunction, reflectedType, options } = entry;
  const { discriminator, keepDiscriminatorProperty = false } = options ?? {};
  if (discriminator === undefined && typeFunction?.length) return new ChosenType(entry, name);
  const named = typeFunction
    ? typeFunction({ newObject: {}, object: {}, property: name })
    : reflectedType;
  if (discriminator === undefined) return inContainer(entry, named);
  const classes = Object.fromEntries(
    discriminator.subTypes.map(({ name: tag, value }) => [tag, value]),
  );
  const union = new Discriminated(
    discriminator.property,
    classes,
    named,
    keepDiscriminatorProperty,
  );
  return inContainer(entry, union);
}
