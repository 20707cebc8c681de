import type { ClassField } from '../../fields/class-field.js';
import type { ClassModel } from '../../fields/class-model.js';
import { isResponse, type ObjectNode, type ObjectPlan } from '../../plan/plan.js';
import { type Class, extendsClass } from '../../values/class.js';
import { NONE } from '../../values/kinds.js';
import type { PlanningContext } from '../planning-context.js';
import { type Reverse, reverseOf } from '../reverse/find-reverse.js';
import { mergeRules, type Rules } from './inherit-rules.js';
import { type Layer, layersFor } from './select-mappings.js';

/** The declarations that hold between a source's class and a destination. Every plan is built from one. */
export interface Pair {
  readonly node: ObjectNode;
  readonly origin: ObjectPlan['origin'];
  readonly source: ClassModel;
  readonly destination: ClassModel;
  /** The source's class where it extends the destination. What it hides stays hidden. */
  readonly subclass: ClassModel | undefined;
  readonly layers: readonly Layer[];
  /** The rules that fill the fields. */
  readonly rules: Rules;
  /** Rules that have done their work already. They still say who sees each field. */
  readonly restrictions: readonly Rules[];
  readonly reverse: Reverse | undefined;
  /** Whether the objects may have other keys than the source's class shows. */
  readonly looseKeys: boolean;

  /** For a copy: whether the source holds a field's finished value. */
  readonly isMapped?: (field: ClassField) => boolean;
  /** The plan that built the source. */
  readonly builder?: ObjectPlan;
  /** That plan ran in this very call, on the way to its output. */
  readonly isSameCall?: boolean;
  /** The copy goes straight to output, and no instance is made of it. */
  readonly isOutput?: boolean;
}

/** A constructor is called to see its fields only where it would be called anyway, or where `create` needs them filled. */
export function destinationModel(
  { models }: PlanningContext,
  node: ObjectNode,
  builtBy: 'construct' | 'create' | undefined,
): ClassModel {
  if (builtBy === 'construct' || node.entry !== undefined) return models.look(node.type);
  const needsNoConstructor =
    builtBy === 'create' || isResponse(node.intent) || node.role === 'included';
  return needsNoConstructor ? models.forResponse(node.type) : models.build(node.type);
}

export function subclassOf(
  { models }: PlanningContext,
  source: Class,
  destination: Class,
): ClassModel | undefined {
  return source !== destination && extendsClass(source, destination)
    ? models.look(source)
    : undefined;
}

function layersOf(
  context: PlanningContext,
  { type, entry, mapId, role }: ObjectNode,
  source: Class,
): Layer[] {
  if (type === Object && entry === undefined) return [];
  const layers = layersFor(context, source, type, mapId);
  // A class-less mapping is for the outer source, and not for an object that it includes.
  return role === 'included'
    ? layers.filter(({ mapping }) => mapping.source !== undefined)
    : layers;
}

/** `mappedAs` is the class whose mapping is used, and `actual` the one that the source has. */
export function mappingPair(
  context: PlanningContext,
  node: ObjectNode,
  mappedAs: Class,
  actual: Class,
): Pair {
  const { models } = context;
  const layers = layersOf(context, node, mappedAs);
  const rules = mergeRules(layers, models.look(node.type));
  const source = models.look(mappedAs);
  const destination = destinationModel(
    context,
    node,
    rules.construct ? 'construct' : rules.create && 'create',
  );
  const isDeclared = layers.length > 0;
  const isInstance = extendsClass(actual, mappedAs);
  const reverse =
    mappedAs === node.type
      ? undefined
      : reverseOf(context, { node, source, destination, isDeclared, isInstance });
  if (reverse !== undefined) {
    rules.options = { ...reverse.options, ...rules.options };
    rules.subtypes.unshift(...reverse.subtypes);
  }
  return {
    node,
    origin: isDeclared
      ? 'declared'
      : reverse?.isDeclared || reverse?.isReverse
        ? 'derived'
        : 'conventions',
    source,
    destination,
    subclass: subclassOf(context, actual, node.type),
    layers,
    rules,
    restrictions: NONE,
    reverse,
    looseKeys: mappedAs !== actual,
  };
}
