import { Problem, ProblemError } from '../../issues/problem.js';
import { objectNodesIn } from '../../plan/plan.js';
import type { ValueFunction } from '../../profile/declared-mapping.js';
import { holdsInstance } from '../../values/class.js';
import { isNil, isObject, isThenable } from '../../values/kinds.js';
import type { MapFn } from '../run.js';
import { whenReady, whenResolved } from '../waiting.js';
import type { FieldSite } from './field-site.js';

/** The error's own message may quote the value, so it travels only as the cause. */
function refusal(error: unknown): ProblemError {
  return new ProblemError(new Problem('invalid_value', 'The value could not be parsed.', error));
}

/** `parse` and the validators before it get the client's value. Only an object is first cut down to its declared fields. */
export function parsing({ field, absent }: FieldSite, call: ValueFunction, toTarget: MapFn): MapFn {
  const holdsObjects = objectNodesIn(field.value).length > 0;
  const { kind } = field.value;
  const hasForm = kind !== 'untyped' && kind !== 'scalar' && kind !== 'json';
  const conclude: MapFn = (result, run, wasCut) => {
    if (isNil(result)) return absent(result, run);
    // What it has made of text is still the client's data, unless it has built objects of its own.
    return hasForm && !wasCut && !holdsInstance(result) ? toTarget(result, run) : result;
  };
  const parse: MapFn = (value, run, wasCut) => {
    if (!run.kind.parses || isNil(value)) return value;
    let result: unknown;
    try {
      result = call(value, run.context);
    } catch (error) {
      return run.failed(refusal(error));
    }
    if (!isThenable(result)) return conclude(result, run, wasCut);
    const awaited = Promise.resolve(result).catch((error: unknown) =>
      Promise.reject(refusal(error)),
    );
    return whenResolved(run, awaited, conclude, wasCut);
  };
  return (value, run, current, holder) => {
    if (isNil(value)) return absent(value, run, undefined, holder);
    if (!holdsObjects || !isObject(value)) return parse(value, run);
    const issuesBefore = run.issueCount;
    return whenReady(run, toTarget(value, run, current, holder), (declared) =>
      run.issueCount === issuesBefore ? parse(declared, run, true) : undefined,
    );
  };
}
