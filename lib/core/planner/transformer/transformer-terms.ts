import { type FieldOptions, NO_OPTIONS } from '../../declarations/field-options.js';
import { type ClassField, reflectedTypeOf } from '../../fields/class-field.js';
import { isDecoratedByUser } from '../../fields/generic-of.js';
import {
  appliesTo,
  decoratorsOf,
  type Direction,
  type FieldDecorators,
  isTwoWay,
} from '../../interop/class-transformer/decorators.js';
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
import type { NodeRequest } from '../target/build-node.js';
import { targetOf } from '../target/find-target.js';
import { classOfFilled, governedTarget, governedValue } from './governed-value.js';
import { isFilled, isSent, mayHoldData, wasOnlyFilled } from './taking-part.js';
import { copyingTransforms, fillingTransforms, type TransformParts } from './transform-steps.js';

const UNDECORATED: FieldDecorators = {
  exposes: NONE,
  excludes: NONE,
  transforms: NONE,
  type: undefined,
};

/** What class-transformer's decorators, and the option `classTransformer`, mean for one field of one plan. */
export class TransformerTerms {
  readonly decorators: FieldDecorators;
  /** What the option says of this field. Undefined where the mapper's own rules hold. */
  readonly replaces: TransformerMode['replaces'];
  /** The mode for the objects inside the field. */
  readonly modeInside: TransformerMode | undefined;
  readonly #followsAllowList: boolean;
  readonly #direction: Direction;

  constructor(
    private readonly planning: PlanningContext,
    readonly pair: Pair,
    readonly field: ClassField,
    hasRule: boolean,
  ) {
    const { node, destination, subclass, origin } = pair;
    const model = subclass ?? destination;
    const mode = node.transformer;
    const isGovernedClass = mode !== undefined && (mode.isInside || model.usesTransformer);
    const isOurs = isDecoratedByUser(planning.models, destination.type, field) || hasRule;
    this.#followsAllowList = isGovernedClass && !isOurs;
    this.#direction = isResponse(node.intent) ? 'toPlain' : 'toClass';
    this.decorators = model.usesTransformer ? decoratorsOf(model.type, field.name) : UNDECORATED;
    this.replaces = isGovernedClass && !isOurs && origin !== 'request' ? mode.replaces : undefined;
    this.modeInside = isGovernedClass
      ? { ...mode, isInside: true, takesAnyShape: this.isGoverned || undefined }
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
    const expose = this.#limitingExpose();
    // The field's own options hold its two-way groups already, unless one of our decorators replaced them.
    const isCovered =
      this.replaces === undefined && isTwoWay(expose) && this.pair.subclass === undefined;
    return expose?.groups === undefined || isCovered ? NONE : [{ groups: expose.groups }];
  }

  get versions(): readonly VersionRange[] {
    const { since, until } = this.#limitingExpose() ?? {};
    return since || until ? [{ since, until }] : NONE;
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
    if (!this.isGoverned) return undefined;
    const { name } = this.field;
    if (this.replaces === 'plainToInstance' && !isFilled(this))
      return { kind: 'none', reason: 'excluded' };
    const renamed =
      this.replaces === 'plainToInstance' ? this.decorators.exposes[0]?.name : undefined;
    const names = renamed && !this.isExposed('toClass') ? [renamed, name] : [renamed ?? name];
    return { kind: 'paths', candidates: names.map((key) => ({ path: [key], via: 'exact name' })) };
  }

  target(options: FieldOptions): unknown {
    const { planning, field } = this;
    const declared = targetOf(planning, field, options);
    return this.isGoverned && options.type === undefined
      ? governedTarget(planning, this.decorators.type, declared, reflectedTypeOf(field))
      : declared;
  }

  value(target: unknown, request: NodeRequest): ValueNode {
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

  /** The `@Expose` whose groups and versions hold here. With `replaces`, its direction does not matter. */
  #limitingExpose(): FieldDecorators['exposes'][number] | undefined {
    const [expose] = this.decorators.exposes;
    if (this.replaces === undefined) return appliesTo(this.#direction, expose) ? expose : undefined;
    if (this.replaces === 'serializer') return this.isGoverned ? expose : undefined;
    // The instance was filled under the same groups, and its initial values are part of its JSON.
    const showsInitial =
      this.field.hasInitialValue && this.pair.isSameCall && wasOnlyFilled(this.pair);
    return showsInitial && appliesTo('toClass', expose) ? undefined : expose;
  }
}
