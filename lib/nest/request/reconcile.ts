import { isDeepStrictEqual } from 'node:util';
import {
  type Fields,
  hasFields,
  isDate,
  isNil,
  isObject,
  isPlainObject,
  isSet,
  type Path,
  readKey,
  toBoolean,
  writeKey,
} from '../../core/door/helpers.js';
import type { FieldPlan, ValueNode } from '../../core/door/plan-reader.js';
import { textFieldOf } from '../routes/text-fields.js';
import { type Fault, faultAt } from './refusal.js';
import { mapItems, type RequestPlans } from './request-plans.js';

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

function holdsObject(value: unknown): boolean {
  return Array.isArray(value) ? value.some(holdsObject) : isObject(value);
}

function isSameLength(piped: unknown, sent: unknown): boolean {
  const length = isSet(piped) ? piped.size : (piped as unknown[]).length;
  return Array.isArray(sent) && sent.length === length;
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
  if (!Array.isArray(piped) || !isSameLength(piped, sent))
    return typeof piped === typeof sent ? restoreObjects(piped, sent) : sent;
  return piped.map((item, index) => undoConversion(item, readKey(sent, index)));
}

/**
 * What the pipes made of the data, less their side effects: the DTO's initial values, which a
 * PATCH must not hold, and implicit conversion, which takes 'false' for true.
 */
export class Reconciler {
  readonly faults: Fault[] = [];

  constructor(
    private readonly plans: RequestPlans,
    private readonly isPartial: boolean,
    private readonly madeObjects: Set<FieldPlan>,
  ) {}

  /** Both values have the DTO's own names, and `path` the client's keys. */
  keep(node: ValueNode, piped: unknown, sent: unknown, path: Path): unknown {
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
    const items = mapItems(node, piped, (item, value, key) => {
      if (key === undefined) return this.keep(item, value, sent, path);
      const isParallel = typeof key === 'string' || isSameLength(piped, sent);
      return this.keep(item, value, isParallel ? readKey(sent, key) : undefined, [...path, key]);
    });
    return items ? items.value : this.#keepFields(node, piped, sent, path);
  }

  #keepFields(node: ValueNode, piped: unknown, sent: unknown, path: Path): unknown {
    let tagged = piped;
    // The class is the one that the client named, which is also the one that was validated.
    if (node.kind === 'union' && hasFields(piped) && node.tagPath.length === 1)
      writeKey((tagged = { ...piped }) as Fields, node.tag, readKey(sent, node.tag));
    const kept = this.plans.mapFields(node, tagged, 'name', (field, value, plan) => {
      const given = readKey(sent, field.name);
      if (given === undefined) return this.isPartial ? undefined : value;
      const declared = this.plans.classField(plan, field);
      if (declared.facts.transformer.transformsInput) {
        if (holdsObject(value) && !holdsObject(given)) this.madeObjects.add(field);
        return value;
      }
      const inner = [...path, field.key];
      if (
        declared.facts.sources.includes('validator') &&
        wasMisread(value, given, declared.facts.checks.judgesTruth)
      )
        this.faults.push(faultAt(inner, NOT_TEXT));
      const { readBy, validatedType } = textFieldOf(this.plans.reader, plan, field);
      if (readBy !== 'parse') return this.keep(field.value, value, given, inner);
      // `parse` gets what the validators saw, and else what was sent.
      if (validatedType === Boolean && !isDeepStrictEqual(value, given))
        this.faults.push(faultAt(inner, NOT_TEXT));
      return validatedType === undefined ? undoConversion(value, given) : value;
    });
    // The object was validated as the class that was picked from the data as it was sent.
    const doubtful = this.plans.chosenDifferently(node, kept, sent);
    if (doubtful !== undefined)
      this.faults.push(
        faultAt([...path, doubtful.key], 'an exact value in the field that says what it is'),
      );
    return kept;
  }
}
