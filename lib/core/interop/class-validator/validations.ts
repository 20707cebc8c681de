import { ancestry, type Class } from '../../values/class.js';
import { type Fields, isNil, NONE } from '../../values/kinds.js';
import { remember } from '../../values/memo.js';
import { type Derivation, derivationOf, lineageOf } from '../mapped-types/derivation.js';
import {
  type Condition,
  conditionOf,
  storedValidations,
  type Validation,
  validatorStore,
} from './store.js';

/** What `PartialType` adds by default. */
function isOptionalEntry(target: Class, propertyName: string): Validation {
  const condition: Condition = (object) => !isNil((object as Fields)[propertyName]);
  return {
    target,
    propertyName,
    type: 'conditionalValidation',
    name: 'isOptional',
    constraints: [condition],
  };
}

const restored = new WeakMap<Class, readonly Validation[]>();

/** In a bundle the mapped types may find no class-validator, and then copy nothing. */
function missedCopies(mapped: Class, { origins, isPartial }: Derivation): readonly Validation[] {
  return remember(restored, mapped, () => {
    const copies = origins
      .flatMap(({ type, keeps }) =>
        validationsOf(type).filter(({ propertyName }) => keeps(propertyName)),
      )
      .map((entry) => ({ ...entry, target: mapped }));
    const lifted = new Set(isPartial ? copies.map(({ propertyName }) => propertyName) : NONE);
    return [...copies, ...Array.from(lifted, (name) => isOptionalEntry(mapped, name))];
  });
}

export function ownValidations(owner: Class): readonly Validation[] {
  const stored = storedValidations(owner);
  const derivation = stored.length === 0 && validatorStore() ? derivationOf(owner) : undefined;
  return derivation === undefined ? stored : missedCopies(owner, derivation);
}

/** Gives a mapped type the validators that it missed, for `ValidationPipe` to find. */
export function restoreValidations(mapped: Class): void {
  if (storedValidations(mapped).length > 0) return;
  for (const entry of ownValidations(mapped)) validatorStore()?.addValidationMetadata(entry);
}

/**
 * The validators of a class, or of one of its fields, in the order in which class-validator runs them.
 * It drops the inherited ones of a kind that the class itself has on that field.
 */
export function validationsOf(type: Class, name?: string): readonly Validation[] {
  const ofField = (owner: Class): readonly Validation[] =>
    ownValidations(owner).filter(({ propertyName }) => name === undefined || propertyName === name);
  const own = ofField(type);
  const isReplaced = (inherited: Validation): boolean =>
    own.some(
      (entry) => entry.propertyName === inherited.propertyName && entry.type === inherited.type,
    );
  return [
    ...own,
    ...ancestry(type)
      .slice(1)
      .reverse()
      .flatMap(ofField)
      .filter((entry) => !isReplaced(entry)),
  ];
}

/** Before version 0.14.1 `@IsOptional` has no name, so it is known by its answers. */
export function isOptionalValidator(validation: Validation): boolean {
  const { name, propertyName } = validation;
  const condition = conditionOf(validation);
  if (name === 'isOptional' || condition?.length !== 2) return name === 'isOptional';
  try {
    const answers = [0, '', null, undefined].map((value) =>
      condition({ [propertyName]: value }, 0),
    );
    return String(answers) === 'true,true,false,false';
  } catch {
    return false;
  }
}

/** Whether the field's validators may be skipped though it has a value. `PartialType` writes conditions of its own. */
export function isUsersCondition(validation: Validation): boolean {
  const condition = conditionOf(validation);
  if (condition === undefined || isOptionalValidator(validation)) return false;
  const writer = lineageOf(validation.target).findLast((owner) =>
    storedValidations(owner).some((entry) => conditionOf(entry) === condition),
  );
  return writer === undefined || derivationOf(writer)?.isPartial !== true;
}
