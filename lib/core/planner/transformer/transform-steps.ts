import { type ClassField, isGetterOnly, isMethod } from '../../fields/class-field.js';
import {
  appliesTo,
  type Direction,
  type FieldDecorators,
  isTwoWay,
} from '../../interop/class-transformer/decorators.js';
import type { TransformEntry } from '../../interop/class-transformer/store.js';
import { isResponse } from '../../plan/nodes.js';
import {
  containsNode,
  type FieldPlan,
  isLeaf,
  type Read,
  type Step,
  type TransformerMode,
  type TransformStep,
  type ValueNode,
} from '../../plan/plan.js';
import type { FieldDraft } from '../field/build-field.js';
import type { Pair } from '../mapping/pair.js';
import { omittedPrefixes } from './governed-value.js';

export type TransformParts = Pick<FieldDraft, 'value' | 'steps' | 'transformsDone' | 'onMissing'>;

export interface Terms {
  readonly pair: Pair;
  readonly field: ClassField;
  readonly decorators: FieldDecorators;
  readonly replaces: TransformerMode['replaces'];
  readonly isGoverned: boolean;
  /** One of this library's decorators or rules names the field's target. */
  readonly isExplicit: boolean;
  reflectedShape(): ValueNode | undefined;
  isExposed(direction: Direction): boolean;
}

/** The transforms that run on the way to plain output. `plainToInstance` has run the two-way ones by then. */
function outputTransforms({ pair, decorators, replaces }: Terms): TransformEntry[] {
  if (pair.node.intent !== 'send') return [];
  return decorators.transforms.filter(({ options }) =>
    replaces === 'plainToInstance' ? !appliesTo('toClass', options) : appliesTo('toPlain', options),
  );
}

function inputTransforms({ decorators, replaces, isGoverned }: Terms): TransformEntry[] {
  return replaces === 'plainToInstance' && isGoverned
    ? decorators.transforms.filter(({ options }) => appliesTo('toClass', options))
    : [];
}

function stepOf(
  terms: Terms,
  entries: readonly TransformEntry[],
  direction: Direction,
  input?: ValueNode,
): TransformStep {
  const { pair, replaces } = terms;
  const isAfterFilling = pair.isSameCall === true && replaces === undefined;
  return {
    kind: 'transform',
    transforms: entries.map(({ transformFn, options = {} }) => ({
      call: transformFn as (params: object) => unknown,
      groups: options.groups,
      since: options.since,
      until: options.until,
      takesFirstSource: isAfterFilling && isTwoWay(options),
    })),
    direction,
    options: pair.node.transformer,
    input,
    onlyIfPresent: replaces !== undefined && !terms.isExposed(direction),
  };
}

function transformed(terms: Terms, declared: ValueNode): ValueNode {
  const { replaces, decorators, pair, isExplicit } = terms;
  const item = declared.kind === 'list' || declared.kind === 'set' ? declared.item : declared;
  const isChecked = isExplicit && isResponse(pair.node.intent);
  return {
    kind: 'transformed',
    declared,
    convertsScalars:
      (replaces === 'serializer' && decorators.type !== undefined) ||
      (isChecked && item !== declared),
    // A `toPlainOnly` transform comes after the enum, and only words its member for output.
    checksScalars:
      isChecked &&
      item.kind === 'enum' &&
      decorators.transforms.every(({ options }) => isTwoWay(options)),
    refusesJson: isChecked && isLeaf(item) ? 'scalar' : undefined,
    forPlainData: declared.kind === 'untyped' ? terms.reflectedShape() : undefined,
    omitsPrefixes: replaces === 'serializer' ? omittedPrefixes(pair.node.transformer) : undefined,
  };
}

/** The class's own code makes the value, as a transform does, so an object with no target counts as `Json`. */
function isComputed({ field, isGoverned }: Terms): boolean {
  return isMethod(field) || (isGoverned && isGetterOnly(field));
}

/** A transform that comes later may make a scalar of any object, so until then the field holds it as it is. */
function heldForLater(steps: readonly Step[], value: ValueNode, isRaw: boolean): readonly Step[] {
  return isRaw || containsNode(value, 'untyped') ? [...steps, { kind: 'reference' }] : steps;
}

/** For a field that is filled from a source. */
export function fillingTransforms(
  terms: Terms,
  value: ValueNode,
  steps: readonly Step[],
  read: Read,
): TransformParts {
  const { pair, replaces, isGoverned } = terms;
  const clears = replaces === 'plainToInstance' && isGoverned && terms.isExposed('toClass');
  const onMissing = clears && read.kind !== 'none' ? 'clear' : undefined;
  if (terms.decorators.transforms.length === 0) return { value, steps, onMissing };
  const output = outputTransforms(terms);
  const input = inputTransforms(terms);
  const result = output.length + input.length > 0 ? transformed(terms, value) : value;
  if (read.kind === 'none') return { value: result, steps };

  if (input.length > 0) {
    const first = stepOf(
      terms,
      input,
      'toClass',
      containsNode(value, 'untyped') ? undefined : value,
    );
    const isLast = pair.node.intent !== 'map' && output.length === 0;
    return {
      value: result,
      steps: isLast ? [...steps, first] : [...steps, first, { kind: 'reference' }],
      onMissing,
    };
  }
  if (output.length === 0) return { value, steps, onMissing };

  // Under the mapper's own rules, the two-way transforms at the start get the source and its unconverted value.
  // So do all of a returned subclass, which the instance that is filled would no longer have.
  const isOfSubclass =
    terms.decorators.transforms.length > terms.field.facts.transformer.transforms.length;
  const firstLate =
    replaces === undefined
      ? output.findIndex(({ options }) => !isOfSubclass && !isTwoWay(options))
      : 0;
  const early = firstLate < 0 ? output : output.slice(0, firstLate);
  if (early.length === 0)
    return { value, steps: heldForLater(steps, value, isGoverned && isLeaf(value)), onMissing };
  const all = [...steps, stepOf(terms, early, 'toPlain')];
  return {
    value: result,
    steps: firstLate < 0 ? all : heldForLater(all, value, true),
    transformsDone: early.length,
  };
}

/** For a field that is read from the DTO. `built` is the field of the plan that filled it, if a mapper did. */
export function copyingTransforms(
  terms: Terms,
  value: ValueNode,
  built: FieldPlan | undefined,
): TransformParts {
  if (terms.decorators.transforms.length === 0)
    return {
      value: value.kind === 'untyped' && isComputed(terms) ? transformed(terms, value) : value,
    };
  const transformsDone = built?.transformsDone ?? 0;
  const output = outputTransforms(terms);
  const remaining = output.slice(transformsDone);
  const wasTransformed = transformsDone > 0 || inputTransforms(terms).length > 0;
  const result = wasTransformed || remaining.length > 0 ? transformed(terms, value) : value;
  if (terms.pair.isOutput) {
    const steps = remaining.length > 0 ? [stepOf(terms, remaining, 'toPlain')] : [];
    return { value: result, steps, transformsDone: output.length };
  }
  const isRaw = wasTransformed && (remaining.length > 0 || terms.pair.node.intent === 'map');
  if (!isRaw && remaining.length === 0) return { value: result, transformsDone };
  return { value, steps: heldForLater([], value, isRaw || isLeaf(value)), transformsDone };
}
