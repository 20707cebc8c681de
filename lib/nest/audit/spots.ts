import { nameOf } from '../../core/door/helpers.js';
import {
  childrenOf,
  type FieldPlan,
  type PlanReader,
  type ValueNode,
} from '../../core/door/plan-reader.js';

const ANY_KEY = '*';
/** For the fields of a recursive class, and again for keys that nothing declares. */
const MOST_SPOTS = 1_000;

/** No field is named like a number, an id, a token or an address. */
const LOOKS_LIKE_DATA = /^$|^\d|.@|\p{C}|(?:\d\D{0,4}){6}|^.{65}|^\p{L}+(?: \p{L}+)+$/su;

export interface KnownKey {
  readonly key: string;
  /** The character codes that stand before its value, as in `,"id":`. */
  readonly lead: readonly number[];
  readonly spot: Spot;
}

interface Tree {
  readonly reader: PlanReader;
  readonly sizes: { declared: number; undeclared: number };
}

/** The nodes that stand for a value's own keys: lists, unions and the like are looked through. */
function keyedNodesIn(node: ValueNode): ValueNode[] {
  const isKeyed = ['object', 'map', 'record', 'json'].includes(node.kind);
  return isKeyed ? [node] : childrenOf(node).flatMap(keyedNodesIn);
}

/** A place in a route's responses, which all the items of a list share. It tells a field's name from a key that is data. */
export class Spot {
  /** The classes that are declared here, by name. */
  readonly owner: string;
  /** Only the data can tell what an object here is. */
  readonly isOpen: boolean;
  /** The last comparison that noted each kind of difference here, or an issue. */
  readonly notedBy: Record<string, object | undefined> = {};
  readonly skimmedBy: Record<string, object | undefined> = {
    dropped: undefined,
    added: undefined,
    changed: undefined,
  };
  /** The keys of the last object that was skimmed here, as far as they may be kept. */
  readonly lastKeys: KnownKey[] = [];
  readonly #fields = new Map<string, FieldPlan[]>();
  readonly #entries: readonly ValueNode[];
  readonly #children = new Map<string, Spot>();

  private constructor(
    private readonly tree: Tree,
    readonly path: string,
    values: readonly ValueNode[],
  ) {
    const nodes = values.flatMap(keyedNodesIn);
    const plans = nodes.flatMap((node) =>
      node.kind === 'object' ? tree.reader.likelyPlans(node) : [],
    );
    for (const field of plans.flatMap(({ fields }) => fields)) {
      for (const key of new Set([field.name, field.key]))
        this.#fields.set(key, [...(this.#fields.get(key) ?? []), field]);
    }
    this.isOpen = nodes.every(({ kind }) => kind === 'json');
    this.#entries = (this.isOpen ? [] : nodes).flatMap((node) =>
      node.kind === 'object' ? [] : 'item' in node ? node.item : node,
    );
    this.owner = [...new Set(plans.map(({ destination }) => nameOf(destination)))].join(' or ');
  }

  static root(reader: PlanReader, node: ValueNode, path: string): Spot {
    return new Spot({ reader, sizes: { declared: 0, undeclared: 0 } }, path, [node]);
  }

  get isDictionary(): boolean {
    return this.#entries.length > 0;
  }

  /** Its objects are of declared classes. */
  get namesItsKeys(): boolean {
    return !this.isOpen && !this.isDictionary;
  }

  /** Where all the keys go that must not be shown. */
  get anyChild(): Spot {
    return this.#children.get(ANY_KEY) ?? this.#add(ANY_KEY, this.#entries);
  }

  declares(key: string): boolean {
    return this.#fields.has(key);
  }

  child(key: string): Spot {
    const known = this.#children.get(key);
    if (known !== undefined) return known;
    const fields = this.#fields.get(key);
    if (fields !== undefined)
      return this.#add(
        key,
        fields.map(({ value }) => value),
      );
    return this.isDictionary || LOOKS_LIKE_DATA.test(key) ? this.anyChild : this.#add(key, []);
  }

  /** Notes the key at one position of an object, unless it may be data. */
  keyAt(index: number, key: string, lead: readonly number[]): KnownKey {
    const known = { key, lead, spot: this.isOpen ? this.anyChild : this.child(key) };
    const mayBeKept = this.#children.get(key) === known.spot && key !== ANY_KEY;
    if (mayBeKept && index <= this.lastKeys.length) this.lastKeys[index] = known;
    else if (index < this.lastKeys.length) this.lastKeys.length = index;
    return known;
  }

  #add(label: string, values: readonly ValueNode[]): Spot {
    const spot = new Spot(this.tree, this.path === '' ? label : `${this.path}.${label}`, values);
    // Ever new keys make the comparison slower, but take no more memory.
    const kind = label === ANY_KEY || this.declares(label) ? 'declared' : 'undeclared';
    if (this.tree.sizes[kind]++ < MOST_SPOTS) this.#children.set(label, spot);
    return spot;
  }
}
