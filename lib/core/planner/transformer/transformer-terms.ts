import { type FieldOptions, NO_OPTIONS } from '../../declarations/field-options.js';
import { isModelClass, itemOf } from '../../declarations/target-kinds.js';
import { Either } from '../../declarations/targets.js';
import { type ClaimedTarget, isOfScalars } from '../../fields/claimed-target.js';
import { type ClassField, reflectedTypeOf } from '../../fields/class-field.js';
import { isDecoratedByUser } from '../../fields/generic-of.js';
import {
  appliesTo,
  type Direction,
  type FieldDecorators,
  isTwoWay,
} from '../../interop/class-transformer/decorators.js';
import type { DecoratorOptions } from '../../interop/class-transformer/store.js';
import { OneOrMany } from '../../interop/class-transformer/transformer-types.js';
import { isFromSeveral } from '../../interop/mapped-types/derivation.js';
import { contentKey } from '../../objects/content-key.js';
import {
  type FieldPlan,
  isResponse,
  type Read,
  type Step,
  type TransformerMode,
  type ValueNode,
  type VersionRange,
} from '../../plan/plan.js';
import { instantiate } from '../../values/class.js';
import { NONE } from '../../values/kinds.js';
import type { Pair } from '../mapping/pair.js';
import type { PlanningContext } from '../planning-context.js';
import { classNode, dtoByClass, nodeFor, type NodeRequest } from '../target/build-node.js';
import { findTarget } from '../target/find-target.js';
import {
  classOfFilled,
  governedTarget,
  governedValue,
  withoutConversion,
} from './governed-value.js';
import { isFilled, isSent, mayHoldData, wasOnlyFilled } from './taking-part.js';
import { copyingTransforms, fillingTransforms, type TransformParts } from './transform-steps.js';

function isUnrestrictedEntity(planning: PlanningContext, target: unknown): boolean {
  if (target instanceof OneOrMany) return isUnrestrictedEntity(planning, target.item);
  if (target instanceof Either)
    return target.members.some((member) => isUnrestrictedEntity(planning, member));
  if (!isModelClass(target))
    return itemOf(target) !== undefined && isUnrestrictedEntity(planning, itemOf(target));
  return planning.models.look(target).isUnrestrictedEntity && !planning.isDto(target);
}

/** What class-transformer's decorators, and the option `classTransformer`, mean for one field of one plan. */
export class TransformerTerms {
  readonly decorators: FieldDecorators;
  /** What the option says of this field. Undefined where the mapper's own rules hold. */
  readonly replaces: TransformerMode['replaces'];
  /** The mode for the objects inside the field. */
  readonly modeInside: TransformerMode | undefined;
  readonly isExplicit: boolean;
  /** The route's target was inferred, and nothing asks for this field to be renamed or converted. */
  readonly #isLiteral: boolean;
  readonly #followsAllowList: boolean;
  readonly #direction: Direction;

  constructor(
    private readonly planning: PlanningContext,
    readonly pair: Pair,
    readonly field: ClassField,
    ruled: readonly FieldOptions[],
  ) {
    const { node, destination, subclass, origin } = pair;
    const model = subclass ?? destination;
    const mode = node.transformer;
    const isGovernedClass = mode !== undefined && (mode.isInside || model.usesTransformer);
    const isOurs = isDecoratedByUser(planning.models, destination.type, field) || ruled.length > 0;
    this.isExplicit =
      field.options.type !== undefined || ruled.some(({ type }) => type !== undefined);
    this.#isLiteral = mode?.isInferred === true && !isOurs && pair.layers.length === 0;
    this.#followsAllowList = isGovernedClass && !isOurs;
    this.#direction = isResponse(node.intent) ? 'toPlain' : 'toClass';
    this.decorators = (subclass?.field(field.name) ?? field).facts.transformer;
    this.replaces = isGovernedClass && !isOurs && origin !== 'request' ? mode.replaces : undefined;
    this.modeInside = isGovernedClass
      ? { ...mode, isInside: true, takesAnyShape: this.isGoverned || this.#isLiteral || undefined }
      : mode?.isInferred
        ? { ...mode, takesAnyShape: this.#isLiteral || undefined }
        : mode;
  }

  /** Whether the value is read and converted as class-transformer would. The serializer has no say in persistence. */
  get isGoverned(): boolean {
    const { intent } = this.pair.node;
    if (this.replaces === 'serializer') return isResponse(intent);
    return this.replaces !== undefined && (isResponse(intent) || intent === 'map');
  }

  /** The decorators' options. Of a field that the option governs, only a target from `genericOf` is left. */
  get options(): FieldOptions {
    const { options } = this.field;
    if (this.replaces === undefined) return options;
    return options.type === undefined ? NO_OPTIONS : { type: options.type };
  }

  get aliases(): readonly string[] {
    return this.replaces === 'serializer' || this.isGoverned ? NONE : this.field.aliases;
  }

  /** The key in plain output, where `@Expose` names one. */
  get key(): string | undefined {
    const [expose] = this.decorators.exposes;
    if (this.#direction === 'toClass' || expose?.name === '__proto__') return undefined;
    return this.replaces === 'serializer' || !appliesTo('toClass', expose)
      ? expose?.name
      : undefined;
  }

  get restrictions(): readonly FieldOptions[] {
    const exposes = this.#limitingExposes();
    // The field's own options hold its two-way groups already, unless one of our decorators replaced them.
    const isCovered = (expose: DecoratorOptions): boolean =>
      this.replaces === undefined &&
      isTwoWay(expose) &&
      this.pair.subclass === undefined &&
      this.decorators.limits.length === 1 &&
      !isFromSeveral(this.pair.destination.type, this.field.name);
    return exposes.length === 0
      ? NONE
      : exposes
          .filter((expose) => expose.groups && !isCovered(expose))
          .map(({ groups }) => ({ groups }));
  }

  get versions(): readonly VersionRange[] {
    const limited = this.#limitingExposes().filter(({ since, until }) => since || until);
    return limited.length === 0 ? NONE : limited.map(({ since, until }) => ({ since, until }));
  }

  get hidesOnlyOutput(): boolean {
    return this.replaces === 'serializer';
  }

  get isSent(): boolean {
    return isSent(this, this.#followsAllowList);
  }

  isExposed(direction: Direction): boolean {
    return this.decorators.exposes.some((options) => appliesTo(direction, options));
  }

  /** Where a governed field is read: by one exact name, or not at all. */
  read(): Read | undefined {
    const { name, aliases } = this.field;
    if (!this.isGoverned) {
      const isByName = this.#isLiteral && (aliases.length === 0 || this.replaces === 'serializer');
      return isByName
        ? { kind: 'paths', candidates: [{ path: [name], via: 'exact name' }] }
        : undefined;
    }
    if (this.replaces === 'plainToInstance' && !isFilled(this))
      return { kind: 'none', reason: 'excluded' };
    const renamed =
      this.replaces === 'plainToInstance' ? this.decorators.exposes[0]?.name : undefined;
    const names = renamed && !this.isExposed('toClass') ? [renamed, name] : [renamed ?? name];
    return { kind: 'paths', candidates: names.map((key) => ({ path: [key], via: 'exact name' })) };
  }

  target(options: FieldOptions): unknown {
    const { planning, field } = this;
    const { target } = this.claimed(options);
    if (options.type !== undefined) return target;
    // An entity that nothing restricts would declare its secrets too.
    const mode = this.pair.node.transformer;
    const isAllowList = mode?.excludeExtraneousValues === true || mode?.strategy === 'excludeAll';
    if (this.#isLiteral && !isAllowList && isUnrestrictedEntity(planning, target)) return undefined;
    return this.isGoverned
      ? governedTarget(planning, this.decorators.type, target, reflectedTypeOf(field))
      : target;
  }

  claimed(options: FieldOptions): ClaimedTarget {
    return findTarget(this.planning, this.field, options, { isAdopted: this.#isAdopted });
  }

  /** Under the option `classTransformer`, or below an inferred target. */
  get #isAdopted(): boolean {
    const { transformer, intent } = this.pair.node;
    return transformer !== undefined && (isResponse(intent) || intent === 'map');
  }

  /** The field's reflected class, if it has fields to filter plain data by. */
  reflectedShape(): ValueNode | undefined {
    const { planning, field, pair } = this;
    const type = reflectedTypeOf(field);
    if (!isModelClass(type) || !planning.models.look(type).hasFields) return undefined;
    return classNode(planning, type, {
      intent: pair.node.intent,
      transformer: this.modeInside,
      report: () => undefined,
    });
  }

  /** Undefined where the mapper's own rules make the node. */
  value(target: unknown, request: NodeRequest, options: FieldOptions): ValueNode | undefined {
    if (this.isGoverned || this.#isLiteral) return this.#governedValue(target, request);
    if (!this.#isAdopted) return undefined;
    const byClass = dtoByClass(this.planning, request);
    if (target === undefined) return { kind: 'untyped', byClass, converters: NONE };
    const onlyDescribes =
      isOfScalars(target) &&
      target !== reflectedTypeOf(this.field) &&
      this.claimed(options).source === 'swagger';
    return onlyDescribes
      ? withoutConversion(nodeFor(this.planning, target, request), byClass)
      : undefined;
  }

  #governedValue(target: unknown, request: NodeRequest): ValueNode {
    const converts =
      (this.decorators.type ?? this.field.options.type) !== undefined ||
      (this.replaces === 'plainToInstance' &&
        request.transformer?.enableImplicitConversion === true);
    const { planning, replaces, pair } = this;
    const chosenBefore =
      replaces === 'plainToInstance' && pair.origin === 'copy'
        ? (value: unknown) => classOfFilled(planning, request.transformer, value)
        : undefined;
    return governedValue(planning, target, { ...request, chosenBefore }, converts);
  }

  whenFilled(value: ValueNode, steps: readonly Step[], read: Read): TransformParts {
    return fillingTransforms(this, value, steps, read);
  }

  whenCopied(value: ValueNode, built: FieldPlan | undefined): TransformParts {
    const parts = copyingTransforms(this, value, built);
    const { replaces, field, pair } = this;
    const isUnfilled =
      replaces === 'plainToInstance' && field.hasInitialValue && !mayHoldData(this);
    if (!isUnfilled || !pair.isOutput || wasOnlyFilled(this.pair)) return parts;
    // `plainToInstance` leaves the initial value here. Any other got past the allow-list, and may be a secret.
    const initial = contentKey(instantiate(pair.destination.type)[field.name]);
    const call = (held: unknown): unknown => (contentKey(held) === initial ? held : undefined);
    return {
      ...parts,
      steps: [{ kind: 'convert', call, name: undefined }, ...(parts.steps ?? NONE)],
    };
  }

  /** Each `@Expose` whose groups and versions hold here. With `replaces`, its direction does not matter. */
  #limitingExposes(): readonly DecoratorOptions[] {
    const { limits } = this.decorators;
    if (limits.length === 0) return limits;
    if (this.replaces === undefined)
      return limits.filter((expose) => appliesTo(this.#direction, expose));
    if (this.replaces === 'serializer') return this.isGoverned ? limits : NONE;
    // The instance was filled under the same groups, and its initial values are part of its JSON.
    const showsInitial =
      this.field.hasInitialValue && this.pair.isSameCall && wasOnlyFilled(this.pair);
    return showsInitial ? limits.filter((expose) => !appliesTo('toClass', expose)) : limits;
  }
}
