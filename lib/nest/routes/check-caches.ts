import { RequestMethod } from '@nestjs/common';
import { isModelClass, recordedClass, recordedHandler } from '../../core/door/declarations.js';
import {
  type Class,
  classOf,
  lenient,
  orThrow,
  parsePath,
  Problem,
  remember,
} from '../../core/door/helpers.js';
import { cacheOn } from '../../core/door/neighbours.js';
import { isConditional, isLeaf, type ObjectPlan, PlanReader } from '../../core/door/plan-reader.js';
import type { MappingIssue } from '../../core/index.js';
import { returnTypeOf } from './check-handler-type.js';
import type { Route } from './discover-routes.js';
import type { Neighbours } from './interceptors.js';
import { lostInCache } from './lost-in-cache.js';
import { isTransformedAtTimes, MappedTarget, sentFields } from './mapped-target.js';
import { objectsOf } from './read-returned.js';

const BY_VIEWER = 'a subclass of CacheInterceptor whose trackBy() adds the viewer to the key';

const CACHED_FOR_ALL = new Problem(
  'shared_cache',
  `CacheInterceptor keeps the mapped body under one key for everyone, so one user's fields would be sent to the next. Use ${BY_VIEWER}.`,
);

type CachedRoute = Pick<Route, 'handler' | 'transport' | 'neighbours'>;

function httpMethodOf({ handler, transport }: CachedRoute): unknown {
  return transport === 'http' ? Reflect.getMetadata('method', handler) : undefined;
}

/** The caches among the interceptors that store what this route gives. By URL, only a GET is stored. */
function cachesOf(
  route: CachedRoute,
  side: keyof Neighbours,
): NonNullable<ReturnType<typeof cacheOn>>[] {
  const method = httpMethodOf(route);
  const takesGet = method === RequestMethod.GET || method === RequestMethod.ALL;
  return route.neighbours[side]
    .flatMap(
      ({ type }) =>
        cacheOn(route.handler, type) ??
        // Of a cache that the application wrote, there is no other sign.
        (type.name === 'CacheInterceptor' ? { key: 'url' as const, isSubclass: false } : []),
    )
    .filter(({ key }) => key !== 'url' || takesGet);
}

function dependsOnViewer({ fields }: ObjectPlan): boolean {
  return fields.some(isConditional);
}

function hasGatedTransform(plan: ObjectPlan, reader: PlanReader): boolean {
  return sentFields(reader, [plan]).some(isTransformedAtTimes);
}

function sharedCache(target: MappedTarget): MappingIssue[] {
  const { route } = target;
  const shared = cachesOf(route, 'outside').filter(({ key }) => key !== 'chosen');
  if (!target.hasPerRequest || shared.length === 0) return [];
  const hidesFields = target.some(dependsOnViewer);
  if (!hidesFields && !target.some(hasGatedTransform)) return [];
  const isStrict =
    hidesFields &&
    httpMethodOf(route) === RequestMethod.GET &&
    shared.some(({ isSubclass }) => !isSubclass);
  const warning = CACHED_FOR_ALL.at(route.name);
  return [isStrict ? warning : lenient(warning)];
}

function cachedSource(routeName: string, lost: string): MappingIssue {
  const message = `A cache inside @MapTo stores the source. From a store that serializes, such as Redis, it comes back with no class, so ${lost}. Cache the mapped body: write @UseInterceptors below @MapTo, and where the body depends on who asks, use ${BY_VIEWER}.`;
  return { path: routeName, code: 'cached_source', message };
}

/** The classes that start-up can know to be the source: by the route's mappings, and by its handler's type. */
function sourcesOf({ reader, route, node, mapping }: MappedTarget): Class[] {
  const { controller, methodName } = route;
  const { at } = mapping.options;
  const path = at === undefined ? [] : orThrow(parsePath(at));
  const returned = recordedHandler(controller, methodName)?.returned.along(path).items();
  const recorded = (returned ? objectsOf(returned) : []).map(({ id }) => id && recordedClass(id));
  const reflected = at === undefined ? returnTypeOf(route) : undefined;
  const declared = reader.plansInside(node).map(({ source }) => source);
  return [...recorded, reflected, ...declared].filter(isModelClass);
}

const spared = new WeakMap<PlanReader, Set<ObjectPlan>>();

/** The first thing that the route would lose, at any depth. Plans that lose nothing are not looked at again. */
function firstLoss(target: MappedTarget): string | undefined {
  const { reader, node } = target;
  const known = remember(spared, reader, () => new Set());
  const sources = [...sourcesOf(target), undefined];
  const plans = new Set(sources.flatMap((source) => reader.plansInside(node, source)));
  for (const plan of plans) {
    if (known.has(plan)) continue;
    const lost = lostInCache(reader, plan, plan.source);
    if (lost !== undefined) return lost;
    for (const field of plan.fields.filter(({ sent, value }) => sent && !isLeaf(value)))
      for (const inner of reader.plansInside(field.value, reader.sourceClassOf(plan, field)))
        plans.add(inner);
  }
  for (const plan of plans) known.add(plan);
  return undefined;
}

export function cacheWarnings(target: MappedTarget): MappingIssue[] {
  const { route } = target;
  const lost = cachesOf(route, 'inside').length > 0 ? firstLoss(target) : undefined;
  return [...sharedCache(target), ...(lost === undefined ? [] : [cachedSource(route.name, lost)])];
}

/** For a route with a cache inside: the same check of a source whose class only a response shows. */
export function cachedSourceCheck(
  routeName: string,
  route: CachedRoute,
): ((reader: PlanReader, plan: ObjectPlan, source: object) => MappingIssue[]) | undefined {
  if (cachesOf(route, 'inside').length === 0) return undefined;
  return (reader, plan, source) => {
    const lost = lostInCache(reader, plan, classOf(source));
    return lost === undefined ? [] : [cachedSource(routeName, lost)];
  };
}
