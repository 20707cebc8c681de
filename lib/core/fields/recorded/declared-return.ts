import { type Target, Unspecified } from '../../declarations/targets.js';
import { ancestry, type Class } from '../../values/class.js';
import { remember } from '../../values/memo.js';
import { childrenOf, partsOf, reachableKeys, vouchedFor, withChildren } from './fact-parts.js';
import type {
  ClassFacts,
  FieldFact,
  ObjectFact,
  Objects,
  TypeFact,
  UnsupportedFact,
  UnsupportedReason,
} from './facts.js';
import { type DtoTest, dtoOfFact, targetFor } from './recorded-targets.js';
import { classOfFact, ownFacts } from './store.js';
import { explainType } from './unknown-type.js';

/** The target that a handler's signature names, or why it names none. `location` is a file and line. */
export type DeclaredReturn =
  | {
      readonly target: Target;
      /** The target is that of each item of a stream. */
      readonly isStreamed: boolean;
      readonly location: string;
    }
  | {
      readonly target?: undefined;
      readonly reason: 'undeclared' | 'empty' | 'row' | 'unsupported';
      /** Whole sentences, with the fix. */
      readonly why: string;
      readonly location: string;
    };

/** Turns what was recorded of a controller's results into the facts that a DTO file would have given. */
class DeclaredTypes {
  readonly #opened: Objects;
  readonly #known = new Map<string, boolean>();
  readonly #keys = new Set<string>();

  constructor(
    private readonly recorded: Objects,
    private readonly isDto: DtoTest,
  ) {
    this.#opened = remember(opened, recorded, () => openAll(recorded));
  }

  targetOf(fact: TypeFact): { target: Target | undefined; type: TypeFact; objects: Objects } {
    const type = this.#rewrite(fact);
    const objects: Record<string, ObjectFact> = {};
    for (const key of this.#keys) objects[key] = this.#rewriteObject(this.#opened[key]);
    return { target: targetFor(type, objects, this.isDto), type, objects };
  }

  /** The first row or inferred type that the result would hold, with its path. */
  findUndeclared(fact: TypeFact): [UnsupportedFact, string] | undefined {
    const pending: [TypeFact, string][] = [[fact, '']];
    const seen = new Set<string>();
    for (const [type, path] of pending) {
      if (type.kind === 'unsupported' && (type.reason === 'row' || type.reason === 'inferred'))
        return [type, path];
      for (const child of childrenOf(type)) pending.push([child, path]);
      if (type.kind !== 'object' || seen.has(type.key)) continue;
      seen.add(type.key);
      const { base, isBase, fields } = this.#opened[type.key];
      const known = base && isBase ? classOfFact(base) : undefined;
      // A profile may give any of its fields a target. One that has none is warned of.
      if (known !== undefined && this.isDto(known)) continue;
      for (const field of fields)
        if (!field.isOverruled)
          pending.push([field.type, path ? `${path}.${field.name}` : field.name]);
    }
    return undefined;
  }

  #rewrite(fact: TypeFact): TypeFact {
    if (fact.kind !== 'object') return withChildren(fact, (child) => this.#rewrite(child));
    const { name, base, isBase, isBare, fields } = this.#opened[fact.key];
    // To TypeScript, any object fits a class with no members.
    if (isBare && fields.length === 0) return { kind: 'unsupported', text: name, reason: 'any' };
    const isWhole = (): boolean =>
      fields.length === 0 ||
      reachableKeys(fact.key, this.#opened).every((key) => this.#isKnown(key));
    if (base && isBase && isWhole()) return { ...base, inDtoFile: true };
    this.#keys.add(fact.key);
    return fact;
  }

  /** Whether a field of this type, in a DTO file, would have all that the signature gives it. */
  #isKnown(key: string): boolean {
    return remember(this.#known, key, () => {
      const { base, isBare, fields } = this.recorded[key];
      if (isBare && fields.length === 0) return false;
      const type = base && dtoOfFact(base, this.isDto);
      if (base && !(type && ownFacts(type)?.fields)) return false;
      return fields
        .flatMap((field) => (field.isSourceOnly || field.isOverruled ? [] : partsOf(field.type)))
        .every((part) => part.kind !== 'unsupported' || !JUDGED_ANEW.has(part.reason));
    });
  }

  #rewriteObject({ name, base, isBase, isBare, fields, leftOut = [] }: ObjectFact): ObjectFact {
    const hasBase = base !== undefined && !(isBare && classOfFact(base) === undefined);
    return {
      name,
      base: hasBase ? { ...base, inDtoFile: true } : undefined,
      isBase,
      fields: [
        ...fields.map((field) => ({ ...field, type: this.#rewrite(field.type) })),
        ...leftOut.map((key): FieldFact => ({
          name: key,
          type: { kind: 'never' },
          optional: true,
        })),
      ],
    };
  }
}

/** A DTO's own facts treat such a type in another way than a signature does. */
const JUDGED_ANEW = new Set<UnsupportedReason>(['outside DTO files', 'part of a class', 'row']);

const opened = new WeakMap<Objects, Objects>();

function openAll(objects: Objects): Objects {
  const open = ({ fields, ...object }: ObjectFact): ObjectFact => ({
    ...object,
    fields: fields
      .filter(({ isSourceOnly }) => !isSourceOnly)
      .map((field) => ({ ...field, type: vouchedFor(field.type) })),
  });
  return Object.fromEntries(Object.entries(objects).map(([key, object]) => [key, open(object)]));
}

/** A subclass of a generic controller has the inherited handlers too, with its type arguments filled in. */
function resultsOf(controller: Class, name: string): ClassFacts['results'] {
  for (const owner of ancestry(controller)) {
    const results = ownFacts(owner)?.results;
    if (results?.handlers.some((handler) => handler.name === name)) return results;
    if (Object.hasOwn(owner.prototype, name)) break;
  }
  return undefined;
}

/** Undefined if the compiler plugin recorded nothing about the method. */
export function declaredReturnTarget(
  controller: Class,
  methodName: string,
  isDto: DtoTest,
): DeclaredReturn | undefined {
  const results = resultsOf(controller, methodName);
  const handler = results?.handlers.find(({ name }) => name === methodName);
  if (results === undefined || handler === undefined) return undefined;
  const { location } = handler;
  if (!handler.isDeclared) {
    const why =
      'It declares no return type, and an inferred one would list secrets too. Declare one.';
    return { reason: 'undeclared', why, location };
  }

  const isStreamed = handler.type.kind === 'stream';
  const result = vouchedFor(handler.type.kind === 'stream' ? handler.type.item : handler.type);
  if (result.kind === 'never' || result.kind === 'null')
    return { reason: 'empty', why: 'It returns nothing.', location };

  const types = new DeclaredTypes(results.objects, isDto);
  const [undeclared, path] = types.findUndeclared(result) ?? [];
  if (undeclared !== undefined) {
    const why = `${path ? `At '${path}', the` : 'The'} type ${explainType(undeclared, {})}`;
    return { reason: undeclared.reason === 'row' ? 'row' : 'undeclared', why, location };
  }

  const { target, type, objects } = types.targetOf(result);
  const saysNothing = partsOf(type).some((part) => targetFor(part, objects, isDto) === Unspecified);
  if (target !== undefined && !saysNothing) return { target, isStreamed, location };
  const explanation = explainType(type, objects, 'Declare a DTO as the return type.');
  const why = explanation ? `The type ${explanation}` : 'Its return type has no matching target.';
  return { reason: 'unsupported', why, location };
}
