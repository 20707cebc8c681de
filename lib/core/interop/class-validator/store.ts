import type { Class } from '../../values/class.js';
import { isMap, NONE } from '../../values/kinds.js';
import { remember } from '../../values/memo.js';
import { unreadableStore } from '../probing.js';

// Read from class-validator's own store, which all its copies share, so that the package need not be installed.

export type Condition = (object: object, value: unknown) => unknown;

/** One decorator of class-validator. */
export interface Validation {
  readonly target: Class;
  readonly propertyName: string;
  readonly name?: string;
  readonly type: string;
  readonly each?: boolean;
  readonly groups?: readonly string[];
  readonly always?: boolean;
  readonly constraints?: readonly unknown[];
  readonly constraintCls?: Function;
  readonly validateIf?: Condition;
}

export interface ValidatorStore {
  /** One list before version 0.14. */
  readonly validationMetadatas: Map<Class, Validation[]> | Validation[];
  addValidationMetadata(validation: Validation): void;
  getTargetValidatorConstraints(type: Function | undefined): readonly {
    readonly name: string;
    readonly instance: { validate(value: unknown, details: object): unknown };
  }[];
}

const proven = new WeakSet<ValidatorStore>();

function seesWhatIsWritten(store: ValidatorStore): boolean {
  class Probe {}
  const all = store.validationMetadatas;
  const isList = Array.isArray(all);
  if (!isList && !isMap(all)) return false;
  const entry = { target: Probe, propertyName: 'probe', type: 'whitelistValidation' };
  store.addValidationMetadata?.(entry);
  return isList
    ? all.at(-1) === entry && all.pop() === entry
    : all.get(Probe)?.[0] === entry && all.delete(Probe);
}

/** Undefined until the application has used one of class-validator's decorators. */
export function validatorStore(): ValidatorStore | undefined {
  const store = (globalThis as { classValidatorMetadataStorage?: ValidatorStore })
    .classValidatorMetadataStorage;
  if (store === undefined || proven.has(store)) return store;
  if (!seesWhatIsWritten(store))
    throw unreadableStore('class-validator', 'Use version 0.13, 0.14 or 0.15.');
  proven.add(store);
  return store;
}

const indexes = new WeakMap<Validation[], { size: number; byClass: Map<Class, Validation[]> }>();

/** Version 0.13 keeps one growing list, and a validator's name only with its constraint. */
function indexed(store: ValidatorStore, all: Validation[]): Map<Class, Validation[]> {
  const index = remember(indexes, all, () => ({ size: 0, byClass: new Map() }));
  for (; index.size < all.length; index.size++) {
    const entry = all[index.size];
    const name = entry.name ?? store.getTargetValidatorConstraints(entry.constraintCls)[0]?.name;
    remember(index.byClass, entry.target, () => []).push({ ...entry, name });
  }
  return index.byClass;
}

/** Those that are stored for this very class. */
export function storedValidations(owner: Class): readonly Validation[] {
  const store = validatorStore();
  if (store === undefined) return NONE;
  const all = store.validationMetadatas;
  return (Array.isArray(all) ? indexed(store, all) : all).get(owner) ?? NONE;
}

/** `@IsOptional` or `@ValidateIf`. */
export function conditionOf({ type, constraints }: Validation): Condition | undefined {
  return type === 'conditionalValidation' ? (constraints?.[0] as Condition) : undefined;
}

export function isValidateNested({ type }: Validation): boolean {
  return type === 'nestedValidation';
}
