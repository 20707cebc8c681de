import { ancestry, type Class } from '../../values/class.js';
import { derivationOf } from '../mapped-types/derivation.js';
import { transformerStore } from './store.js';
import type { ClassTransformerOptions } from './transformer-options.js';

export type Strategy = 'excludeAll' | 'exposeAll';

/** What `@Exclude()` or `@Expose()` on this very class says. Every mapped type but `PickType` copies it. */
export function strategyOf(type: Class): Strategy | undefined {
  const store = transformerStore();
  if (store?.excludes.get(type)?.has(undefined)) return 'excludeAll';
  if (store?.exposes.get(type)?.has(undefined)) return 'exposeAll';
  const derivation = store && derivationOf(type);
  if (derivation === undefined || derivation.isPick) return undefined;
  const taken = derivation.origins.map((origin) => inheritedStrategyOf(origin.type));
  return taken.includes('excludeAll') ? 'excludeAll' : taken.find(Boolean);
}

/** What the nearest class of its chain says that has `@Exclude()` or `@Expose()`. */
export function inheritedStrategyOf(type: Class): Strategy | undefined {
  for (const owner of ancestry(type)) {
    const strategy = strategyOf(owner);
    if (strategy !== undefined) return strategy;
  }
  return undefined;
}

/** class-transformer does not inherit a class's `@Exclude()` or `@Expose()`, so a stand-in needs its own. */
export function copyStrategy(from: Class, to: Class): void {
  const store = transformerStore();
  for (const table of store ? [store.excludes, store.exposes] : []) {
    const entry = table.get(from)?.get(undefined);
    if (entry !== undefined) table.set(to, new Map([[undefined, entry]]));
  }
}

/** Whether class-transformer, with these options, takes a key that has no `@Expose`. */
export function takesUnexposed(
  type: Class,
  key: string,
  options: ClassTransformerOptions = {},
): boolean {
  return (
    !options.excludeExtraneousValues &&
    (strategyOf(type) ?? options.strategy) !== 'excludeAll' &&
    !options.excludePrefixes?.some((prefix) => key.startsWith(prefix))
  );
}
