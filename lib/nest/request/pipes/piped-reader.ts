import { schemaOf } from '../../../core/door/declarations.js';
import { copyData, type Fields, hasFields, isNil, type Path } from '../../../core/door/helpers.js';
import type { ValueNode } from '../../../core/door/plan-reader.js';
import type { PartReader } from '../../routes/part-readers.js';
import type { RequestMapping } from '../../routes/request-metadata.js';
import { Renamer } from '../own-names.js';
import { needsFields, PROPERTIES, valueFor, withoutValue, withValue } from '../parameter-value.js';
import { hideMissingKeys, isDeeperThan } from '../raw-data.js';
import { type Fault, faultAt, refuseAll } from '../refusal.js';
import type { Trait } from '../request-plans.js';
import { RequestScope } from '../request-scope.js';
import { blankParameters, respelled, routeSpellings } from '../route-parameters.js';
import { SchemaInput } from '../schemas/schema-input.js';
import { isCheckedBySchemaAlone } from '../schemas/schema-validation.js';
import { refuseDepth } from '../text/field-text.js';
import { isText, unfoldPart } from '../text/read-text.js';
import { pathTo, siteOf } from '../walker.js';
import { fooledValidators } from './fooled-validators.js';
import { ItemPipes } from './item-pipes.js';
import { noteRenaming } from './other-parameters.js';
import { pipeHazards } from './pipe-hazards.js';
import { PipedSchemas } from './piped-schemas.js';
import { Reconciler } from './reconcile.js';
import { TextReader } from './text-reader.js';

function shapeFaults(node: ValueNode, value: unknown, path: Path): Fault[] {
  if (node.kind !== 'list')
    return needsFields(node) && !hasFields(value) ? [faultAt(path, 'an object')] : [];
  if (!Array.isArray(value)) return [faultAt(path, 'a list')];
  return value.flatMap((item, index) => shapeFaults(node.item, item, [...path, index]));
}

/** Reads a part of a request beside `ValidationPipe`: it prepares the data for the pipes, and maps what they leave. */
export class PipedReader implements PartReader {
  readonly part: RequestMapping['part'];
  readonly #isText: boolean;
  /** What the pipes are given, and what the request holds again once they have it. */
  #shown: { readonly data: unknown; readonly lasting: unknown } | undefined;
  #untouched: { readonly data: unknown; readonly copy: unknown } | undefined;
  #sent: { readonly data: unknown } | undefined;
  readonly #blanks = new Set<RequestMapping>();

  constructor(
    private readonly scope: RequestScope,
    private readonly itemPipes: ItemPipes,
    private readonly mappings: readonly RequestMapping[],
  ) {
    this.part = mappings[0].part;
    this.#isText = isText(scope.request, this.part);
  }

  get #data(): unknown {
    return this.scope.request[PROPERTIES[this.part]];
  }

  // Express 5 has a getter for the query, which parses the URL anew each time.
  set #data(value: unknown) {
    const property = { value, writable: true, enumerable: true, configurable: true };
    if (this.part === 'query') Object.defineProperty(this.scope.request, 'query', property);
    else (this.scope.request as Fields)[PROPERTIES[this.part]] = value;
  }

  /** Gives the pipes converted values under the DTO's own names. */
  async prepare(): Promise<void> {
    const { scope, mappings, part } = this;
    try {
      const raw = this.#data;
      const spellings = part === 'param' ? routeSpellings(scope, mappings, raw) : [];
      let data = this.#isText ? unfoldPart(scope, mappings, respelled(raw, spellings, 'key')) : raw;
      // The pipes would overflow the stack.
      if (part === 'body' && isDeeperThan(data, scope.deepest))
        refuseDepth(undefined, scope.deepest);
      for (const mapping of mappings) data = await this.#converted(mapping, data);
      if (part === 'param') refuseAll(blankParameters(data));
      refuseAll(
        mappings.flatMap((one) =>
          pipeHazards(scope.plans, scope.nodeOf(one), valueFor(one, data), siteOf(one)),
        ),
      );
      const renamed = this.#withOwnNames(data);
      const shown = this.#withoutBlanks(renamed);
      const lasting = respelled(data, spellings, 'name');
      if (renamed !== data) noteRenaming(shown, lasting);
      // class-transformer deletes a tag that it knows.
      if (this.#has('unions')) this.#untouched = { data: shown, copy: copyData(shown) };
      // A body stays as it was sent, as a signature may be checked against it.
      this.#shown = { data: shown, lasting: part === 'body' ? raw : lasting };
      if (shown !== raw) this.#data = shown;
    } catch (error) {
      throw await scope.errorFor(part, error);
    }
  }

  release(): void {
    if (this.#shown !== undefined && this.#shown.data === this.#data)
      this.#data = this.#shown.lasting;
  }

  async afterPipes(mapping: RequestMapping, piped: unknown): Promise<unknown> {
    const { scope } = this;
    try {
      const [current, untouched] = [this.#data, this.#untouched];
      this.#sent ??= { data: untouched && untouched.data === current ? untouched.copy : current };
      // Nest takes every parameter's value in this tick.
      await Promise.resolve();
      this.release();
      const data = await this.#validated(mapping, piped, valueFor(mapping, this.#sent.data));
      const dto = await scope.toDto(mapping, data);
      refuseAll(await fooledValidators(scope, mapping, data, dto));
      return await scope.toArgument(mapping, dto);
    } catch (error) {
      throw await scope.errorFor(this.part, error);
    }
  }

  #has(trait: Trait): boolean {
    return this.mappings.some((one) => this.scope.plans.has(this.scope.nodeOf(one), trait));
  }

  async #converted(mapping: RequestMapping, data: unknown): Promise<unknown> {
    const { scope } = this;
    const [node, site, given] = [scope.nodeOf(mapping), siteOf(mapping), valueFor(mapping, data)];
    // The parameter's own pipe may be there to make sense of the text.
    if (
      isNil(given) ||
      (typeof given === 'string' && mapping.pipes.length > 0 && node.kind !== 'scalar')
    )
      return data;
    let value: unknown = given;
    if (this.#isText || scope.plans.has(node, 'encoded text')) {
      const reader = new TextReader(scope, mapping, this.#isText);
      value = await reader.walk(node, value, site);
      refuseAll(reader.faults);
    }
    // A pipe may be about to run the parameter's own schema.
    if (schemaOf(mapping.dto) !== undefined)
      value = new SchemaInput(scope, 'key', this.#isText).value(node, value, site);
    return value === given ? data : withValue(mapping, data, value);
  }

  async #validated(mapping: RequestMapping, afterPipes: unknown, given: unknown): Promise<unknown> {
    const { scope } = this;
    const { dto, isList, union, pipes } = mapping;
    const [node, site] = [scope.nodeOf(mapping), siteOf(mapping)];
    const path = pathTo(site);
    const blank = this.#blanks.has(mapping) ? null : undefined;
    const empty = needsFields(node) ? {} : isList && this.#isText ? [] : blank;
    let piped = afterPipes ?? (empty === undefined ? afterPipes : empty);
    let sent: unknown = given ?? empty;
    // A pipe of the parameter's own may make the data, as one that parses JSON does.
    if (pipes.length > 0 && shapeFaults(node, sent, path).length > 0) sent = piped;
    refuseAll(shapeFaults(node, sent, path));
    if ((isList || union) && !isCheckedBySchemaAlone(dto)) {
      refuseAll(shapeFaults(node, piped, path));
      piped = await this.itemPipes.validate(scope, mapping, piped);
    }
    const reconciler = new Reconciler(scope, mapping, this.#isText);
    const kept = reconciler.value(node, piped, site, sent);
    refuseAll(reconciler.faults);
    if (!scope.plans.has(node, 'schemas')) return kept;
    const schemas = new PipedSchemas(scope, mapping, this.#isText);
    // A pipe that was shown the class may have emptied the data, or run the schema's transforms.
    const output = await schemas.walk(node, kept, site, isCheckedBySchemaAlone(dto) ? piped : sent);
    refuseAll(schemas.faults);
    return output;
  }

  /** `ValidationPipe` makes 0 or false of a parameter's null, but leaves a missing value to `DefaultValuePipe`. */
  #withoutBlanks(data: unknown): unknown {
    let result = data;
    for (const mapping of this.mappings) {
      if (this.scope.nodeOf(mapping).kind !== 'scalar' || valueFor(mapping, data) !== null)
        continue;
      this.#blanks.add(mapping);
      result = withoutValue(mapping, result);
    }
    return result;
  }

  #withOwnNames(data: unknown): unknown {
    const { scope, mappings } = this;
    if (!this.#has('outside keys')) return data;
    const renamer = new Renamer(scope.plans);
    if (!hasFields(data))
      return renamer.value(
        scope.nodeOf(mappings.find(({ isList }) => isList) ?? mappings[0]),
        data,
      );
    const slots = mappings.flatMap((mapping) => {
      const [{ key }, value] = [mapping, scope.nodeOf(mapping)];
      return key === undefined ? renamer.slotsOf(value, data) : { key, name: key, value };
    });
    return hideMissingKeys(
      renamer.rename(slots, data),
      data,
      (key) => !slots.some(({ name }) => name === key),
    );
  }
}
