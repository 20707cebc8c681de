import { typeormStorage } from './typeorm-storage.js';

let guardedCount = 0;

/**
 * Makes each lazy TypeORM relation call `beforeQuery` when it is about to run one. Its getter is
 * defined anew on every entity, and so is out of reach. But last before its query it looks for a
 * promise under a key of its own, and finding none on the entity, it comes to the prototype.
 */
export function guardLazyRelations(beforeQuery: () => void): void {
  const relations = typeormStorage()?.relations ?? [];
  for (; guardedCount < relations.length; guardedCount++) {
    const { isLazy, target, propertyName } = relations[guardedCount];
    if (!isLazy || typeof target !== 'function') continue;
    const key = `__promise_${propertyName}__`;
    Reflect.defineProperty(target.prototype as object, key, {
      configurable: true,
      get: beforeQuery,
      set(this: object, value: unknown) {
        Reflect.defineProperty(this, key, {
          value,
          enumerable: true,
          writable: true,
          configurable: true,
        });
      },
    });
  }
}
