import { primaryKeyOf } from '../interop/orm/entities.js';
import type { ObjectPlan } from '../plan/plan.js';
import { type Class, classOf } from '../values/class.js';
import type { Fields } from '../values/kinds.js';
import { remember } from '../values/memo.js';
import { ASYNC, type Compilation } from './compilation.js';
import { namesAnotherRow } from './orm/same-key.js';
import { carryKey } from './row-identity.js';
import type { MapFn, Run } from './run.js';

/**
 * For a plan that does not know its destination's class, while the object that is there may still
 * be an ORM's. If the source names another row by that ORM's key, it gives the object to fill instead.
 */
export function otherRowFinder(
  compilation: Compilation,
  plan: ObjectPlan,
  mode: number,
  sourceClass: Class,
): (existing: Fields, source: unknown, run: Run) => Fields | undefined {
  const readers = new Map<string, MapFn | null>();
  const readerOf = (name: string): MapFn | null =>
    remember(readers, name, () => {
      const field = plan.fields.find((other) => other.name === name);
      return field ? compilation.compileField(plan, field, mode & ~ASYNC, sourceClass) : null;
    });
  return (existing, source, run) => {
    const keyFields = primaryKeyOf(classOf(existing));
    if (keyFields.length === 0) return undefined;
    // What goes wrong with a key is reported when the whole object is mapped.
    const trial = run.scratch();
    const given = keyFields.map((name) => readerOf(name)?.(source, trial));
    if (!namesAnotherRow(existing, keyFields, given)) return undefined;
    const reference = {};
    carryKey(existing, reference, keyFields);
    return reference;
  };
}
