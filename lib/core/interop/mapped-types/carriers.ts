import { ownDeclarations } from '../../declarations/field-declarations.js';
import { type Class, isPlainObject } from '../../values/class.js';
import { NONE } from '../../values/kinds.js';
import { remember } from '../../values/memo.js';
import { copiedTransforms, type TransformEntry } from '../class-transformer/store.js';
import { storedValidations, type Validation, validatorStore } from '../class-validator/store.js';

// An original whose constructor throws without arguments cannot be watched. It is found by what the
// mapped type has copied of it: a validator, or an entry in class-transformer's store that changes nothing.

let marks = 0;
const withParameters = new Set<Class>();

/** The decorated classes whose constructors take arguments, and so may depend on a carrier. */
export function carryingClasses(): Iterable<Class> {
  return withParameters;
}

const unchanged: TransformEntry['transformFn'] = ({ value }) => value;

/** Called for each field that one of this library's decorators declares. */
export function addCarrier(owner: Class, name: string): void {
  if (owner.length > 0) withParameters.add(owner);
  const table = copiedTransforms();
  if (table === undefined) return;
  const carrier = {
    target: owner,
    propertyName: name,
    transformFn: unchanged,
    options: {},
    carrierOf: owner,
  };
  const fields = remember(table, owner, () => new Map());
  // An intersection keeps only the later class's entries of a field, so each class also has one under a key of its own.
  if (ownDeclarations(owner)?.size === 1)
    fields.set(`nestjs-mapto ${++marks}`, [{ ...carrier, propertyName: '' }]);
  remember(fields, name, () => []).push(carrier);
}

/** A decorator makes an instance of class-validator's own class, and a mapped type a plain copy of that. */
const isCopy = (validation: Validation): boolean => isPlainObject(validation);

let index: { size: number; writers: Map<unknown, Class | null> } | undefined;

/** The class that a validator was written on, if just one has the arguments or the constraint that the copy shares. */
function writerOf(copy: Validation): Class | undefined {
  const identityOf = ({ constraints, constraintCls }: Validation): unknown =>
    constraints ?? constraintCls;
  const all = validatorStore()?.validationMetadatas ?? [];
  const size = Array.isArray(all) ? all.length : all.size;
  if (index?.size !== size) {
    const writers = new Map<unknown, Class | null>([[undefined, null]]);
    for (const entry of Array.isArray(all) ? all : [...all.values()].flat())
      if (!isCopy(entry))
        writers.set(identityOf(entry), writers.has(identityOf(entry)) ? null : entry.target);
    index = { size, writers };
  }
  return index.writers.get(identityOf(copy)) ?? undefined;
}

/** The classes that the copies come from, with the names of the copied fields. */
export function carriedOrigins(mapped: Class): { types: Class[]; names: Set<string> } {
  const carriers = [...(copiedTransforms()?.get(mapped)?.values() ?? NONE)].flat();
  const copies = storedValidations(mapped).filter(isCopy);
  const types = [...carriers.map(({ carrierOf }) => carrierOf), ...copies.map(writerOf)];
  return {
    types: [...new Set(types)].filter(
      (type): type is Class => type !== undefined && type !== mapped,
    ),
    names: new Set([...carriers, ...copies].map(({ propertyName }) => propertyName)),
  };
}
