import { getSchemaPath } from '@nestjs/swagger';
import type { Class } from '../../core/door/helpers.js';
import { Selection } from '../../core/door/plan-reader.js';
import { classUnderNewName, classUnderOwnName } from './choose-class.js';
import { describeView, type Property } from './describe-view.js';
import { groupEqual } from './group-views.js';
import type { UnmappedUses } from './unmapped-uses.js';
import { noting, type SchemaContext, type View, type Views } from './views.js';

/** Swagger makes a schema of a class, so each distinct view needs a class of its own. */
export interface Models extends SchemaContext {
  /** One of each set of equal views, with the DTO itself or a stand-in for it. */
  readonly distinct: ReadonlyMap<View, Class>;
  /** Each view's properties, from before any schema had a name. */
  readonly drafts: Map<View, readonly Property[]>;
  /** The class behind a `$ref`. */
  modelAt(path: string): Class;
  modelOf(view: View): Class;
  /** The classes that a class's schema refers to. */
  inside(model: Class): readonly Class[];
}

/** The most ordinary view has the first claim to its class's name. */
function rankOf({ usage, selection, version, settings, node, tag }: View): number {
  const isNarrowed =
    selection !== Selection.ALL ||
    version !== undefined ||
    settings !== undefined ||
    node.scope.length > 0 ||
    node.mapId !== undefined;
  const order = ['response', 'body', 'patch', 'query', 'partial'].indexOf(usage);
  return order * 4 + (isNarrowed ? 2 : 0) + (tag ? 1 : 0);
}

export function assignModels(views: Views, uses: UnmappedUses): Models {
  const references = new Map<View, Set<View>>();
  const drafts = new Map<View, readonly Property[]>();
  // Describing a view finds those inside it.
  for (const view of views.all()) {
    const inner = new Set<View>();
    references.set(view, inner);
    drafts.set(view, describeView(view, noting(inner, { views, pathOf: () => '' })));
  }
  const ranked = [...views.all()].sort((a, b) => rankOf(a) - rankOf(b));
  const firstOf = groupEqual(ranked, references, views);
  const firsts = new Set(ranked.map(firstOf));
  const distinct = new Map<View, Class>();
  const byPath = new Map<string, Class>();
  const assign = (view: View, model: Class): void => {
    distinct.set(view, model);
    byPath.set(getSchemaPath(model), model);
  };
  for (const view of firsts) {
    const own = classUnderOwnName(view, uses);
    if (own !== undefined && !byPath.has(getSchemaPath(own))) assign(view, own);
  }
  const isTaken = (path: string): boolean => byPath.has(path) || uses.paths.has(path);
  for (const view of firsts)
    if (!distinct.has(view)) assign(view, classUnderNewName(view, isTaken));

  const modelOf = (view: View): Class => distinct.get(firstOf(view)) as Class;
  const paths = new Map([...byPath].map(([path, model]) => [model, path]));
  const insides = new Map(
    [...distinct].map(([view, model]) => [model, Array.from(references.get(view) ?? [], modelOf)]),
  );
  return {
    views,
    distinct,
    drafts,
    modelOf,
    pathOf: (view) => paths.get(modelOf(view)) as string,
    modelAt: (path) => byPath.get(path) as Class,
    inside: (model) => insides.get(model) ?? [],
  };
}
