import type { FieldFacts } from '../../../core/door/declarations.js';
import type { Fields } from '../../../core/door/helpers.js';
import { isInRange, type ValueNode } from '../../../core/door/plan-reader.js';
import type { Settings } from '../../../core/door/route-runner.js';
import type { RequestField } from '../../routes/request-fields.js';
import { shapeFreeForm } from '../text/field-text.js';
import { Pass } from './pass.js';
import { mayConvert } from './type-rules.js';

/** class-transformer's `TransformationType.PLAIN_TO_CLASS`. */
const TO_CLASS = 0;

function innermost(node: ValueNode): ValueNode {
  return 'item' in node ? innermost(node.item) : node;
}

/** A field with the `@Transform`s that run on a request. */
export interface Transforming {
  readonly field: RequestField;
  readonly transforms: FieldFacts['transformer']['transforms'];
  readonly settings: Settings;
}

/** `obj` is what the functions are shown of the object that holds the value. */
export function runTransforms(
  { field, transforms, settings }: Transforming,
  given: unknown,
  isText: boolean,
  obj: Fields,
  pass: Pass,
): unknown {
  const { groups, version } = pass.call;
  const item = innermost(field.plan.value);
  // class-transformer applies a `@Type` first, and the function was written for that.
  const typed = (part: unknown): unknown =>
    Array.isArray(part)
      ? part.map(typed)
      : item.kind === 'scalar' && mayConvert(item, part, isText, settings)
        ? pass.scope.convertIfPossible(part, item.target, field)
        : part;
  const shaped = isText ? shapeFreeForm(given) : given;
  return transforms
    .filter(
      ({ options = {} }) =>
        isInRange(options, version) &&
        (!options.groups?.length || options.groups.some((group) => groups.includes(group))),
    )
    .reduce(
      (value, { transformFn }) =>
        (transformFn as (params: object) => unknown)({
          value,
          key: field.plan.name,
          obj,
          type: TO_CLASS,
          options: { groups, version },
        }),
      field.facts.transformer.type ? typed(shaped) : shaped,
    );
}
