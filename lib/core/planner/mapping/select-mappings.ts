import { declaredAncestry } from '../../interop/orm/declared-ancestry.js';
import { isEntity } from '../../interop/orm/entities.js';
import { Problem } from '../../issues/problem.js';
import { suggest } from '../../issues/suggest.js';
import type { DeclaredMapping } from '../../profile/declared-mapping.js';
import { type Class, nameOf } from '../../values/class.js';
import type { PlanningContext } from '../planning-context.js';
import { isLender, lentToDestination, lentToSource } from './lent-mapping.js';

/** A mapping that applies to a pair, and how it came to. */
export interface Layer {
  readonly mapping: DeclaredMapping;
  /** `carried`: its destination gave some fields to a mapped type. */
  readonly relation: 'own' | 'base' | 'carried';
  /** The mapped type has every field of that destination. */
  readonly isWhole?: boolean;
  /** The side on which a mapped type has the mapping only on loan. */
  readonly lentTo?: 'source' | 'destination';
  /** The mapping as it was written, if the source has it beside one of its own, and so takes only a part. */
  readonly whole?: DeclaredMapping;
}

type Lookup = Pick<PlanningContext, 'registry' | 'models'>;

function lineage({ models }: Lookup, type: Class): readonly Class[] {
  return models.look(type).lineage;
}

/** Whether the source is validated as a request is, and the mapping keeps it from a field that it does not even have. */
function storesRequest({ models }: Lookup, { source, ignored }: DeclaredMapping): boolean {
  if (source === undefined || ignored.length === 0 || isEntity(source)) return false;
  const { declarations, keys } = models.look(source);
  return (
    declarations.some(({ facts }) => facts.checks.isValidated) &&
    ignored.some(([name]) => !keys.includes(name as string))
  );
}

/** The classes whose mappings hold for a destination. Those into an entity say how it is written, which is nothing to a DTO that was picked from it. */
function destinationLineage(context: Lookup, destination: Class): readonly Class[] {
  const isWritten = (origin: Class): boolean =>
    isLender(context.models, origin, destination) &&
    context.registry
      .mappingsTo(origin)
      .some(
        (mapping) =>
          isEntity(origin) ||
          storesRequest(context, mapping) ||
          (mapping.source !== undefined &&
            mapping.source !== origin &&
            lineage(context, mapping.source).includes(origin)),
      );
  const all = lineage(context, destination);
  return all.length === 1 ? all : all.filter((type) => !isWritten(type));
}

/** The mappings to `type`, as they hold for `destination`, which is that class or derives from it. */
function declaredTo(
  { registry, models }: Lookup,
  type: Class,
  mapId: string | undefined,
  destination: Class = type,
): DeclaredMapping[] {
  const declared = registry.mappingsTo(type).filter((mapping) => mapping.options.mapId === mapId);
  return declared.length > 0 && isLender(models, type, destination)
    ? declared.flatMap((mapping) => lentToDestination(mapping, models.look(destination)) ?? [])
    : declared;
}

/** The mappings from the source's classes, farthest first, else the class-less one. */
function matching(
  declared: readonly DeclaredMapping[],
  sources: readonly Class[],
): DeclaredMapping[] {
  const byClass = sources
    .toReversed()
    .flatMap((type) => declared.filter(({ source }) => source === type));
  return byClass.length > 0 ? byClass : declared.filter(({ source }) => source === undefined);
}

export function relationOf(related: Class, destination: Class): Layer['relation'] {
  return related === destination
    ? 'own'
    : declaredAncestry(destination).includes(related)
      ? 'base'
      : 'carried';
}

function hasAllFields({ models }: Lookup, type: Class, original: Class): boolean {
  const { fields } = models.look(type);
  return [...models.look(original).fields.keys()].every((name) => fields.has(name));
}

/** Every mapping whose rules hold for the pair, the nearest last. */
export function layersFor(
  context: Lookup,
  source: Class,
  destination: Class,
  mapId: string | undefined,
): Layer[] {
  const sources = lineage(context, source);
  if (sources.length === 1 && lineage(context, destination).length === 1) {
    const mappings = matching(declaredTo(context, destination, mapId), sources);
    return mappings.map((mapping) => ({ mapping, relation: 'own' }));
  }
  const isClassless = matching(declaredTo(context, destination, mapId), sources).some(
    ({ source: type }) => type === undefined,
  );
  const { models } = context;
  return destinationLineage(context, destination)
    .toReversed()
    .flatMap((type) => {
      const relation = relationOf(type, destination);
      const declared = (id: string | undefined): DeclaredMapping[] =>
        declaredTo(context, type, id, destination);
      let mappings = matching(declared(mapId), sources);
      if (mappings.length === 0 && mapId !== undefined && relation !== 'own')
        mappings = matching(declared(undefined), sources);
      // A source with no known class may be a copy of the one that the base's only mapping is for.
      if (mappings.length === 0 && isClassless && declared(undefined).length === 1)
        mappings = declared(undefined);
      const isWhole = relation === 'carried' && hasAllFields(context, destination, type);
      return mappings.map((mapping): Layer => {
        if (isLender(models, type, destination))
          return { mapping, relation, isWhole, lentTo: 'destination' };
        if (!sources.includes(mapping.source as Class) || !isLender(models, mapping.source, source))
          return { mapping, relation, isWhole };
        const isNearer = ({ source: other }: DeclaredMapping): boolean =>
          other !== undefined &&
          isLender(models, mapping.source, other) &&
          lineage(context, other).includes(mapping.source as Class);
        const layer: Layer = { mapping, relation, isWhole, lentTo: 'source' };
        return mappings.some(isNearer)
          ? { ...layer, mapping: lentToSource(mapping, models.look(source)), whole: mapping }
          : layer;
      });
    });
}

/** The mappings declared for the destination, else for the nearest of its related that has some. */
export function nearestDeclared(
  context: Lookup,
  destination: Class,
  mapId: string | undefined,
): DeclaredMapping[] {
  for (const type of destinationLineage(context, destination)) {
    const declared = declaredTo(context, type, mapId, destination);
    if (declared.length > 0) return declared;
  }
  return [];
}

/** The mappings that a destination's values may have come through, one list for each class of its related. */
export function declaredByLineage(
  context: Lookup,
  destination: Class,
  mapId: string | undefined,
): DeclaredMapping[][] {
  return destinationLineage(context, destination)
    .toReversed()
    .map((type) => declaredTo(context, type, type === destination ? mapId : undefined, destination))
    .filter((declared) => declared.length > 0);
}

function hasReverse(
  context: Lookup,
  source: Class,
  destination: Class,
  mapId: string | undefined,
): boolean {
  return layersFor(context, destination, source, mapId).some(
    ({ mapping, lentTo }) =>
      lentTo !== 'source' && mapping.source !== undefined && mapping.options.mapId === mapId,
  );
}

/** The class to map a source as. One that matches no mapping is taken for the only declared source. */
export function chooseSource(
  context: Lookup,
  actual: Class,
  destination: Class,
  mapId: string | undefined,
): Class | Problem {
  const declared = nearestDeclared(context, destination, mapId);
  const sources = lineage(context, actual);
  const isNamed = ({ source }: DeclaredMapping): boolean =>
    source !== undefined && sources.includes(source);
  // A mapping to a base of the destination is as much this source's own.
  const matches =
    matching(declared, sources).length > 0 ||
    (declared.length > 0 &&
      destinationLineage(context, destination).some((type) =>
        declaredTo(context, type, mapId).some(isNamed),
      ));
  if (declared.length === 0 || matches || hasReverse(context, actual, destination, mapId))
    return actual;
  if (declared.length === 1) return declared[0].source ?? actual;
  const names = declared.map(({ source }) => nameOf(source ?? Object)).join(', ');
  return new Problem(
    'ambiguous_mapping',
    `Expected a source of a class that ${nameOf(destination)} is mapped from (${names}). Say which one it stands for with the option \`from\`.`,
  );
}

/** Whether any mapping to or from the class has that name. The source is not known yet. */
export function checkMapId(context: Lookup, type: Class, mapId: string): Problem | undefined {
  const { registry } = context;
  const known = lineage(context, type)
    .flatMap((related) => [...registry.mappingsTo(related), ...registry.mappingsFrom(related)])
    .flatMap(({ options }) => options.mapId ?? []);
  return known.includes(mapId) ? undefined : unknownMapId(type, mapId, known);
}

export function unknownMapId(type: Class, mapId: string, known: readonly string[] = []): Problem {
  return new Problem(
    'unknown_name',
    `No mapping from this source to ${nameOf(type)} has the mapId '${mapId}'. Declare it with to(…, { mapId }).${suggest(mapId, known)}`,
  );
}
