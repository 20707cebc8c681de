import {
  appliesTo,
  type FieldFacts,
  nullItemsByDepth,
  schemaOf,
} from '../../../core/door/declarations.js';
import { type Fields, isNil, isObject, remember } from '../../../core/door/helpers.js';
import {
  type FieldPlan,
  isVisible,
  JSON_NODE,
  objectNodesIn,
  type ValueNode,
} from '../../../core/door/plan-reader.js';
import { type Converter, isYes, type Settings } from '../../../core/door/route-runner.js';
import type { MappingContext } from '../../../core/index.js';
import {
  collectionOf,
  completenessInside,
  demandsValue,
  forbidsNull,
  headerNameOf,
  isCommaHeader,
  type RequestField,
} from '../../routes/request-fields.js';
import { holdsObject } from '../raw-data.js';
import {
  decodeText,
  isBlank,
  isEncoded,
  NOT_JSON,
  shapeByEvidence,
  shapeText,
} from '../text/field-text.js';
import { FieldWriter } from './field-writer.js';
import { runTransforms } from './input-transforms.js';
import { calling, Pass, type ValueReader } from './pass.js';
import { type Member, Spot } from './spot.js';
import { type ReadyTest, readyTestOf, takesBlank } from './type-rules.js';
import { type Form, type Position, type Readers, valueReader } from './value-readers.js';

/** What a field's functions are shown of the object that holds it. */
export interface Siblings {
  /** The declared fields under their own names, as they were sent. */
  sent(source: Fields, pass: Pass): Fields;
  /** The same, with the values that are converted by now. */
  converted(source: Fields, holder: Spot, pass: Pass): Fields;
}

/** Reads one field, where its value is not simply of the right type. */
export class FieldReader implements Member {
  readonly key: string;
  /** A schema has judged the value, and given it under the field's own name. */
  readonly isFromSchema: boolean;
  /** There is work to do even if the key is missing. */
  readonly mindsAbsence: boolean;
  /** For the values that need no work. */
  readonly isReady: ReadyTest | undefined;
  readonly #sentAs: FieldPlan['sentAs'];
  readonly #position: Position;
  readonly #settings: Settings;
  readonly #parse: ((value: unknown, context: MappingContext) => unknown) | undefined;
  readonly #transforms: FieldFacts['transformer']['transforms'];
  readonly #demandsValue: boolean;
  readonly #forbidsNull: boolean;
  readonly #byEngine: Converter;
  readonly #writer: FieldWriter;
  readonly #readers = [
    new WeakMap<ValueNode, ValueReader>(),
    new WeakMap<ValueNode, ValueReader>(),
  ];

  constructor(
    readonly field: RequestField,
    readonly rank: number,
    private readonly form: Form,
    readers: Readers,
    private readonly siblings: Siblings,
  ) {
    const { owner, plan, declared, facts } = field;
    const { runner, plans } = readers;
    const isHeader = form.part === 'headers';
    this.key = isHeader ? headerNameOf(declared) : plan.key;
    this.isFromSchema = facts.schema !== undefined && schemaOf(owner.destination) !== undefined;
    this.#sentAs = plan.sentAs ?? (isHeader && isCommaHeader(field) ? 'commas' : undefined);
    this.#settings = runner.settingsOf(undefined, owner, plan);
    this.#parse = plan.steps.find((step) => step.kind === 'parse')?.call;
    this.#transforms = facts.transformer.transforms.filter(({ options }) =>
      appliesTo('toClass', options),
    );
    this.#demandsValue = !this.isFromSchema && demandsValue(field, form.completeness);
    this.#forbidsNull = !this.isFromSchema && forbidsNull(field);
    this.#byEngine = runner.fieldConverterOf(owner, plan);
    const writer =
      plan.write === 'assign' && owner.construct === undefined ? undefined : runner.writerOf(plan);
    this.#writer = new FieldWriter(field, this.#parse, writer, this.#byEngine, () =>
      this.#readerOf(plan.value, true),
    );
    const completeness = completenessInside(field, form.completeness);
    this.#position = {
      readers,
      field,
      form: { isText: form.isText, completeness },
      nullItems: nullItemsByDepth(owner.destination, plan.name),
      collection: completeness === 'partial' ? collectionOf(plans.reader, field) : undefined,
    };
    this.mindsAbsence =
      this.#demandsValue ||
      (form.completeness === 'whole' &&
        (plan.absence.fallback !== undefined || this.#transformsMissing));
    const needsCare = form.isText && (plan.hasInitialValue || plan.value.kind === 'untyped');
    const isDirect =
      !needsCare && !(this.#sentAs ?? this.#parse ?? writer) && this.#transforms.length === 0;
    this.isReady = isDirect ? readyTestOf(plan.value, this.#settings) : undefined;
  }

  /** As in class-transformer, only `@Expose` has a transform run for a key that was not sent. */
  get #transformsMissing(): boolean {
    return (
      this.#transforms.length > 0 &&
      this.field.facts.transformer.exposes.length > 0 &&
      this.form.completeness === 'whole'
    );
  }

  /** For a field with `groups`, a version or `when`. Tells whether the request may write it. */
  readIfAllowed(value: unknown, source: Fields, holder: Spot, pass: Pass): boolean {
    const { plan } = this.field;
    let isAllowed = false;
    try {
      isAllowed =
        (plan.hidesOnlyOutput || isVisible(plan, pass.call)) &&
        plan.when.every((ask) =>
          isYes(ask(this.siblings.converted(source, holder, pass), pass.call.context)),
        );
    } catch (error) {
      pass.fail(error);
    }
    if (isAllowed) this.read(value, source, holder, pass);
    else holder.memberAt(this).isDropped = true;
    return isAllowed;
  }

  read(given: unknown, source: Fields, holder: Spot, pass: Pass): void {
    const spot = holder.memberAt(this);
    const value = this.isFromSchema
      ? this.#fromSchema(given, spot, pass)
      : this.#decoded(given, source, spot, pass);
    if (value instanceof Promise)
      pass.wait(value.then((ready) => this.#writer.write(ready, spot, pass)));
    else this.#writer.write(value, spot, pass);
  }

  #fromSchema(value: unknown, spot: Spot, pass: Pass): unknown {
    if (this.#parse === undefined || isNil(value))
      return pass.accept(this.#byEngine(value, pass.call), value, spot, 1);
    return (spot.text = value);
  }

  #decoded(given: unknown, source: Fields, spot: Spot, pass: Pass): unknown {
    const sentAs = this.#sentAs;
    let { isText } = this.form;
    let value = given;
    if (isEncoded(sentAs, given, isText)) {
      value = decodeText(sentAs, (spot.encoded = given), spot, pass.scope.deepest);
      if (value === undefined) return pass.mismatch(spot, given, `must be ${NOT_JSON}`);
      if (this.form.part === 'headers' && sentAs === 'commas')
        value = (value as string[]).map((item) => item.trim());
      isText = sentAs === 'commas';
    } else if (sentAs !== undefined && isBlank(given)) isText = true;
    // A PATCH holds no initial values, so there a blank clears the field.
    if (
      isText &&
      isBlank(value) &&
      this.field.plan.hasInitialValue &&
      this.form.completeness === 'whole' &&
      this.form.part !== 'param'
    )
      value = undefined;
    if (this.#transforms.length === 0 || (value === undefined && !this.#transformsMissing))
      return this.#converted(value, isText, source, spot, pass);
    pass.checkDepth(value, spot);
    return calling(
      () =>
        runTransforms(
          { field: this.field, transforms: this.#transforms, settings: this.#settings },
          value,
          isText,
          this.siblings.sent(source, pass),
          pass,
        ),
      value,
      spot,
      pass,
      (made) => {
        if (holdsObject(made) && !holdsObject(value)) pass.scope.madeObjects.add(this.field);
        return this.#converted(made, isText, source, spot, pass);
      },
    );
  }

  #converted(given: unknown, isText: boolean, source: Fields, spot: Spot, pass: Pass): unknown {
    const { field } = this;
    let value = given;
    if (typeof value === 'string') {
      const { trimStrings, mapEmptyString } = this.#settingsIn(pass);
      if (trimStrings) value = value.trim();
      if (value === '' && !mapEmptyString) value = undefined;
    }
    if (isNil(value)) return this.#absent(value, spot, pass);
    const node = this.#nodeFor(source, spot, pass);
    const isRaw =
      this.#parse !== undefined && (!isObject(value) || objectNodesIn(node).length === 0);
    spot.text = value =
      isText && !isRaw && node.kind !== 'untyped' ? shapeText(node, value, spot) : value;
    if (isText && (isRaw || node.kind === 'untyped'))
      value = shapeByEvidence(pass.scope, field, value, spot);
    else if (isText && isBlank(value) && !takesBlank(node)) value = null;
    if (value === null) {
      if (this.form.part === 'param')
        return pass.mismatch(spot, given, 'must be a value, not a blank');
      return this.#absent(this.#forbidsNull ? undefined : null, spot, pass);
    }
    if (isRaw) pass.checkDepth(value, spot);
    return isRaw ? value : this.#readerOf(node, isText)(value, spot, pass);
  }

  #settingsIn({ isUsual, call }: Pass): Settings {
    return isUsual
      ? this.#settings
      : this.#position.readers.runner.settingsOf(call, this.field.owner, this.field.plan);
  }

  /** A `@Type` function picks by the values that the handler will get, and by any key that is no field. */
  #nodeFor(source: Fields, spot: Spot, pass: Pass): ValueNode {
    const { value } = this.field.plan;
    if (value.kind !== 'chosen') return value;
    const holder = { ...source };
    for (const { name } of this.field.owner.fields) delete holder[name];
    try {
      return value.choose(
        Object.assign(holder, this.siblings.converted(source, spot.outer as Spot, pass)),
      );
    } catch (error) {
      pass.refuseFor(spot, undefined, error);
      return JSON_NODE;
    }
  }

  #readerOf(node: ValueNode, isText: boolean): ValueReader {
    const position = this.#position;
    return remember(this.#readers[Number(isText)], node, () =>
      valueReader(node, { ...position, form: { ...position.form, isText } }),
    );
  }

  #absent(value: null | undefined, spot: Spot, pass: Pass): unknown {
    spot.text = undefined;
    if (value === null ? this.#forbidsNull : this.#demandsValue) {
      const refused = [this.#forbidsNull && 'null', this.#demandsValue && 'undefined'].filter(
        Boolean,
      );
      return pass.mismatch(spot, value, `should not be ${refused.join(' or ')}`, 'required');
    }
    return pass.accept(this.#byEngine(value, pass.call), value, spot, 1);
  }
}
