import {
  isInRange,
  objectNodesIn,
  type Transform,
  type TransformStep,
  type ValueNode,
} from '../../plan/plan.js';
import { isObject } from '../../values/kinds.js';
import { OUTPUT, UPDATE } from '../compilation.js';
import type { MapFn, Run } from '../run.js';
import { Selection } from '../selection.js';
import { valueMapper } from '../targets/map-value.js';
import { ifPossible } from '../targets/transformed.js';
import { whenReady } from '../waiting.js';
import type { FieldSite } from './field-site.js';

/** class-transformer's `TransformationType`. */
const TRANSFORMATION_TYPE = { toClass: 0, toPlain: 1 } as const;

const LIBRARY_DEFAULTS = {
  enableCircularCheck: false,
  enableImplicitConversion: false,
  excludeExtraneousValues: false,
  exposeDefaultValues: false,
  exposeUnsetFields: true,
  ignoreDecorators: false,
};

/** The `options` that a transform is given. Calls with the same groups and version share one object. */
export function transformOptions({ options }: TransformStep): (run: Run) => object {
  const {
    excludeExtraneousValues = false,
    enableImplicitConversion = false,
    strategy,
    excludePrefixes,
  } = options ?? {};
  const fixed = {
    ...LIBRARY_DEFAULTS,
    excludeExtraneousValues,
    enableImplicitConversion,
    strategy,
    excludePrefixes,
  };
  let last: { groups: readonly string[] | undefined; version: number | undefined } = {
    ...fixed,
    groups: undefined,
    version: undefined,
  };
  return (run) => {
    const groups = run.groups.length > 0 ? run.groups : undefined;
    if (last.groups !== groups || last.version !== run.version)
      last = { ...fixed, groups, version: run.version };
    return last;
  };
}

function applies(transform: Transform, run: Run): boolean {
  const { groups } = transform;
  return (
    isInRange(transform, run.version) &&
    (!groups?.length || groups.some((group) => run.groups.includes(group)))
  );
}

/** `plainToInstance` converts a value before it transforms it, and passes on what it cannot convert. */
function inputMapper({ compilation, mode, settingsOf }: FieldSite, node: ValueNode): MapFn {
  const convert = valueMapper(node, { compilation, mode: mode & ~(OUTPUT | UPDATE), settingsOf });
  if (objectNodesIn(node).length === 0 && node.kind !== 'chosen')
    return ifPossible(convert, (value) => value);
  return (value, run, _, holder) => {
    if (!isObject(value)) return value;
    const { selection } = run;
    run.selection = Selection.ALL;
    try {
      return convert(value, run, undefined, holder);
    } finally {
      run.selection = selection;
    }
  };
}

export function transforming(site: FieldSite, step: TransformStep, next: MapFn): MapFn {
  const { compilation, field } = site;
  const { name: key } = field;
  const type = TRANSFORMATION_TYPE[step.direction];
  const optionsOf = transformOptions(step);
  const transform: MapFn = (given, run, current, holder) => {
    let value = given;
    for (const each of step.transforms) {
      if (!applies(each, run)) continue;
      const obj = (each.takesFirstSource && compilation.records.of(holder)?.source) || holder;
      value = each.call({ value, key, obj, type, options: optionsOf(run) });
    }
    return next(typeof value === 'function' ? undefined : value, run, current, holder);
  };
  const toInput = step.input && inputMapper(site, step.input);
  return (value, run, current, holder) => {
    if (
      step.onlyIfPresent &&
      value === undefined &&
      !(isObject(holder) && Object.hasOwn(holder, key))
    )
      return next(value, run, current, holder);
    if (toInput === undefined) return transform(value, run, current, holder);
    const issuesBefore = run.issueCount;
    return whenReady(run, toInput(value, run, undefined, holder), (input) =>
      run.issueCount === issuesBefore ? transform(input, run, current, holder) : undefined,
    );
  };
}
