import { hasFields, isDate, isNil, isObject, remember } from '../../../core/door/helpers.js';
import { hasStep, isInGroups, type ValueNode } from '../../../core/door/plan-reader.js';
import { type Converter, Unconverted } from '../../../core/door/route-runner.js';
import { isWritable, type RequestField } from '../../routes/request-fields.js';
import type { RequestMapping } from '../../routes/request-metadata.js';
import { locate } from '../issue-paths.js';
import { MOST_FAULTS } from '../refusal.js';
import { failureAt, RequestScope } from '../request-scope.js';
import { inputNodeOf } from '../schemas/schema-input.js';
import {
  decodeText,
  isBlank,
  isEncoded,
  isForParse,
  NOT_JSON,
  shapeByEvidence,
  shapeFreeForm,
  shapeText,
} from '../text/field-text.js';
import { type Site, Walker } from '../walker.js';

/** What holds for a value and all that is inside it. */
interface Manner {
  readonly isText: boolean;
  /** `none`: a schema converts. `lenient`: the request may not write it, so only validators may refuse it. */
  readonly conversion: 'strict' | 'lenient' | 'none';
}

const fieldConverters = new WeakMap<RequestField, Converter>();

/** Decodes and converts text ahead of the pipes, so that validators see what they would in JSON. */
export class TextReader extends Walker {
  #manner: Manner;

  constructor(
    private readonly scope: RequestScope,
    private readonly mapping: RequestMapping,
    isText: boolean,
  ) {
    super(scope.plans, 'key');
    this.#manner = { isText, conversion: 'strict' };
  }

  override value(node: ValueNode, given: unknown, site: Site): unknown {
    if (isNil(given) || !this.#manner.isText) return this.inside(node, given, site, undefined);
    const data = shapeText(node, given, site);
    if (!this.#hasParts(node, data)) return this.#convert(node, data, site);
    const result = this.inside(node, data, site, undefined);
    const dropsRepeats =
      node.kind === 'set' &&
      this.#manner.conversion !== 'none' &&
      !site.field?.facts.checks.takesOnlyText;
    return dropsRepeats && isPlainScalar(node.item) ? [...new Set(result as unknown[])] : result;
  }

  protected override field(
    field: RequestField,
    node: ValueNode,
    given: unknown,
    site: Site,
  ): unknown {
    const outer = this.#manner;
    const { sentAs } = field.plan;
    const isDecoded = isEncoded(sentAs, given, outer.isText);
    const data = isDecoded ? decodeText(sentAs, given, site, this.scope.deepest) : given;
    if (data === undefined) return this.refuse(site, NOT_JSON);
    this.#manner = {
      isText: isDecoded ? sentAs === 'commas' : outer.isText,
      conversion: this.#conversionIn(field),
    };
    const result =
      this.#manner.isText && data !== null
        ? this.#text(field, node, data, site)
        : this.value(node, data, site);
    this.#manner = outer;
    return result;
  }

  #conversionIn({ plan, facts }: RequestField): Manner['conversion'] {
    const { conversion } = this.#manner;
    if (conversion === 'none' || facts.schema !== undefined) return 'none';
    return isWritable(plan) &&
      plan.when.length === 0 &&
      isInGroups(plan, this.scope.textCall.groups)
      ? conversion
      : 'lenient';
  }

  #text(field: RequestField, declared: ValueNode, data: unknown, site: Site): unknown {
    const { scope } = this;
    // A PATCH holds no initial values, so there a blank clears the field.
    if (isBlank(data) && field.plan.hasInitialValue && !scope.isPartial(this.mapping))
      return undefined;
    if (field.readBy === 'transform') return shapeFreeForm(data);
    if (isForParse(field, data)) return shapeByEvidence(scope, field, data, site);
    const node = inputNodeOf(scope.plans, field, declared);
    return this.value(
      node,
      node.kind === 'untyped' ? shapeByEvidence(scope, field, data, site) : data,
      site,
    );
  }

  #hasParts(node: ValueNode, data: unknown): boolean {
    if (node.kind === 'list' || node.kind === 'set') return true;
    if (node.kind === 'either')
      return isObject(data) && this.plans.memberOf(node, data, 'key') !== undefined;
    return 'item' in node ? hasFields(data) : this.plans.planOf(node, data, 'key') !== undefined;
  }

  #convert(node: ValueNode, text: unknown, site: Site): unknown {
    const { scope } = this;
    const { conversion } = this.#manner;
    const { field } = site;
    if (conversion === 'none' || this.faults.length >= MOST_FAULTS) return text;
    // The options of a field are about its whole value, not about an item of it.
    const isWhole = field?.plan.value === node && !hasStep(field.plan, 'parse');
    const conclude = (result: unknown): unknown => {
      if (!(result instanceof Unconverted)) return this.#shown(node, text, result, field);
      if (conversion === 'lenient') return text;
      const faults = scope.faultsAmong(result.issues, (path) =>
        locate(this.plans, node, text, path.slice(isWhole ? 1 : 0), site),
      );
      if (faults === undefined) throw failureAt(site, result.issues, isWhole ? 1 : 0);
      this.faults.push(...faults);
      return text;
    };
    const make = (): Converter => scope.host.runner.fieldConverterOf(field!.owner, field!.plan);
    const result = isWhole
      ? remember(fieldConverters, field, make)(text, scope.textCall)
      : scope.convert(node, text, field);
    return result instanceof Promise ? result.then(conclude) : conclude(result);
  }

  /** What validators get to see of a converted value. */
  #shown(
    node: ValueNode,
    text: unknown,
    converted: unknown,
    field: RequestField | undefined,
  ): unknown {
    if (converted === undefined || isObject(text)) return text;
    // A user's converter from string to string would run twice.
    if (typeof converted === 'string')
      return node.kind === 'scalar' && node.converters.length > 0 ? text : converted;
    // class-transformer copies an instance by calling its constructor, which gives another ObjectId.
    const isCopyable =
      !isObject(converted) ||
      isDate(converted) ||
      (this.mapping.part === 'query' && node.kind === 'object');
    return converted === null || (isCopyable && !field?.facts.checks.takesOnlyText)
      ? converted
      : text;
  }
}

/** No converter of the user's stands in its way, so it is never awaited. */
function isPlainScalar(node: ValueNode): boolean {
  return node.kind === 'enum' || (node.kind === 'scalar' && node.converters.length === 0);
}
