import { restoreCopies, schemaOf } from '../../../core/door/declarations.js';
import { type Fields, isObject, NONE, readKey, writeKey } from '../../../core/door/helpers.js';
import { isConditional, isInGroups, type ObjectPlan } from '../../../core/door/plan-reader.js';
import {
  type Code,
  commaSeparated,
  constraintsOf,
  createBlank,
  isGetterOnly,
  js,
  literal,
  Unit,
} from '../../../core/door/route-runner.js';
import { PlanGraph } from '../../routes/plan-graph.js';
import { excusesAbsence, isRequiredInRequest, isWritable } from '../../routes/request-fields.js';
import { DeclaredOnly, Renamer } from '../own-names.js';
import { TextReader } from '../pipes/text-reader.js';
import { LONGEST_PATH_SHOWN } from '../refusal.js';
import { SchemaInput } from '../schemas/schema-input.js';
import { runSchema } from '../schemas/schema-validation.js';
import { compileValidators, type Validated } from './compile-validators.js';
import { FieldReader, type Siblings } from './field-reader.js';
import { Pass, type Validate, type ValueReader } from './pass.js';
import { Spot } from './spot.js';
import type { Form, Readers } from './value-readers.js';

/** Builds one class from a client's data. The usual values are checked in generated code, and the rest by each field's reader. */
export class ObjectReader implements Siblings {
  readonly read: ValueReader;
  readonly #fields: readonly FieldReader[];
  /** The keys that `forbidNonWhitelisted` accepts, if it applies. */
  readonly #keys: ReadonlySet<string> | undefined;
  readonly #fill: ValueReader;

  constructor(
    private readonly plan: ObjectPlan,
    private readonly form: Form,
    private readonly readers: Readers,
  ) {
    const { plans, options } = readers;
    restoreCopies(plan.destination);
    const constraints = constraintsOf(plan.destination, { groups: options.groups });
    const declared = plans.fieldsOf(plan);
    const order = [...new Set([...constraints.keys(), ...plan.fields.map(({ name }) => name)])];
    this.#fields = declared
      .filter((field) => isWritable(field.plan))
      .map((field) => new FieldReader(field, order.indexOf(field.plan.name), form, readers, this));
    const forbidsOthers =
      options.forbidNonWhitelisted && form.part !== 'headers' && form.part !== 'param';
    this.#keys = forbidsOthers
      ? new Set(declared.flatMap((field) => (field.declared.ignored ? [] : field.plan.key)))
      : undefined;
    const validated = [...constraints].flatMap(([name, all], rank): Validated | [] => {
      const reader = this.#fields.find(({ field }) => field.plan.name === name);
      const closed = reader ? undefined : declared.find((field) => field.plan.name === name);
      // What a client cannot write is not held against it. A getter's validators are about the other fields.
      if (closed && !isGetterOnly(closed.declared)) return [];
      const isExcused = reader
        ? excusesAbsence(reader.field, form.completeness)
        : form.completeness === 'partial';
      return {
        name,
        all,
        rank,
        isExcused,
        key: reader?.key ?? closed?.plan.key ?? name,
        field: reader?.field,
      };
    });
    const validate =
      validated.length === 0
        ? undefined
        : compileValidators(plan.destination, validated, options.stopAtFirstError === true);
    const fill = (this.#fill = this.#compile(validate));
    const hasSchema = schemaOf(plan.destination) !== undefined;
    this.read = (given, spot, pass) => {
      const source = pass.call.isPolluted
        ? Object.assign(Object.create(null) as Fields, given)
        : (given as Fields);
      if (this.#keys !== undefined) this.#refuseOtherKeys(this.#keys, source, spot, pass);
      if (!hasSchema) return fill(source, spot, pass);
      return this.#readBySchema(source, spot, pass).catch((error: unknown) => pass.fail(error));
    };
  }

  sent(source: Fields, { call }: Pass): Fields {
    const fields: Fields = {};
    for (const { field, key } of this.#fields)
      if (Object.hasOwn(source, key) && isInGroups(field.plan, call.groups))
        writeKey(fields, field.plan.name, source[key]);
    return fields;
  }

  converted(source: Fields, holder: Spot, pass: Pass): Fields {
    const { plans } = this.readers;
    const fields = this.sent(source, pass);
    for (const reader of this.#fields) {
      const { name, value: node } = reader.field.plan;
      if (!Object.hasOwn(fields, name)) continue;
      let value = fields[name];
      if (!isReadLate(reader)) value = readKey(holder.object, name) ?? value;
      else if (isObject(value)) {
        pass.checkDepth(value, holder);
        value = new DeclaredOnly(plans, pass.call.groups).value(
          node,
          new Renamer(plans).value(node, value),
        );
      } else if (node.kind === 'scalar' && this.form.isText)
        value = pass.scope.convertIfPossible(value, node.target, reader.field);
      writeKey(fields, name, value);
    }
    return fields;
  }

  #refuseOtherKeys(known: ReadonlySet<string>, source: Fields, spot: Spot, pass: Pass): void {
    for (const key of Object.keys(source)) {
      if (
        known.has(key) ||
        key === spot.tagKey ||
        (spot.key === undefined && pass.otherKeys().has(key))
      )
        continue;
      if (
        !pass.report(
          new Spot(spot, key, undefined, -1),
          'whitelistValidation',
          `property ${key.slice(0, LONGEST_PATH_SHOWN)} should not exist`,
        )
      )
        return;
    }
  }

  /** The schema judges its own fields. Those that a subclass adds are read like any others. */
  async #readBySchema(source: Fields, spot: Spot, pass: Pass): Promise<unknown> {
    const { plan, form } = this;
    const { scope, mapping } = pass;
    const { plans } = scope;
    pass.checkDepth(source, spot);
    const sent: Fields = form.part === 'headers' ? {} : { ...source };
    const added: Fields = {};
    if (spot.tagKey !== undefined) delete sent[spot.tagKey];
    for (const { key, isFromSchema, field } of this.#fields) {
      delete sent[key];
      if (Object.hasOwn(source, key))
        writeKey(isFromSchema ? sent : added, isFromSchema ? field.plan.key : key, source[key]);
    }
    const text = new TextReader(scope, mapping, form.isText);
    const named = new Renamer(plans).value(plan.node, await text.walk(plan.node, sent, spot));
    const input = new SchemaInput(scope, 'name', form.isText).value(plan.node, named, spot);
    const { faults } = text;
    const output =
      faults.length > 0 || pass.isFull
        ? undefined
        : await runSchema(plans, plan, input, spot, form.completeness !== 'whole', faults);
    pass.add(spot, faults);
    return faults.length > 0 || pass.isFull
      ? source
      : this.#fill({ ...(output as Fields), ...added }, spot, pass);
  }

  #emitField(unit: Unit, reader: FieldReader, passed: Code): Code {
    const { name } = reader.field.plan;
    const key = reader.isFromSchema ? name : reader.key;
    const self = unit.refer(reader, js`field`);
    const inherited =
      key in Object.prototype && js`!Object.hasOwn(source, ${literal(key)}) ? undefined : `;
    const read = js`value = ${inherited}source[${literal(key)}];`;
    if (isConditional(reader.field.plan))
      return js`${read}\nconst ${passed} = ${self}.readIfAllowed(value, source, spot, pass);`;
    return js`${read}
      ${reader.isReady && js`if (isUsual && ${unit.refer(reader.isReady, js`isReady`)}(value)) dto[${literal(name)}] = value; else`}
      ${!reader.mindsAbsence && js`if (value !== undefined)`} ${self}.read(value, source, spot, pass);`;
  }

  /** A test for a partial object that could not be a new one. */
  #lackTest(): ((source: Fields) => boolean) | undefined {
    if (this.form.completeness !== 'partial') return undefined;
    const required = this.#fields.filter(
      ({ field }) =>
        !isConditional(field.plan) &&
        isRequiredInRequest(field, 'patch', this.readers.options.groups),
    );
    return (source) => required.some(({ key }) => source[key] === undefined);
  }

  #compile(validate: Validate | undefined): ValueReader {
    const {
      plan,
      form,
      readers: { plans, runner },
    } = this;
    const unit = new Unit();
    const type = unit.refer(plan.destination, js`Dto`);
    const created =
      plan.creation !== 'new' || plan.construct !== undefined
        ? js`Object.create(${type}.prototype)`
        : form.completeness === 'whole'
          ? js`new ${type}()`
          : js`${unit.refer(createBlank, js`createBlank`)}(${type})`;
    const fields = this.#fields.toSorted((a, b) => Number(isReadLate(a)) - Number(isReadLate(b)));
    const passedBy = (reader: FieldReader): Code => js`passed${reader.rank}`;
    const watched = fields.filter(({ field }) => isConditional(field.plan));
    const record = unit.refer(
      runner.recorderOf(
        plan,
        watched.map(({ field }) => field.plan),
      ),
      js`record`,
    );
    const passed =
      watched.length === 0
        ? unit.refer(NONE, js`none`)
        : js`[${commaSeparated(watched.map(passedBy))}]`;
    const lacksFields = this.#lackTest();
    const isRecursive = PlanGraph.of(plans.reader).isInCycle(plan);
    return unit.build(js`return function fill(source, spot, pass) {
      const dto = ${created};
      pass.enter(spot, dto, ${unit.refer(validate, js`validate`)}, ${literal(isRecursive)});
      const isUsual = pass.isUsual;
      let value;
      ${lacksFields && js`const incompleteBefore = pass.incompleteObjects;`}
      ${fields.map((reader) => this.#emitField(unit, reader, passedBy(reader)))}
      ${lacksFields && js`if (${unit.refer(lacksFields, js`lacksFields`)}(source)) pass.incompleteObjects++;`}
      ${record}(dto, pass.call, ${passed}, ${lacksFields ? js`pass.incompleteObjects > incompleteBefore` : js`false`});
      return dto;
    };`);
  }
}

/** A `when` and a `@Type` function go by the other fields, so those are converted first. */
function isReadLate({ field: { plan } }: FieldReader): boolean {
  return plan.when.length > 0 || plan.value.kind === 'chosen';
}
