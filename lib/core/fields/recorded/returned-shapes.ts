import { remember } from '../../values/memo.js';
import { childrenOf } from './fact-parts.js';
import type { FieldFact, ObjectFact, Objects, TypeFact } from './facts.js';
import { recordedClass } from './store.js';

/** A recorded type as a source: what a mapping finds in it. A number is a position in `ShapeTable.shapes`. */
export type ValueShape =
  | { readonly kind: 'unknown' }
  | { readonly kind: 'scalar'; readonly type?: 'string' | 'number' | 'boolean' | 'date' }
  | {
      readonly kind: 'list' | 'stream';
      readonly item: number;
      /** Unmapped, it is an array in JSON, and holds no null. */
      readonly isPlain?: boolean;
    }
  | { readonly kind: 'either'; readonly options: readonly number[] }
  | {
      readonly kind: 'object';
      readonly properties: readonly (readonly [string, number])[];
      /** The properties that its JSON may lack. */
      readonly optional?: readonly string[];
      /** Those that may be null. Left out without `strictNullChecks`. */
      readonly nullable?: readonly string[];
      readonly hasOwnJson?: boolean;
      /** The names that its class and that class's bases have at run time, nearest first. */
      readonly classes?: readonly string[];
      readonly id?: string;
    };

const UNKNOWN: ValueShape = { kind: 'unknown' };
const SCALARS = ['string', 'number', 'boolean', 'date'] as const;

/** The kinds of scalar that a type allows. Undefined if it allows anything else. */
function scalarKindsOf(fact: TypeFact): string[] | undefined {
  if (fact.kind === 'enum') return fact.members.map(([, value]) => typeof value);
  if (fact.kind !== 'either')
    return ['null', 'bigint', ...SCALARS].includes(fact.kind) ? [fact.kind] : undefined;
  const kinds = fact.options.map(scalarKindsOf);
  return kinds.includes(undefined) ? undefined : (kinds.flat() as string[]);
}

/** The shapes of one controller's types. Equal types have one shape, so shapes are compared by identity. */
export class ShapeTable {
  readonly shapes: ValueShape[] = [];
  readonly #positions = new Map<string, number>();

  constructor(private readonly objects: Objects) {}

  positionOf(fact: TypeFact): number {
    if (fact.kind === 'unsupported' && fact.content) return this.positionOf(fact.content);
    const key = JSON.stringify(fact);
    if (this.#positions.has(key)) return this.#positions.get(key) as number;
    // Entered before its parts are, so that a type which holds itself finds its own position.
    const position = remember(this.#positions, key, () => this.shapes.push(UNKNOWN) - 1);
    this.shapes[position] = this.#shapeOf(fact);
    return position;
  }

  #shapeOf(fact: TypeFact): ValueShape {
    const kinds = scalarKindsOf(fact);
    if (kinds !== undefined)
      return { kind: 'scalar', type: SCALARS.find((type) => kinds.every((kind) => kind === type)) };
    switch (fact.kind) {
      case 'never':
      case 'union':
      case 'either':
        return { kind: 'either', options: childrenOf(fact).map((part) => this.positionOf(part)) };
      case 'stream':
        return { kind: 'stream', item: this.positionOf(fact.item) };
      case 'list':
      case 'tuple':
      case 'set': {
        const isPlain = fact.kind === 'list' && !fact.holdsNull;
        return { kind: 'list', item: this.positionOf(fact.item), isPlain };
      }
      case 'object':
        return this.#objectShape(this.objects[fact.key]);
      default:
        return UNKNOWN;
    }
  }

  #objectShape({ fields, classes, isOpen, hasOwnJson }: ObjectFact): ValueShape {
    if (isOpen) return UNKNOWN;
    const namesOf = (test: (field: FieldFact) => unknown): string[] =>
      fields.filter(test).map(({ name }) => name);
    const knowsNull = fields.every(({ nullable }) => nullable !== undefined);
    return {
      kind: 'object',
      properties: fields.map(({ name, type }) => [name, this.positionOf(type)]),
      optional: namesOf(({ optional, accessor }) => optional || accessor),
      nullable: knowsNull ? namesOf(({ nullable }) => nullable) : undefined,
      hasOwnJson,
      // A minifier renames classes.
      classes: classes?.map(({ name, id = '' }) => recordedClass(id)?.name ?? name),
      id: classes?.[0].id,
    };
  }
}
