import { type Class, isPlainObject } from '../../values/class.js';
import { NONE } from '../../values/kinds.js';
import { remember } from '../../values/memo.js';
import {
  copiedTransforms,
  type TransformEntry,
  transformerStore,
} from '../class-transformer/store.js';
import { storedValidations, type Validation, validatorStore } from '../class-validator/store.js';

// An original whose constructor throws without arguments cannot be watched. It is found by what the
// mapped type has copied of it: a validator, an `@Expose`, or an entry in class-transformer's store that changes nothing.

const withParameters = new Set<Class>();

/** The classes with a decorator that no mapped type copies, and whose constructors take arguments. */
export function classesAtRisk(): Class[] {
  const excluding = [...(transformerStore()?.excludes ?? NONE)].filter(([, fields]) =>
    fields.has(undefined),
  );
  return [...withParameters, ...excluding.map(([type]) => type).filter((type) => type.length > 0)];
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
  remember(
    remember(table, owner, () => new Map()),
    name,
    () => [],
  ).push(carrier);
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

/** The classes that `@Expose` was written on, by the options that its copies share. */
function exposingClasses(mapped: Class): Class[] {
  const table = transformerStore()?.exposes;
  const copies = [...(table?.get(mapped) ?? NONE)];
  if (copies.length === 0) return [];
  // A table lists a class before any that copies from it.
  return copies.flatMap(
    ([name, { options }]) =>
      [...(table ?? NONE)].find(
        ([, fields]) => options && fields.get(name)?.options === options,
      )?.[0] ?? [],
  );
}

/** The classes that the copies come from, with the names of the copied fields. */
export function carriedOrigins(mapped: Class): { types: Class[]; names: Set<string> } {
  const carriers = [...(copiedTransforms()?.get(mapped)?.values() ?? NONE)].flat();
  const copies = storedValidations(mapped).filter(isCopy);
  const types = [
    ...carriers.map(({ carrierOf }) => carrierOf),
    ...copies.map(writerOf),
    ...exposingClasses(mapped),
  ];
  const exposed = [...(transformerStore()?.exposes.get(mapped)?.keys() ?? NONE)].flatMap(
    (name) => name ?? [],
  );
  return {
    types: [...new Set(types)].filter(
      (type): type is Class => type !== undefined && type !== mapped,
    ),
    names: new Set([
      ...[...carriers, ...copies].map(({ propertyName }) => propertyName),
      ...exposed,
    ]),
  };
}
