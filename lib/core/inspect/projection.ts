import type { Engine } from '../engine/engine.js';
import type { ResolvedTarget } from '../engine/resolved-target.js';
import { MapperConfigError, refuseAny } from '../issues/errors.js';
import { CALL_CHECKS, type MapOptions } from '../options.js';
import { distinct } from '../planner/checks/check-plans.js';
import { checkOptions } from '../profile/check-options.js';
import { Selection } from '../runtime/selection.js';
import { remember } from '../values/memo.js';
import { Projection, type RowModel } from './projection-model.js';
import { ProjectionWalk } from './projection-walk.js';

// `pick` may come from a client, so only so many lists are kept.
const MOST_KEPT = 200;
const LONGEST_KEY = 2_000;

/** An entry belongs to one engine, so registering a profile leaves nothing stale here. */
const kept = new WeakMap<ResolvedTarget, WeakMap<RowModel, Map<string, Projection>>>();

function work(
  engine: Engine,
  entry: ResolvedTarget,
  model: RowModel,
  options: MapOptions,
): Projection {
  const selection = entry.select(options);
  if (!(selection instanceof Selection)) refuseAny(selection);
  const projection = new Projection();
  const walk = new ProjectionWalk(engine.planner, options);
  walk.root(entry.node, { kind: 'row', model, projection }, selection as Selection);
  if (walk.faults.length > 0) throw new MapperConfigError(distinct(walk.faults));
  return projection;
}

/** What must be loaded so that a row maps to the target as a full one does. The result is shared. */
export function project(
  engine: Engine,
  model: RowModel,
  target: unknown,
  options: MapOptions = {},
): Projection {
  refuseAny(checkOptions(options, CALL_CHECKS));
  const entry = engine.targets.find(target, 'send', options);
  refuseAny(entry.problems);

  const byModel = remember(kept, entry, () => new WeakMap());
  const known = remember(byModel, model, () => new Map<string, Projection>());
  const key = JSON.stringify([options.groups, options.version, options.pick, options.omit]);
  let projection = known.get(key);
  if (projection === undefined) {
    projection = work(engine, entry, model, options);
    if (known.size >= MOST_KEPT) known.clear();
    if (key.length <= LONGEST_KEY) known.set(key, projection);
  }
  return projection;
}
