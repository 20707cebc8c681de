import {
  recordedClass,
  type ReturnedValue,
  type ValueShape,
} from '../../core/door/declarations.js';
import type { Path } from '../../core/door/helpers.js';
import { describeValue, type ValueNode } from '../../core/door/plan-reader.js';
import { takesOneObject } from './lists-as-objects.js';

/** How a handler's type is sure to fail a target. */
export interface Misfit {
  readonly code: 'list_as_object' | 'unsendable_field';
  /** What the type has at that place, and the fix. */
  readonly has: string;
  readonly fix: string;
}

/** Any other class may be a decimal, an id or an ORM's collection, which the mapper takes for a scalar or a list. */
function isData(shape: ValueShape): boolean {
  if (shape.kind !== 'object' || shape.hasOwnJson || shape.properties.length === 0) return false;
  return shape.classes === undefined || recordedClass(shape.id ?? '') !== undefined;
}

function takesNoObject(node: ValueNode): boolean {
  if (node.kind === 'list') return takesNoObject(node.item);
  if (node.kind === 'untyped') return node.byClass === undefined && node.converters.length === 0;
  return (
    node.kind === 'scalar' &&
    node.converters.length === 0 &&
    ['string', 'number', 'boolean'].includes(node.type)
  );
}

function isAlways({ shapes }: ReturnedValue, test: (shape: ValueShape) => boolean): boolean {
  return shapes.length > 0 && shapes.every(test);
}

/** Whether no value of the type has anything at the path. */
export function lacksPath(value: ReturnedValue, path: Path): boolean {
  const holders = path.map((_, step) => value.along(path.slice(0, step)));
  return (
    value.along(path).shapes.length === 0 &&
    holders.length > 0 &&
    holders.every(
      (holder, step) => (step > 0 && holder.shapes.length === 0) || isAlways(holder, isData),
    )
  );
}

/** Undefined unless every value of the type fails. */
export function misfitOf(node: ValueNode, value: ReturnedValue): Misfit | undefined {
  const target = describeValue(node);
  if (takesOneObject(node) && isAlways(value, ({ kind }) => kind === 'list')) {
    const fix = `Its target is one ${target}. Put that in brackets: [${target}].`;
    return { code: 'list_as_object', has: 'a list', fix };
  }
  if (node.kind === 'list' && !node.orSingle && isAlways(value, isData)) {
    const fix = `Its target is the list ${target}. Drop the brackets, or name the list inside the object with \`at\` or @MapFrom.`;
    return { code: 'unsendable_field', has: 'one object', fix };
  }
  if (takesNoObject(node) && isAlways(value.items(), isData)) {
    const fix =
      'The field takes none. Declare what to send, as in @MapField(() => SomeDto), or name one of its values with @MapFrom.';
    return { code: 'unsendable_field', has: 'an object', fix };
  }
  return undefined;
}
