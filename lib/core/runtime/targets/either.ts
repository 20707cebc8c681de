import { keysOf } from '../../access/read-key.js';
import type { ScalarType } from '../../declarations/target-kinds.js';
import { isDeclaredRequired } from '../../fields/field-facts.js';
import { genericBehind } from '../../fields/generic-of.js';
import { expected, Problem } from '../../issues/problem.js';
import { isConditional } from '../../plan/field-plan.js';
import {
  type EitherNode,
  isLeaf,
  type ObjectNode,
  UNTYPED,
  type ValueNode,
} from '../../plan/nodes.js';
import { Planner } from '../../planner/planner.js';
import { ancestry, classOf, isPlainObject } from '../../values/class.js';
import { type Fields, isDate, isList, isNil, isObject, NONE } from '../../values/kinds.js';
import { isWholeValue } from '../../values/value-objects.js';
import type { MapFn } from '../run.js';
import type { TargetContext } from './target-context.js';

const TYPES_OF_SCALARS: Readonly<Record<string, readonly ScalarType[]>> = {
  string: ['string', 'date-only', 'object-id'],
  number: ['number'],
  boolean: ['boolean'],
  bigint: ['bigint'],
};

function holdsAsItIs(node: ValueNode, value: unknown): boolean {
  if (node.kind === 'enum') return node.members.some(([, member]) => member === value);
  if (node.kind !== 'scalar') return node.kind === 'untyped';
  return isDate(value)
    ? node.type === 'date'
    : (TYPES_OF_SCALARS[typeof value]?.includes(node.type) ?? false);
}

/** How an object's keys meet one class of a union. */
interface Fit {
  readonly node: ValueNode;
  /** The source's keys that the class reads. */
  readonly keys: readonly string[];
  readonly isComplete: boolean;
}

function fitOf(planner: Planner, node: ObjectNode, value: Fields, present: readonly string[]): Fit {
  const plan = planner.planFor(node, classOf(value));
  if (plan instanceof Problem) return { node, keys: NONE, isComplete: false };
  const model = planner.models.look(plan.destination);
  const keys: string[] = [];
  let isComplete = true;
  for (const field of plan.fields) {
    const { read, name, absence, hasInitialValue } = field;
    if (read.kind !== 'match' && read.kind !== 'paths') continue;
    const candidates =
      read.kind === 'match' ? planner.policies.all(read.search, present) : read.candidates;
    const key = present.find((own) => candidates.some(({ path }) => path[0] === own));
    const declared =
      field.value.kind === 'untyped' ? (field.value.described ?? field.value) : field.value;
    const { facts } = model.field(name);
    if (key !== undefined) keys.push(key);
    const isRequired =
      absence.onMissing === 'issue' ||
      (isDeclaredRequired(facts) && !absence.fallback && !hasInitialValue && !isConditional(field));
    // A literal serves as a tag.
    const isOtherLiteral =
      key !== undefined &&
      !isNil(value[key]) &&
      (declared.kind === 'enum'
        ? declared.pairs.length === 0 && !holdsAsItIs(declared, value[key])
        : field.steps.length === 0 && facts.documented?.members?.includes(value[key]) === false);
    if (isOtherLiteral || (key === undefined && isRequired && field.sent)) isComplete = false;
  }
  return { node, keys, isComplete: isComplete && keys.length > 0 };
}

function memberForObject(
  planner: Planner,
  members: readonly ValueNode[],
  value: Fields,
): ValueNode | undefined {
  const objects = members.filter((member) => member.kind === 'object');
  const others = members.filter(({ kind }) => ['record', 'map', 'json', 'union'].includes(kind));
  if (objects.length + others.length === 1) return objects[0] ?? others[0];
  for (const type of isPlainObject(value) ? NONE : ancestry(classOf(value))) {
    const isFor = (node: ObjectNode): boolean =>
      node.type === type ||
      node.from === type ||
      genericBehind(node.type)?.base === type ||
      planner.registry.mappingsTo(node.type).some(({ source }) => source === type);
    const own = objects.filter(isFor);
    if (own.length === 1) return own[0];
  }
  const present = keysOf(value).filter(
    (key) => !Object.hasOwn(value, key) || value[key] !== undefined,
  );
  const fits = objects.map((node) => fitOf(planner, node, value, present));
  const complete = fits.filter(({ isComplete }) => isComplete);
  // Of several, the widest would be a guess that sends the most. Only one that drops nothing is sure.
  const filled = Object.keys(value).filter((key) => !isNil(value[key]));
  const fitting = complete.filter(
    ({ keys }) => complete.length === 1 || filled.every((key) => keys.includes(key)),
  );
  if (fitting.length === 1) return fitting[0].node;
  // Free-form data must not take an object that one of the classes would have filtered.
  return others.length === 1 && fits.every(({ keys }) => keys.length === 0) ? others[0] : undefined;
}

/** The member of an untagged union that takes the value: by the value's class, else the one that fits. */
export function memberFor(
  planner: Planner,
  { members }: EitherNode,
  value: unknown,
): ValueNode | undefined {
  const leaves = members.filter(isLeaf);
  if (isList(value))
    return (
      members.find(({ kind }) => kind === 'list' || kind === 'set') ??
      (leaves.length === members.length ? UNTYPED : undefined)
    );
  if (isObject(value) && (isPlainObject(value) || !isWholeValue(value)))
    return memberForObject(planner, members, value);
  // With several types to choose from, none is converted to.
  return (
    leaves.find((leaf) => holdsAsItIs(leaf, value)) ?? (leaves.length > 1 ? UNTYPED : leaves[0])
  );
}

const FITS_NONE = expected(
  'a value that fits exactly one of the types that the field allows',
  'Give an instance of one of the classes, or give the field a tag: @MapField(() => oneOf(tag, classes)).',
);

export function eitherMapper(
  node: EitherNode,
  { compilation }: TargetContext,
  mapperOf: (member: ValueNode) => MapFn,
): MapFn {
  const mappers = new Map([...node.members, UNTYPED].map((member) => [member, mapperOf(member)]));
  return (value, run, current, holder) => {
    const member = memberFor(compilation.planner, node, value);
    if (member === undefined) return run.report(FITS_NONE);
    // What is stored may be of another member, and is then replaced.
    const isSameKind =
      isObject(current) && memberFor(compilation.planner, node, current) === member;
    return (mappers.get(member) as MapFn)(
      value,
      run,
      isSameKind ? current : current && null,
      holder,
    );
  };
}
