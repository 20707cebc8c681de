import { hasFields } from '../../../core/door/helpers.js';
import type { ValueNode } from '../../../core/door/plan-reader.js';
import { holdsObject, shadowsToString } from '../raw-data.js';
import type { Fault } from '../refusal.js';
import { RequestPlans } from '../request-plans.js';
import { type Site, Walker } from '../walker.js';

const KNOWN_TAG = 'an object with a known tag';

/**
 * Finds the values at which class-transformer would throw a TypeError, and so make a 500 of a client's
 * fault: an object whose tag selects no class, and one that its conversions cannot read.
 */
class Hazards extends Walker {
  override value(node: ValueNode, data: unknown, site: Site): unknown {
    if (typeof data !== 'object') return data;
    const { kind } = node;
    const isBigInt =
      kind === 'scalar' &&
      node.type === 'bigint' &&
      node.converters.length === 0 &&
      !site.field?.readBy;
    if (
      (isBigInt && holdsObject(data)) ||
      ((kind === 'scalar' || kind === 'enum' || kind === 'untyped') && shadowsToString(data))
    )
      this.refuse(site, 'a plain value, not an object');
    if (kind === 'union') {
      // It reads the tag of each item in a list, even of null.
      const isNullItem = data === null && typeof site.key === 'number' && node.writesTag;
      if (isNullItem || (hasFields(data) && this.plans.optionOf(node, data, 'key') === undefined))
        this.refuse(site, KNOWN_TAG, 'unknown_tag');
    }
    return this.inside(node, data, site, undefined);
  }
}

export function pipeHazards(
  plans: RequestPlans,
  root: ValueNode,
  sent: unknown,
  site: Site,
): Fault[] {
  const hazards = new Hazards(plans, 'key');
  if (plans.has(root, 'unions') || plans.has(root, 'bigints') || shadowsToString(sent))
    hazards.value(root, sent, site);
  return hazards.faults;
}
