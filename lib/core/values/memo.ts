interface Store<K, V> {
  get(key: K): V | undefined;
  set(key: K, value: V): unknown;
}

export function remember<K, V>(store: Store<K, V>, key: K, create: () => V): V {
  let value = store.get(key);
  if (value === undefined) store.set(key, (value = create()));
  return value;
}

const MOST_ENTRIES = 5_000;
const LONGEST_KEY = 100;

/** Memoizes a function of text that may come from input, so the memory that it holds is bounded. */
export function memoizeText<V>(compute: (text: string) => V): (text: string) => V {
  const results = new Map<string, V>();
  return (text) => {
    let result = results.get(text);
    if (result !== undefined) return result;
    result = compute(text);
    if (results.size >= MOST_ENTRIES) results.clear();
    if (text.length <= LONGEST_KEY) results.set(text, result);
    return result;
  };
}

const identities = new WeakMap<object, number>();
let lastIdentity = 0;

/** A number that stands for an object inside a cache key. */
export function identityOf(value: object | undefined): number {
  return value === undefined ? 0 : remember(identities, value, () => ++lastIdentity);
}

/** Equal for two descriptions with the same content. Functions, defaults and leaves count by identity. */
export function structuralKey(
  description: unknown,
  isLeaf: (value: object) => boolean = () => false,
): string {
  return JSON.stringify([description], (key, value: unknown) => {
    if (typeof value === 'bigint') return `${value}n`;
    if (typeof value === 'function') return `#${identityOf(value)}`;
    const byIdentity =
      typeof value === 'object' && value !== null && (key === 'default' || isLeaf(value));
    return byIdentity ? `#${identityOf(value)}` : value;
  });
}
