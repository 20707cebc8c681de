import type { ObjectNode, ValueNode } from '../../plan/plan.js';
import type { TypeConverter } from '../../profile/declared-mapping.js';
import type { Class } from '../../values/class.js';
import { identityOf, remember, structuralKey } from '../../values/memo.js';
import { scopeKey } from '../field/scope.js';
import type { NodeParts } from '../planning-context.js';

/** Gives the same node for the same parts, so that plans and generated code are shared. */
export class ObjectNodes {
  readonly #byType = new WeakMap<Class, Map<string, ObjectNode>>();

  /** `shared` holds the converters to the class that count everywhere. A mapping's own go first. */
  find(parts: NodeParts, shared: readonly TypeConverter[]): ObjectNode {
    const { type, from, mapId, intent, scope, entry, transformer, role } = parts;
    const own = parts.converters?.filter(
      (converter) => converter.to === type && !shared.includes(converter),
    );
    let key = `${identityOf(from)} ${intent} ${role}`;
    if (mapId !== undefined || scope.length > 0 || entry || transformer || own?.length) {
      // By content, since callers make dictionary targets and options afresh.
      const isNode = (part: object): boolean => (part as ValueNode).kind === 'object';
      key += scopeKey(scope) + structuralKey([mapId, entry, transformer, own], isNode);
    }
    const converters = own?.length ? [...own, ...shared] : shared;
    return remember(
      remember(this.#byType, type, () => new Map()),
      key,
      () =>
        Object.freeze({
          kind: 'object',
          type,
          from,
          mapId,
          intent,
          scope,
          converters,
          entry,
          transformer,
          role,
        }),
    );
  }
}
