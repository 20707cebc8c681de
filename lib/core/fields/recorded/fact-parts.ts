import { remember } from '../../values/memo.js';
import type { ObjectFact, Objects, TypeFact, UnsupportedReason } from './facts.js';

/** The types directly inside one. Neither an object's fields nor a refused type's content are among them. */
export function childrenOf(fact: TypeFact): readonly TypeFact[] {
  if (fact.kind === 'union') return fact.options.map(([, option]) => option);
  if (fact.kind === 'either') return fact.options;
  return 'item' in fact ? [fact.item] : [];
}

/** The same type, with each of its children replaced. */
export function withChildren(fact: TypeFact, replace: (child: TypeFact) => TypeFact): TypeFact {
  if (fact.kind === 'union')
    return { ...fact, options: fact.options.map(([tag, option]) => [tag, replace(option)]) };
  if (fact.kind === 'either') return { ...fact, options: fact.options.map(replace) };
  return 'item' in fact ? { ...fact, item: replace(fact.item) } : fact;
}

/** The type and its children, at any depth. */
export function partsOf(fact: TypeFact): TypeFact[] {
  return [fact, ...childrenOf(fact).flatMap(partsOf)];
}

/** A handler's signature shows that such a type is meant to be sent, wherever it is declared. */
export function isLiftedBySignature(reason: UnsupportedReason): boolean {
  return reason === 'outside DTO files' || reason === 'part of a class';
}

/** The type as it counts beneath a signature. What is still refused loses its content. */
export function vouchedFor(fact: TypeFact): TypeFact {
  if (fact.kind !== 'unsupported') return withChildren(fact, vouchedFor);
  const { content, ...refusal } = fact;
  return content && isLiftedBySignature(fact.reason) ? content : refusal;
}

/** The object type and all that it leads to, in an order that depends on nothing else. */
export function reachableKeys(key: string, objects: Objects): string[] {
  const keys = new Set([key]);
  for (const known of keys) for (const next of keysIn(objects[known])) keys.add(next);
  return [...keys];
}

const keysByObject = new WeakMap<ObjectFact, readonly string[]>();

function keysIn(object: ObjectFact): readonly string[] {
  return remember(keysByObject, object, () =>
    object.fields
      .flatMap(({ type }) => partsOf(type))
      .flatMap((part) => (part.kind === 'object' ? part.key : [])),
  );
}
