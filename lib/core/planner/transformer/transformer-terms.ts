import {
  type ClassField,
  foreignSays,
  isMethod,
  reflectedTypeOf,
} from '../../fields/class-field.js';
import { isExcluded } from '../../fields/class-model.js';
import { type FieldOptions, NO_OPTIONS } from '../../fields/field-options.js';
import {
  appliesTo,
  decoratorsOf,
  type Direction,
  type FieldDecorators,
  isTwoWay,
  takesUnexposed,
} from '../../fields/foreign/class-transformer.js';
import { isDecoratedByUser } from '../../fields/generic-of.js';
import {
  type FieldPlan,
  isResponse,
  type Read,
  type Step,
  type TransformerMode,
  type ValueNode,
  type VersionRange,
} from '../../plan/plan.js';
import { contentKey } from '../../objects/content-key.js';
import { instantiate } from '../../values/class.js';
import { NONE } from '../../values/kinds.js';
import type { Pair } from '../mapping/pair.js';
import type { PlanningContext } from '../planning-context.js';
import type { NodeRequest } from '../target/build-node.js';
import { targetOf } from '../target/find-target.js';
import { governedTarget, governedValue } from './governed-value.js';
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
  readonly #isGovernedClass: boolean;
  readonly #isOurs: boolean;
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
    this.#isGovernedClass = isGovernedClass;
    this.#isOurs = isDecoratedByUser(planning.models, destination.type, field) || hasRule;
    this.#direction = isResponse(node.intent) ? 'toPlain' : 'toClass';
    this.decorators = model.usesTransformer ? decoratorsOf(model.type, field.name) : UNDECORATED;
    this.replaces =
      isGovernedClass && !this.#isOurs && origin !== 'request' ? mode.replaces : undefined;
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
    const { pair, field } = this;
    const { transformer: mode } = pair.node;
    if (mode === undefined && !(pair.subclass ?? pair.destination).usesTransformer) return true;
    if (this.#isExcluded('toPlain')) return false;
    if (this.replaces === 'serializer') return this.#takesPart('toPlain', field.name);
    if (this.replaces === 'plainToInstance') {
      const isComputed = field.accessor !== undefined || isMethod(field);
      if (isComputed)
        return this.decorators.exposes.some((expose) => !appliesTo('toClass', expose));
      // A field that is not filled still shows its initial value, as it does in that instance's JSON.
      const keepsInitial =
        field.hasInitialValue &&
        (pair.origin !== 'copy' || pair.isOutput === true || this.#wasOnlyFilled());
      return keepsInitial || this.#mayHoldData();
    }
    if (this.#hasPrefix(field.name)) return false;
    if (isExcluded(pair.subclass ?? pair.destination, field) && !this.isExposed('toPlain'))
      return false;
    if (!this.#isGovernedClass || this.#isOurs || this.isExposed('toPlain')) return true;
    const strategy = pair.destination.strategy ?? mode?.strategy;
    return (
      !mode?.excludeExtraneousValues &&
      (mode?.strategy !== 'excludeAll' || strategy !== 'excludeAll')
    );
  }

  isExposed(direction: Direction): boolean {
    return this.decorators.exposes.some((options) => appliesTo(direction, options));
  }

  /** Where a governed field is read: by one exact name, or not at all. */
  read(): Read | undefined {
    if (!this.isGoverned) return undefined;
    const { name } = this.field;
    if (this.replaces === 'plainToInstance' && !this.#isFilled())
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
    return governedValue(this.planning, target, request, converts);
  }

  whenFilled(value: ValueNode, steps: readonly Step[], read: Read): TransformParts {
    return fillingTransforms(this, value, steps, read);
  }

  whenCopied(value: ValueNode, built: FieldPlan | undefined): TransformParts {
    const parts = copyingTransforms(this, value, built);
    const { replaces, field, pair } = this;
    const isUnfilled =
      replaces === 'plainToInstance' && field.hasInitialValue && !this.#mayHoldData();
    if (!isUnfilled || !pair.isOutput || this.#wasOnlyFilled()) return parts;
    // `plainToInstance` leaves the initial value here. Any other got past the allow-list, and may be a secret.
    const initial = contentKey(instantiate(pair.destination.type)[field.name]);
    const call = (held: unknown): unknown => (contentKey(held) === initial ? held : undefined);
    return {
      ...parts,
      steps: [{ kind: 'convert', call, name: undefined }, ...(parts.steps ?? NONE)],
    };
  }

  #mayHoldData(): boolean {
    return (
      this.isExposed('toPlain') ||
      this.#isFilled() ||
      (this.pair.origin === 'copy' && this.#takesPart('toPlain', this.field.name))
    );
  }

  /** The `@Expose` whose groups and versions hold here. With `replaces`, its direction does not matter. */
  #limitingExpose(): FieldDecorators['exposes'][number] | undefined {
    const [expose] = this.decorators.exposes;
    if (this.replaces === undefined) return appliesTo(this.#direction, expose) ? expose : undefined;
    if (this.replaces === 'serializer') return this.isGoverned ? expose : undefined;
    // The instance was filled under the same groups, and its initial values are part of its JSON.
    const showsInitial =
      this.field.hasInitialValue && this.pair.isSameCall && this.#wasOnlyFilled();
    return showsInitial && appliesTo('toClass', expose) ? undefined : expose;
  }

  #wasOnlyFilled(): boolean {
    const { builder } = this.pair;
    return (
      builder !== undefined &&
      builder.origin !== 'copy' &&
      builder.after.length === 0 &&
      !builder.construct
    );
  }

  #isFilled(): boolean {
    const renamed = this.isExposed('toClass') ? this.decorators.exposes[0].name : undefined;
    return this.#takesPart('toClass', renamed ?? this.field.name);
  }

  #isExcluded(direction: Direction): boolean {
    const { excludes } = this.decorators;
    return (
      excludes.some((options) => appliesTo(direction, options)) ||
      (direction === 'toPlain' && foreignSays(this.field, 'excluded'))
    );
  }

  #hasPrefix(key: string): boolean {
    return (
      this.pair.node.transformer?.excludePrefixes?.some((prefix) => key.startsWith(prefix)) ?? false
    );
  }

  /** class-transformer's own choice of keys. It does not inherit a class's `@Exclude()`. */
  #takesPart(direction: Direction, key: string): boolean {
    const { node, destination, subclass } = this.pair;
    if (this.#isExcluded(direction) || this.#hasPrefix(key)) return false;
    if (this.isExposed(direction)) return true;
    const isData =
      direction === 'toClass' || (this.field.accessor === undefined && !isMethod(this.field));
    return isData && takesUnexposed((subclass ?? destination).type, key, node.transformer);
  }
}
