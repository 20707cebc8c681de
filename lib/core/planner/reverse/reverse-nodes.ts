import { asBuiltIn, isModelClass, itemOf, scalarTypeOf } from '../../declarations/target-kinds.js';
import { Either } from '../../declarations/targets.js';
import {
  ChosenType,
  Discriminated,
  OneOrMany,
  wasChosen,
} from '../../interop/class-transformer/transformer-types.js';
import { lineageOf } from '../../interop/mapped-types/derivation.js';
import { isResponse, type ObjectNode, UNTYPED, type ValueNode } from '../../plan/plan.js';
import { type Class, extendsClass } from '../../values/class.js';
import { NONE } from '../../values/kinds.js';
import { nearestDeclared } from '../mapping/select-mappings.js';
import type { PlanningContext } from '../planning-context.js';
import { alreadyMapped } from '../target/already-mapped.js';
import { classNode, nodeFor, type NodeRequest } from '../target/build-node.js';

/** What is known about the entity's field that a DTO's field goes back to. */
export interface EntitySide {
  /** Its target, where it has one. */
  readonly target: unknown;
  readonly reflected: unknown;
}

/** With no class known for it, the entity gets a plain object that holds the DTO's fields. */
function reverseObject(
  context: PlanningContext,
  dto: Class,
  target: unknown,
  request: NodeRequest,
): ObjectNode {
  const declared = nearestDeclared(context, dto, request.mapId).flatMap(
    ({ source }) => source ?? [],
  );
  const nearest = [dto, ...lineageOf(dto).filter((link) => !extendsClass(dto, link))]
    .map((type) => context.registry.mappingsFrom(type))
    .find((mappings, index) => mappings.length > 0 || (index === 0 && declared.length > 0));
  const written = nearest?.map(({ destination }) => destination) ?? [];
  const partners = [...new Set([...declared, ...written])];
  const type = isModelClass(target) ? target : partners.length === 1 ? partners[0] : Object;
  const intent = isResponse(request.intent) ? request.intent : 'back';
  return classNode(context, type, { ...request, from: dto, intent });
}

function reverseEnum(forward: ValueNode, entity: ValueNode): ValueNode {
  if (forward.kind !== 'enum') return entity;
  const asDeclared = (value: unknown): unknown => {
    if (entity.kind === 'scalar' && entity.type === 'number') return Number(value);
    return entity.kind === 'scalar' && entity.type === 'string' ? String(value) : value;
  };
  if (forward.pairs.length === 0)
    return { ...forward, pairs: forward.members.map(([, value]) => [value, asDeclared(value)]) };
  const unpaired = forward.pairsOnly
    ? []
    : forward.members.map(([, value]) => [value, value] as const);
  const pairs = [
    ...forward.pairs.map(([source, member]) => [member, asDeclared(source)] as const),
    ...unpaired,
  ];
  return { kind: 'enum', members: [], pairs, pairsOnly: true, fallback: undefined };
}

function containerKind(
  dtoTarget: unknown,
  { target, reflected }: EntitySide,
): 'list' | 'set' | 'map' | 'record' {
  const declared = Array.isArray(target) ? 'list' : asBuiltIn(target)?.kind;
  if (declared === 'list' || declared === 'set' || declared === 'map' || declared === 'record')
    return declared;
  const kind = asBuiltIn(dtoTarget)?.kind;
  if (kind === 'map' || kind === 'record') return reflected === Map ? 'map' : 'record';
  return reflected === Set ? 'set' : 'list';
}

/** The node that takes a DTO's field back. The DTO's target tells what the entity's leaves unsaid. */
export function reverseNode(
  context: PlanningContext,
  dtoTarget: unknown,
  entity: EntitySide,
  request: NodeRequest,
): ValueNode {
  const { target } = entity;
  const own = (): ValueNode => (target === undefined ? UNTYPED : nodeFor(context, target, request));
  const builtIn = asBuiltIn(dtoTarget);
  if (isModelClass(dtoTarget)) {
    return target === undefined || isModelClass(target)
      ? reverseObject(context, dtoTarget, target, request)
      : own();
  }
  if (
    dtoTarget instanceof Either &&
    (target === undefined || isModelClass(itemOf(target) ?? target))
  ) {
    const sideOf = (member: unknown): EntitySide => ({
      target: isModelClass(member) || Array.isArray(member) ? target : undefined,
      reflected: undefined,
    });
    return {
      kind: 'either',
      members: dtoTarget.members.map((member) =>
        reverseNode(context, member, sideOf(member), request),
      ),
    };
  }
  if (dtoTarget instanceof OneOrMany) {
    const item = reverseNode(
      context,
      dtoTarget.item,
      { target: itemOf(target) ?? target, reflected: undefined },
      request,
    );
    return { kind: 'list', item, orSingle: true };
  }
  if (itemOf(dtoTarget) !== undefined && (target === undefined || itemOf(target) !== undefined)) {
    const item = reverseNode(
      context,
      itemOf(dtoTarget),
      { target: itemOf(target), reflected: undefined },
      request,
    );
    const kind = containerKind(dtoTarget, entity);
    return kind === 'list' || kind === 'set' ? { kind, item } : { kind, item, rules: undefined };
  }
  if (builtIn?.kind === 'enum' && asBuiltIn(target)?.kind !== 'enum')
    return reverseEnum(nodeFor(context, builtIn, request), own());
  // Data that only stands for the DTO, through `from`, has not been held to the DTO's types yet.
  if (target === undefined && (builtIn?.kind === 'json' || scalarTypeOf(dtoTarget) !== undefined)) {
    return alreadyMapped(context, nodeFor(context, dtoTarget, request), false);
  }
  if (dtoTarget instanceof ChosenType && target === undefined) {
    const byClass = (type: Class): ObjectNode | undefined =>
      wasChosen(type) ? reverseObject(context, type, undefined, request) : undefined;
    return { kind: 'untyped', byClass, converters: NONE };
  }
  const isUnion = builtIn?.kind === 'union' || dtoTarget instanceof Discriminated;
  const forward = isUnion ? nodeFor(context, dtoTarget, request) : undefined;
  if (forward?.kind !== 'union') return own();

  const declared = asBuiltIn(target);
  const back = (option: ObjectNode, tag?: string): ObjectNode => {
    const type =
      declared?.kind === 'union'
        ? tag === undefined
          ? declared.fallback
          : declared.classes[tag]
        : undefined;
    const found = reverseObject(context, option.type, type, request);
    return found.type === Object && isModelClass(target)
      ? reverseObject(context, option.type, target, request)
      : found;
  };
  const options = forward.options.map(([tag, option]) => [tag, back(option, tag)] as const);
  return { ...forward, options, fallback: forward.fallback && back(forward.fallback) };
}
