import {
  AnyScalar,
  Either,
  enumOf,
  mapOf,
  oneOf,
  recordOf,
  setOf,
  type Target,
  Unspecified,
} from '../../declarations/targets.js';
import type { Class } from '../../values/class.js';
import { remember } from '../../values/memo.js';
import { partsOf, reachableKeys } from './fact-parts.js';
import type { ClassFact, ObjectFact, Objects, TypeFact } from './facts.js';
import { adoptFacts, classOfFact, ownFacts } from './store.js';

/** Whether a class that is merely a field's type counts as a target. */
export type DtoTest = (type: Class) => boolean;

const SCALARS = { string: String, number: Number, boolean: Boolean, bigint: BigInt, date: Date };
const listOf = (item: Target): Target => [item];
const COLLECTIONS = { list: listOf, tuple: listOf, set: setOf, map: mapOf, record: recordOf };

/** What `genericOf` marks its classes with, so that an instance of the base counts as one of these. */
const GENERIC = Symbol.for('nestjs-mapto:generic');

// By content, so that a type which several DTOs use is one class, and one schema in OpenAPI.
const madeClasses = new WeakMap<Class, Map<string, Class>>();

const numbersByText = new Map<string, number>();
const numbers = new WeakMap<ObjectFact, number>();

/** Equal for equal content. Where many types lead to each other, their whole text would be a long key for each. */
function numberOf(object: ObjectFact): number {
  return remember(numbers, object, () =>
    remember(numbersByText, JSON.stringify(object), () => numbersByText.size),
  );
}

function classFor(key: string, objects: Objects, base: Class | undefined): Class {
  const { name, fields, isBase } = objects[key];
  const content = reachableKeys(key, objects).map((known) => numberOf(objects[known]));
  const made = remember(madeClasses, base ?? Object, () => new Map<string, Class>());
  return remember(made, content.join(), () => {
    const type = base === undefined ? class {} : class extends (base as new () => object) {};
    if (base && isBase) Object.defineProperty(type, GENERIC, { value: { base, names: [] } });
    adoptFacts(type, name, { fields, inDtoFile: true, objects });
    return type;
  });
}

/** The class, if it is loaded and shows that it is meant to be sent. */
export function dtoOfFact(fact: ClassFact, isDto: DtoTest): Class | undefined {
  const type = classOfFact(fact);
  if (type === undefined) return undefined;
  // A package's declarations may be gathered in one file, whose name says nothing.
  const inDtoFile = fact.inDtoFile || (fact.isPrebuilt && ownFacts(type)?.inDtoFile);
  return inDtoFile || isDto(type) ? type : undefined;
}

/** Undefined if any part of the type is no target: a half-known type is not guessed at. */
export function targetFor(fact: TypeFact, objects: Objects, isDto: DtoTest): Target | undefined {
  switch (fact.kind) {
    case 'string':
    case 'number':
    case 'boolean':
    case 'bigint':
    case 'date':
      return SCALARS[fact.kind];
    case 'null':
      return AnyScalar;
    case 'enum':
      return enumOf(Object.fromEntries(fact.members));
    case 'list':
    case 'tuple':
    case 'set':
    case 'map':
    case 'record': {
      const item = targetFor(fact.item, objects, isDto);
      return item && COLLECTIONS[fact.kind](item);
    }
    case 'class':
      return dtoOfFact(fact, isDto);
    case 'object': {
      const { base } = objects[fact.key];
      const type = base && dtoOfFact(base, isDto);
      return base && !type ? undefined : classFor(fact.key, objects, type);
    }
    case 'union': {
      const classes = fact.options.map(([tag, option]) => [tag, targetFor(option, objects, isDto)]);
      if (classes.some(([, type]) => typeof type !== 'function')) return undefined;
      return oneOf(fact.tag, Object.fromEntries(classes) as Record<string, Class>);
    }
    case 'either': {
      const members = fact.options.map((option) => targetFor(option, objects, isDto));
      if (members.includes(undefined)) return undefined;
      if (!members.includes(Unspecified)) return new Either(members) as unknown as Target;
      // What takes anything would let a DTO beside it pass unfiltered.
      const hasDto = partsOf(fact).some(({ kind }) => kind === 'class' || kind === 'object');
      return hasDto ? undefined : Unspecified;
    }
    case 'unsupported':
      return fact.reason === 'any' ? Unspecified : undefined;
    case 'never':
    case 'stream':
      return undefined;
  }
}
