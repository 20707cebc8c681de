import { isDeepStrictEqual } from 'node:util';
import {
  type Fields,
  hasFields,
  isDate,
  isNil,
  isObject,
  isPlainObject,
  readKey,
  toBoolean,
} from '../../../core/door/helpers.js';
import type { ObjectPlan, ValueNode } from '../../../core/door/plan-reader.js';
import type { RequestField } from '../../routes/request-fields.js';
import type { RequestMapping } from '../../routes/request-metadata.js';
import { holdsObject } from '../raw-data.js';
import { RequestScope } from '../request-scope.js';
import { isBlank, shapeByEvidence, shapeText } from '../text/field-text.js';
import { type Site, Walker } from '../walker.js';

const NOT_TEXT = 'a JSON boolean or number, not a string';

/** Implicit conversion shows validators true for 'false' and 0 for '', which is not what would be stored. */
function wasMisread(piped: unknown, sent: unknown, judgesTruth: boolean): boolean {
  if (Array.isArray(piped) && Array.isArray(sent))
    return piped.some(
      (item, index) => !Array.isArray(item) && wasMisread(item, sent[index], judgesTruth),
    );
  if (typeof sent !== 'string') return false;
  if (typeof piped === 'number') return sent.trim() === '';
  return (
    typeof piped === 'boolean' &&
    (sent.trim() === '' || (judgesTruth && toBoolean(sent) === !piped))
  );
}

/** Implicit conversion makes a list of each object in a field that is typed as a list and has no `@Type`. */
function restoreObjects(piped: unknown, sent: unknown): unknown {
  if (!Array.isArray(piped)) return piped;
  if (!Array.isArray(sent)) return isPlainObject(sent) ? sent : piped;
  return sent.length === piped.length
    ? piped.map((item, index) => restoreObjects(item, sent[index]))
    : piped;
}

function undoConversion(piped: unknown, sent: unknown): unknown {
  if (Array.isArray(piped) && Array.isArray(sent) && piped.length === sent.length)
    return piped.map((item, index) => undoConversion(item, sent[index]));
  return typeof piped === typeof sent ? restoreObjects(piped, sent) : sent;
}

/**
 * What the pipes made of the data, less their side effects: the DTO's initial values, which a PATCH
 * must not hold, and implicit conversion, which takes 'false' for true. The twin is what was sent.
 */
export class Reconciler extends Walker {
  protected override readonly skipsUnchanged: boolean;
  readonly #isPartial: boolean;

  constructor(
    private readonly scope: RequestScope,
    mapping: RequestMapping,
    private readonly isText: boolean,
  ) {
    super(scope.plans, 'name');
    this.#isPartial = scope.isPartial(mapping);
    this.skipsUnchanged = !isText;
  }

  override value(node: ValueNode, piped: unknown, site: Site, sent?: unknown): unknown {
    if (isNil(sent) || isNil(piped)) return piped;
    // Validators that saw a list must not let an object through as `Json`.
    if (node.kind === 'json') return Array.isArray(sent) ? restoreObjects(piped, sent) : piped;
    if (node.kind === 'untyped') return restoreObjects(piped, sent);
    if (Array.isArray(piped) && isPlainObject(sent)) return sent;
    if (node.kind === 'scalar' || node.kind === 'enum')
      return typeof piped !== typeof sent || isDate(piped) ? sent : piped;
    // A converter made it from text, and a pipe's copy would lack its private state.
    if (node.kind === 'object' && node.converters.length > 0 && isObject(sent))
      return isPlainObject(sent) ? piped : sent;
    if (node.kind !== 'union' || node.tagPath.length > 1 || !hasFields(piped))
      return this.inside(node, piped, site, sent);
    // The class is the one that the client named, which is also the one that was validated.
    return this.inside(node, { ...piped, [node.tag]: readKey(sent, node.tag) }, site, sent);
  }

  protected override object(
    _node: ValueNode,
    plan: ObjectPlan,
    piped: Fields,
    site: Site,
    sent: unknown,
  ): unknown {
    const kept = this.fields(this.plans.fieldsOf(plan), piped, site, sent, { ...piped });
    // The object was validated as the class that was picked from the data as it was sent.
    const field = this.plans.chosenDifferently(plan, kept, sent);
    if (field !== undefined)
      this.refuse(
        { outer: site, key: field.plan.key, field },
        'an exact value in the field that says what it is',
      );
    return kept;
  }

  protected override field(
    field: RequestField,
    node: ValueNode,
    piped: unknown,
    site: Site,
    sent: unknown,
  ): unknown {
    if (sent === undefined) return this.#isPartial ? undefined : piped;
    if (field.readBy === 'transform') return this.#transformed(field, node, piped, site, sent);
    if (piped === sent && typeof piped !== 'object') return piped;
    const { sources, checks } = field.facts;
    if (sources.includes('validator') && wasMisread(piped, sent, checks.judgesTruth))
      this.refuse(site, NOT_TEXT);
    if (field.readBy !== 'parse') return this.value(node, piped, site, sent);
    // `parse` gets what the validators saw, and else what was sent.
    if (checks.takes === Boolean && !isDeepStrictEqual(piped, sent)) this.refuse(site, NOT_TEXT);
    return checks.takes === undefined ? undoConversion(piped, sent) : piped;
  }

  /** A `@Transform` had to get text as it was sent, so its result is shaped only now. */
  #transformed(
    field: RequestField,
    node: ValueNode,
    made: unknown,
    site: Site,
    sent: unknown,
  ): unknown {
    if (holdsObject(made) && !holdsObject(sent)) this.scope.madeObjects.add(field);
    if (!this.isText || made === null || node.kind === 'json') return made;
    if (isBlank(made) && field.plan.hasInitialValue && !this.#isPartial) return undefined;
    return node.kind === 'untyped'
      ? shapeByEvidence(this.scope, field, made, site)
      : shapeText(node, made, site);
  }
}
