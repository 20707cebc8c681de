import { ownDeclarations } from '../../declarations/field-declarations.js';
import { hasOwnReflectedType } from '../../declarations/reflection.js';
import { ancestry, type Class } from '../../values/class.js';
import { NONE } from '../../values/kinds.js';
import { remember } from '../../values/memo.js';
import { conditionOf, storedValidations } from '../class-validator/store.js';
import { decoratedNames, decoratedOptions } from '../swagger/stored-options.js';
import { carriedOrigins } from './carriers.js';
import {
  intersectedClasses,
  mayCopyIntoItself,
  type Origin,
  watchedOrigins,
} from './watch-constructor.js';

/** How a class was made by `PickType`, `OmitType`, `PartialType` or `IntersectionType`, of any of Nest's packages. */
export interface Derivation {
  /** Several for an intersection, in the order of its arguments. */
  readonly origins: readonly Origin[];
  /** It keeps only the fields that it names. */
  readonly isPick: boolean;
  readonly isPartial: boolean;
}

const NO_SUCH_FIELD = 'no such field';

/** The classes whose constructors could be a mapped type's, and that show no original. */
const unlinked = new WeakSet<Class>();

/** `PartialType` gives a field a condition, or Swagger's `required: false`, that its original lacks. */
function addsOptionality(mapped: Class, origins: readonly Origin[]): boolean {
  const owners = origins.flatMap(({ type }) => ancestry(type));
  const inherited = new Set(owners.flatMap(storedValidations).map(conditionOf));
  const isOptional = (type: Class, name: string): boolean =>
    decoratedOptions(type, name)?.required === false;
  return (
    storedValidations(mapped).some(
      (entry) => conditionOf(entry) && !inherited.has(conditionOf(entry)),
    ) ||
    decoratedNames(mapped).some(
      (name) =>
        isOptional(mapped, name) &&
        origins.every(({ type }) => decoratedOptions(type, name) && !isOptional(type, name)),
    )
  );
}

function intersectionOf(classes: readonly Class[], watched: readonly Origin[]): Derivation {
  const origins = classes.map(
    (type) =>
      watched.find((origin) => origin.type === type) ?? {
        type,
        keeps: () => true,
        instanceKeys: NONE,
      },
  );
  return { origins, isPick: false, isPartial: false };
}

function derive(mapped: Class): Derivation | null {
  if (!mayCopyIntoItself(mapped)) return null;
  const watched = watchedOrigins(mapped);
  const { types, names } = carriedOrigins(mapped);
  const listed = intersectedClasses(mapped);
  // An application's own constructor may go through a list of classes too.
  if (
    listed.length > 1 &&
    (watched.length + types.length > 0 || mapped.name.startsWith('Intersection'))
  )
    return intersectionOf(listed, watched);
  if (watched.length + types.length === 0) {
    unlinked.add(mapped);
    return null;
  }
  const known = [...watched.map(({ type }) => type), ...types];
  const isCovered = (type: Class): boolean =>
    watched.some((origin) => origin.type === type) ||
    known.some((other) => other !== type && lineageOf(other).includes(type));
  const keeps = (name: string): boolean => names.has(name) || decoratedNames(mapped).includes(name);
  const carried = types
    .filter((type) => !isCovered(type))
    .map((type) => ({ type, keeps, instanceKeys: NONE }));
  const origins = [...carried, ...watched];
  const isPick = watched.length === 1 && !watched[0].keeps(NO_SUCH_FIELD);
  // No user chose this name, and no minifier changes it: `PartialType` sets it while it runs.
  const isStamped = /^(?:Deep)?Partial/.test(mapped.name);
  return { origins, isPick, isPartial: !isPick && (isStamped || addsOptionality(mapped, origins)) };
}

const derivations = new WeakMap<Class, Derivation | null>();

/** For the very class that a mapped type's function returned, and not for one that extends it. */
export function derivationOf(type: Class): Derivation | undefined {
  if (type === Object || Object.getPrototypeOf(type) !== Function.prototype) return undefined;
  return remember(derivations, type, () => derive(type)) ?? undefined;
}

/** The originals that a mapped type would take a field of this name from. */
export function originsWith(mapped: Class, name: string): readonly Class[] {
  return (
    derivationOf(mapped)?.origins.flatMap(({ type, keeps }) => (keeps(name) ? type : [])) ?? NONE
  );
}

function showsField(type: Class, name: string): boolean {
  const chain = ancestry(type);
  const declares = (owner: Class): boolean =>
    hasOwnReflectedType(owner, name) ||
    ownDeclarations(owner)?.has(name) === true ||
    decoratedNames(owner).includes(name);
  return chain.some(declares) || originsHaving(chain[chain.length - 1], name).length > 0;
}

/** Those of `originsWith` that can be seen to have the field. */
export function originsHaving(mapped: Class, name: string): readonly Class[] {
  return (
    derivationOf(mapped)?.origins.flatMap(({ type, keeps, instanceKeys }) =>
      keeps(name) && (instanceKeys.includes(name) || showsField(type, name)) ? type : [],
    ) ?? NONE
  );
}

/** Whether the class has the field from more than one class of an intersection. */
export function isFromSeveral(type: Class, name: string): boolean {
  const origins = originsHaving(ancestry(type).at(-1) ?? type, name);
  return origins.length > 1 || origins.some((origin) => isFromSeveral(origin, name));
}

/** The names that a mapped type keeps, of those that `namesOf` finds on each original and its bases. */
export function takenNames(
  mapped: Class,
  namesOf: (owner: Class) => Iterable<string>,
): readonly string[] {
  return (
    derivationOf(mapped)?.origins.flatMap(({ type, keeps }) =>
      ancestry(type)
        .reverse()
        .flatMap((owner) => [...namesOf(owner)])
        .filter(keeps),
    ) ?? NONE
  );
}

/** The class, its bases, then all that it takes fields from as a mapped type, the nearest first. */
export function lineageOf(type: Class): Class[] {
  const chain = ancestry(type);
  const origins = derivationOf(chain[chain.length - 1])?.origins;
  if (origins === undefined) return chain;
  // A base that two originals share comes after both.
  const all = [...chain, ...origins.toReversed().flatMap((origin) => lineageOf(origin.type))];
  return all.filter((link, index) => all.lastIndexOf(link) === index);
}

function keysBehind(mapped: Class): string[] {
  const own = derivationOf(mapped)?.origins.flatMap(({ instanceKeys, keeps }) =>
    instanceKeys.filter(keeps),
  );
  return [...(own ?? NONE), ...takenNames(mapped, keysBehind)];
}

/** The fields that a `PickType` names, decorated or not. The other mapped types name none, and so add none. */
export function pickedNames(mapped: Class): readonly string[] {
  return derivationOf(mapped)?.isPick ? keysBehind(mapped) : takenNames(mapped, pickedNames);
}

/** Whether a partial type has made the field optional on its way to this class. `has` tells which originals have it. */
export function isLiftedIn(type: Class, name: string, has: (type: Class) => boolean): boolean {
  const chain = ancestry(type);
  const mapped = chain[chain.length - 1];
  // A subclass may require the field again.
  if (chain.some((owner) => ownDeclarations(owner)?.get(name)?.options.required)) return false;
  const origins = originsWith(mapped, name).filter(has);
  if (origins.length === 0) return false;
  return (
    derivationOf(mapped)?.isPartial === true ||
    origins.every((origin) => isLiftedIn(origin, name, has))
  );
}

/** For a class that the library makes itself. */
export function declareIntersection(type: Class, classes: readonly Class[]): void {
  derivations.set(type, intersectionOf(classes, NONE));
}

/** Whether this very class looks like a mapped type, and yet no original was found. */
export function isUnlinkedMappedType(root: Class): boolean {
  if (derivationOf(root) !== undefined || !unlinked.has(root)) return false;
  // A decorator that a user writes leaves a reflected type, and a copy of it none.
  const hasCopies = decoratedNames(root).some((name) => !hasOwnReflectedType(root, name));
  return hasCopies || /^(?:Pick|Omit|(?:Deep)?Partial|Intersection)/.test(root.name);
}
