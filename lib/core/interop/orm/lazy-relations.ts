import { extendsClass } from '../../values/class.js';
import type { Fields } from '../../values/kinds.js';
import { typeormStorage } from './typeorm-storage.js';

type LazyRelation = readonly [prototype: object, name: string];

const guards = new WeakSet<Function>();
let known: { readonly size: number; readonly relations: readonly LazyRelation[] } | undefined;

/** TypeORM defines the getter on each entity that has or inherits the relation. */
function lazyRelations(): readonly LazyRelation[] {
  const { relations = [], tables = [] } = typeormStorage() ?? {};
  const size = relations.length + tables.length;
  if (known?.size === size) return known.relations;
  const entities = tables.map(({ target }) => target).filter((type) => typeof type === 'function');
  const found = relations
    .filter(({ isLazy }) => isLazy)
    .flatMap(({ target, propertyName }) =>
      entities
        .filter((type) => typeof target !== 'function' || extendsClass(type, target))
        .map((type): LazyRelation => [type.prototype, propertyName]),
    );
  known = { size, relations: found };
  return found;
}

function wouldQuery(entity: Fields, name: string): boolean {
  return [`__${name}__`, `__has_${name}__`, `__promise_${name}__`].every(
    (key) => entity[key] === undefined,
  );
}

/**
 * Makes the getter of each lazy TypeORM relation call `beforeQuery` when it is about to run one.
 * Every data source that starts defines those getters anew, so this is asked again for each use.
 */
export function guardLazyRelations(beforeQuery: () => void): void {
  for (const [prototype, name] of lazyRelations()) {
    const read: (() => unknown) | undefined = Reflect.getOwnPropertyDescriptor(
      prototype,
      name,
    )?.get;
    if (read === undefined || guards.has(read)) continue;
    const get = function (this: Fields): unknown {
      if (wouldQuery(this, name)) beforeQuery();
      return read.call(this);
    };
    guards.add(get);
    Reflect.defineProperty(prototype, name, { get });
  }
}
