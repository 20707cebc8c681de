import { enumOf, mapOf, oneOf, recordOf, setOf, type Target } from '../../declarations/targets.js';
import type { Class } from '../../values/class.js';
import { remember } from '../../values/memo.js';
import type { ClassFacts, ObjectFact, TypeFact } from './facts.js';
import { recordedClass, storeFacts } from './store.js';

type Objects = NonNullable<ClassFacts['objects']>;

const SCALARS = { string: String, number: Number, boolean: Boolean, bigint: BigInt, date: Date };
const COLLECTIONS = { list: (item: Target) => [item], set: setOf, map: mapOf, record: recordOf };

/** The fact and those inside it. The fields of an object type are not entered. */
export function partsOf(fact: TypeFact): TypeFact[] {
  if (fact.kind === 'union') return [fact, ...fact.options.map(([, option]) => option)];
  return 'item' in fact ? [fact, ...partsOf(fact.item)] : [fact];
}

/** The object type and all that it leads to, in an order that depends on nothing else. */
function reachableObjects(key: string, objects: Objects): Objects {
  const keys = new Set([key]);
  for (const known of keys) {
    for (const part of objects[known].fields.flatMap(({ type }) => partsOf(type)))
      if (part.kind === 'object') keys.add(part.key);
  }
  return Object.fromEntries([...keys].map((known) => [known, objects[known]]));
}

// By content, so that a type which several DTOs use is one class, and one schema in OpenAPI.
const madeClasses = new WeakMap<Class, Map<string, Class>>();

function classFor(key: string, all: Objects, base: Class | undefined): Class {
  const { name, fields }: ObjectFact = all[key];
  const facts: ClassFacts = { fields, inDtoFile: true, objects: reachableObjects(key, all) };
  const text = JSON.stringify(facts);
  const made = remember(madeClasses, base ?? Object, () => new Map<string, Class>());
  return remember(made, `${name} ${text}`, () => {
    const type = base === undefined ? class {} : class extends (base as new () => object) {};
    storeFacts(Object.defineProperty(type, 'name', { value: name }), text);
    return type;
  });
}

/** Undefined if any part of the type is no target: a half-known type is not guessed at. */
export function targetFor(
  fact: TypeFact,
  objects: Objects,
  isDto: (type: Class) => boolean,
): Target | undefined {
  switch (fact.kind) {
    case 'string':
    case 'number':
    case 'boolean':
    case 'bigint':
    case 'date':
      return SCALARS[fact.kind];
    case 'enum':
      return enumOf(Object.fromEntries(fact.members));
    case 'list':
    case 'set':
    case 'map':
    case 'record': {
      const item = targetFor(fact.item, objects, isDto);
      return item && COLLECTIONS[fact.kind](item);
    }
    case 'class': {
      const type = recordedClass(fact.id);
      return type !== undefined && (fact.inDtoFile || isDto(type)) ? type : undefined;
    }
    case 'object': {
      const { base } = objects[fact.key];
      const type = base && (targetFor(base, objects, isDto) as Class | undefined);
      return base !== undefined && type === undefined
        ? undefined
        : classFor(fact.key, objects, type);
    }
    case 'union': {
      const classes = fact.options.map(([tag, option]) => [tag, targetFor(option, objects, isDto)]);
      if (classes.some(([, type]) => type === undefined)) return undefined;
      return oneOf(fact.tag, Object.fromEntries(classes) as Record<string, Class>);
    }
    case 'never':
    case 'unsupported':
      return undefined;
  }
}
