import { schemaOf } from '../../core/door/declarations.js';
import { hasFields, type Path } from '../../core/door/helpers.js';
import type { ValueNode } from '../../core/door/plan-reader.js';
import { toClientError } from '../routes/route-errors.js';
import { intentOf, type RequestMapping } from '../routes/request-metadata.js';
import { routeNameOf } from '../routes/request-options.js';
import { fooledValidators } from './fooled-validators.js';
import type { ItemPipes } from './item-pipes.js';
import { NestedSchemas } from './nested-schemas.js';
import { renameSlots, slotsOf, toOwnNames } from './outside-keys.js';
import { copyData, hideMissingKeys, isDeeperThan } from './raw-data.js';
import { noteRenaming } from './other-parameters.js';
import { pathOf, valueFor, withoutValue } from './parameter-value.js';
import { pipeHazards } from './pipe-hazards.js';
import { Reconciler } from './reconcile.js';
import { type Fault, faultAt, Refusal, refuseAll } from './refusal.js';
import { refusedUpdateBehind } from '../refused-updates.js';
import { blankParameters, respelled, routeSpellings } from './route-parameters.js';
import type { RequestScope } from './request-scope.js';
import { toSchemaInput } from './schema-input.js';
import { isCheckedBySchemaAlone, SchemaRunner } from './schema-validation.js';
import { isText, readText } from './text/read-text.js';
import { TextShaper } from './text/shape-text.js';

const PROPERTIES = { body: 'body', query: 'query', param: 'params' } as const;

function needsFields(node: ValueNode): boolean {
  return node.kind === 'object' && node.converters.length === 0;
}

function shapeFaults(node: ValueNode, value: unknown, path: Path): Fault[] {
  if (node.kind !== 'list')
    return needsFields(node) && !hasFields(value) ? [faultAt(path, 'an object')] : [];
  if (!Array.isArray(value)) return [faultAt(path, 'a list')];
  return value.flatMap((item, index) => shapeFaults(node.item, item, [...path, index]));
}

/** Reads the body, the query or the route's parameters of one request, for all who take them. */
export class PartReader {
  readonly part: RequestMapping['part'];
  readonly #isText: boolean;
  /** What the pipes are given, and what the request holds again once they have it. */
  #shown: { readonly data: unknown; readonly lasting: unknown } | undefined;
  #untouched: { readonly data: unknown; readonly copy: unknown } | undefined;
  #sent: { readonly data: unknown } | undefined;
  readonly #blanks = new Set<RequestMapping>();
  readonly #dtos = new Map<RequestMapping, unknown>();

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
    else this.scope.request[PROPERTIES[this.part]] = value;
  }

  /** Before the pipes: gives them converted values under the DTO's own names. */
  prepare(): Promise<void> {
    return this.#answering(async () => {
      const { scope, mappings } = this;
      const raw = this.#data;
      const spellings = this.part === 'param' ? routeSpellings(scope, mappings, raw) : [];
      const keyed = respelled(raw, spellings, 'key');
      let data = this.#isText ? await readText(scope, mappings, keyed) : raw;
      if (this.part === 'param') refuseAll(blankParameters(data));
      // The pipes would overflow the stack.
      if (this.part === 'body' && isDeeperThan(data, scope.deepest))
        refuseAll([faultAt([], `at most ${scope.deepest} levels of nesting`, 'max_depth')]);
      for (const mapping of mappings) data = toSchemaInput(scope, mapping, data, this.#isText);
      refuseAll(
        mappings.flatMap((one) =>
          pipeHazards(scope.plans, scope.nodeOf(one), valueFor(one, data), pathOf(one)),
        ),
      );
      const renamed = this.#withOwnNames(data);
      const shown = this.#withoutBlanks(renamed);
      const lasting = respelled(data, spellings, 'name');
      if (renamed !== data) noteRenaming(shown, lasting);
      // class-transformer deletes a tag that it knows.
      if (mappings.some((one) => scope.plans.traitsOf(scope.nodeOf(one)).hasUnions))
        this.#untouched = { data: shown, copy: copyData(shown) };
      // A body stays as it was sent, as a signature may be checked against it.
      this.#shown = { data: shown, lasting: this.part === 'body' ? raw : lasting };
      if (shown !== raw) this.#data = shown;
    });
  }

  restore(): void {
    if (this.#shown !== undefined && this.#shown.data === this.#data)
      this.#data = this.#shown.lasting;
  }

  /** After the pipes: `piped` is what they made of the parameter's value. */
  read(mapping: RequestMapping, piped: unknown): Promise<unknown> {
    return this.#answering(async () => {
      const current = this.#data;
      const untouched = this.#untouched;
      this.#sent ??= { data: untouched && untouched.data === current ? untouched.copy : current };
      // Nest takes every parameter's value in this tick.
      await Promise.resolve();
      this.restore();
      const data = await this.#validated(mapping, piped, valueFor(mapping, this.#sent.data));
      const isPartial = this.scope.isPartial(mapping);
      const pass = { intent: intentOf(mapping), isPartial, isValidated: true };
      const dto = await this.scope.toDto(mapping, pass, data);
      refuseAll(await fooledValidators(this.scope, mapping, data, dto));
      if (mapping.entity !== undefined) return this.scope.toEntity(mapping, dto);
      this.#dtos.set(mapping, dto);
      return dto;
    });
  }

  /** Throws the client's error if the handler's is about the keys in a DTO that it was given. */
  blameClientFor(error: unknown): Promise<void> {
    const update = refusedUpdateBehind(error);
    return this.#answering(async () => {
      for (const [mapping, dto] of this.#dtos) {
        const refusal = update && this.scope.refusalOf(mapping, dto, update);
        if (refusal instanceof Refusal) throw refusal;
      }
    });
  }

  async #validated(mapping: RequestMapping, afterPipes: unknown, given: unknown): Promise<unknown> {
    const { scope } = this;
    const { dto, isList, pipes } = mapping;
    const node = scope.nodeOf(mapping);
    const path = pathOf(mapping);
    const blank = this.#blanks.has(mapping) ? null : undefined;
    const empty = needsFields(node) ? {} : isList && this.#isText ? [] : blank;
    let piped = afterPipes ?? (empty === undefined ? afterPipes : empty);
    let sent: unknown = given ?? empty;
    // A pipe of the parameter's own may make the data, as one that parses JSON does.
    if (pipes.length > 0 && shapeFaults(node, sent, path).length > 0) sent = piped;
    refuseAll(shapeFaults(node, sent, path));
    if (isList && !isCheckedBySchemaAlone(dto)) {
      refuseAll(shapeFaults(node, piped, path));
      if (node.kind === 'list' && needsFields(node.item))
        piped = await this.itemPipes.validate(scope.context, mapping, piped as unknown[]);
    }
    const reconciler = new Reconciler(scope.plans, scope.isPartial(mapping), scope.madeObjects);
    let kept = reconciler.keep(node, piped, sent, path);
    refuseAll(reconciler.faults);
    if (this.#isText) kept = new TextShaper(scope, mapping, 'name').shape(node, kept, path);
    if (!scope.plans.traitsOf(node).hasSchemas && schemaOf(dto) === undefined) return kept;
    const schemas = new SchemaRunner(scope.plans, scope.isPartial(mapping));
    // A pipe that was shown the class may have emptied the data, or run the schema's transforms.
    const input = isCheckedBySchemaAlone(dto) ? piped : sent;
    if (schemaOf(dto) !== undefined)
      kept = await schemas.runOnParameter(mapping, node, input, kept);
    kept = await new NestedSchemas(scope, schemas, this.#isText).inside(node, kept, sent, path);
    refuseAll(schemas.faults);
    return kept;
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
    const { plans } = scope;
    if (!mappings.some((one) => plans.traitsOf(scope.nodeOf(one)).hasOutsideKeys)) return data;
    if (!hasFields(data))
      return toOwnNames(
        plans,
        scope.nodeOf(mappings.find(({ isList }) => isList) ?? mappings[0]),
        data,
      );
    const slots = mappings.flatMap((mapping) => {
      const { key } = mapping;
      const value = scope.nodeOf(mapping);
      return key === undefined ? (slotsOf(plans, value, data) ?? []) : { key, name: key, value };
    });
    const renamed = renameSlots(plans, slots, data);
    return hideMissingKeys(renamed, data, (key) => !slots.some(({ name }) => name === key));
  }

  async #answering<T>(work: () => Promise<T>): Promise<T> {
    try {
      return await work();
    } catch (error) {
      const { host, context } = this.scope;
      throw error instanceof Refusal
        ? await error.toError(this.part, host.exceptionFactory)
        : toClientError(error, routeNameOf(context));
    }
  }
}
