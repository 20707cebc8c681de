import { getSchemaPath } from '@nestjs/swagger';
import { isNestedInSchema } from '../../core/door/declarations.js';
import { type Class, identityOf, remember } from '../../core/door/helpers.js';
import { Selection } from '../../core/door/plan-reader.js';
import { classUnderNewName, classUnderOwnName } from './choose-class.js';
import { describeView } from './describe-view.js';
import type { UnmappedUses } from './unmapped-uses.js';
import type { SchemaContext, View, Views } from './views.js';

/** Swagger makes a schema of a class, so each distinct view needs a class of its own. */
export interface Models extends SchemaContext {
  /** One of each set of equal views, with the DTO itself or a stand-in for it. */
  readonly distinct: ReadonlyMap<View, Class>;
  /** The class behind a `$ref`. */
  modelAt(path: string): Class;
}

/**
 * Classes that stand for the same type go by name. Each DTO has its own class for a schema that
 * several share, and both `genericOf` and the compiler plugin make one for `PageDto<UserDto>`.
 */
function kindOf(type: Class): string {
  if (isNestedInSchema(type)) return type.name;
  const base = Object.getPrototypeOf(type) as Class;
  const isFilledIn = base.name !== '' && type.name.startsWith(`${base.name}Of`);
  return isFilledIn ? `${type.name}#${identityOf(base)}` : `#${identityOf(type)}`;
}

/** Gives each view the first view that has the same schema. */
function groupEqual(all: readonly View[], views: Views): Map<View, View> {
  const groupBy = (keyOf: (view: View) => string): Map<View, View> => {
    const firsts = new Map<string, View>();
    return new Map(all.map((view) => [view, remember(firsts, keyOf(view), () => view)]));
  };
  const countOf = (groups: Map<View, View>): number => new Set(groups.values()).size;

  // Views can hold each other, so groups start as whole classes and split until nothing changes.
  let groups = groupBy(({ type }) => kindOf(type));
  for (let count = 0; count !== countOf(groups);) {
    const known = groups;
    const pathOf = (view: View): string => String(identityOf(known.get(view)));
    count = countOf(known);
    groups = groupBy((view) => {
      const properties = describeView(view, { views, pathOf });
      return JSON.stringify([
        pathOf(view),
        properties.map(({ key, schema, remarks, required }) => [key, schema, remarks, required]),
      ]);
    });
  }
  return groups;
}

/** The most ordinary view has the first claim to its class's name. */
function rankOf({ usage, selection, version, settings, node, tag }: View): number {
  const isNarrowed =
    selection !== Selection.ALL ||
    version !== undefined ||
    settings !== undefined ||
    node.scope.length > 0 ||
    node.mapId !== undefined;
  const order = ['response', 'body', 'patch', 'query'].indexOf(usage);
  return order * 4 + (isNarrowed ? 2 : 0) + (tag ? 1 : 0);
}

export function assignModels(views: Views, uses: UnmappedUses): Models {
  // Describing a view finds those inside it.
  for (const view of views.all()) describeView(view, { views, pathOf: () => '' });
  const groups = groupEqual(
    [...views.all()].sort((a, b) => rankOf(a) - rankOf(b)),
    views,
  );
  const firsts = new Set(groups.values());

  const distinct = new Map<View, Class>();
  const byPath = new Map<string, Class>();
  const assign = (view: View, model: Class): void => {
    distinct.set(view, model);
    byPath.set(getSchemaPath(model), model);
  };
  for (const view of firsts) {
    const own = byPath.has(getSchemaPath(view.type)) ? undefined : classUnderOwnName(view, uses);
    if (own !== undefined) assign(view, own);
  }
  const isTaken = (path: string): boolean => byPath.has(path) || uses.paths.has(path);
  for (const view of firsts)
    if (!distinct.has(view)) assign(view, classUnderNewName(view, isTaken));

  return {
    views,
    distinct,
    pathOf: (view) => getSchemaPath(distinct.get(groups.get(view) as View) as Class),
    modelAt: (path) => byPath.get(path) as Class,
  };
}

/** The classes that a schema refers to, at any depth, and that Swagger would not find by itself. */
export function modelsBehind(describe: (context: SchemaContext) => void, models: Models): Class[] {
  const reached = new Set<View>();
  const pathOf = (view: View): string => {
    reached.add(view);
    return models.pathOf(view);
  };
  const context = { views: models.views, pathOf };
  describe(context);
  for (const view of reached) describeView(view, context);
  return [...new Set([...reached].map((view) => models.modelAt(models.pathOf(view))))];
}
