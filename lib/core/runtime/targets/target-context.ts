import { overlay, type Settings } from '../../convert/settings.js';
import type { CollectionStrategy, MappingSettings } from '../../declarations/field-options.js';
import { isReference } from '../../interop/orm/orm-wrappers.js';
import type { ValueNode } from '../../plan/plan.js';
import { isThenable } from '../../values/kinds.js';
import type { Segment } from '../../values/path.js';
import type { Compilation } from '../compilation.js';
import type { MapFn, Run } from '../run.js';
import { whenResolved } from '../waiting.js';

export type SettingsOf = (run: Run) => Settings;

export interface TargetContext {
  readonly compilation: Compilation;
  readonly mode: number;
  readonly settingsOf: SettingsOf;
  /** For the field's own list, not for those inside it. */
  readonly collection?: CollectionStrategy;
}

/** The call's settings rank between the field's and the mapping's, so they are merged late. */
export function settingsFor(outer: Settings, own: MappingSettings | undefined): SettingsOf {
  const usual = overlay(outer, own);
  let lastCall: MappingSettings | undefined;
  let merged = usual;
  return ({ settings }) => {
    if (settings === undefined) return usual;
    if (settings !== lastCall)
      [lastCall, merged] = [settings, overlay(overlay(outer, settings), own)];
    return merged;
  };
}

function keepsBlankText(node: ValueNode): boolean {
  return (
    node.kind === 'untyped' ||
    node.kind === 'json' ||
    node.kind === 'transformed' ||
    node.kind === 'chosen' ||
    (node.kind === 'either' && node.members.some(keepsBlankText)) ||
    (node.kind === 'enum' && node.members.some(([, member]) => member === '')) ||
    (node.kind === 'scalar' && node.type === 'string')
  );
}

/** Lets a function take any value: null, a method, a promise, a reference, a blank string. */
export function takingAnyValue(node: ValueNode, convert: MapFn): MapFn {
  const blankIsNull = !keepsBlankText(node);
  const take: MapFn = (value, run, current, holder) => {
    if (typeof value === 'object') {
      if (value === null) return null;
      if (isThenable(value)) return whenResolved(run, value, take, current, holder);
      const wrapper = value as Record<string, unknown>;
      if (isReference(wrapper)) return take(wrapper.unwrap(), run, current, holder);
    } else if (value === undefined || typeof value === 'function') return undefined;
    else if (blankIsNull && typeof value === 'string' && value.trim() === '') return null;
    return convert(value, run, current, holder);
  };
  return take;
}

/** Converts one element of a container, and puts what goes wrong under its key. */
export function convertAt(
  key: Segment,
  convert: MapFn,
  value: unknown,
  run: Run,
  current?: unknown,
): unknown {
  const mark = run.count;
  try {
    const result = convert(value, run, current);
    if (run.count !== mark) run.nest(mark, [key]);
    return result;
  } catch (error) {
    run.nest(mark, [key]);
    return run.failed(error, [key]);
  }
}
