import { formatPath, nameOf, remember } from '../../core/door/helpers.js';
import type { MappingIssue } from '../../core/index.js';
import { walkHandlerType } from '../../nest/routes/check-handler-type.js';
import type { Route } from '../../nest/routes/discover-routes.js';
import type { Models } from './assign-models.js';
import { placeInResponse } from './describe-route.js';
import { describeView, type Property } from './describe-view.js';
import { resultOfNull } from './presence.js';
import { ANY } from './schema.js';
import type { View, Views } from './views.js';

/** How the field then departs from the document, and the fix. */
function faultOf(view: View, property: Property, views: Views): string | undefined {
  const { field, schema, nullable, required } = property;
  const mapped = resultOfNull(view, field);
  const result = mapped === 'null' && views.omitsNull(view) ? 'left out' : mapped;
  if (result === 'null' && !nullable && schema !== ANY)
    return 'sends null here, which the document forbids. Let the field be null, or give it `default` or `required`.';
  return result === 'left out' && required
    ? 'leaves this field out, which the document requires. Make it optional, or give it `default` or `required`.'
    : undefined;
}

/** A warning for each field whose type rules out what a null in the handler's type makes of it. */
export function findNulls({ views, drafts }: Models, route: Route): MappingIssue[] {
  const { response } = route;
  const walk = walkHandlerType(views.reader, route);
  if (response === undefined || walk === undefined) return [];
  return walk.nulls.flatMap((source) =>
    views
      .of(source.node, placeInResponse(views.reader, response, source.selection))
      .flatMap((view) => {
        const properties = remember(drafts, view, () =>
          describeView(view, { views, pathOf: () => '' }),
        );
        const property = properties.find(({ field }) => field.name === source.name);
        const fault = property && faultOf(view, property, views);
        if (fault === undefined) return [];
        const message = `${route.name} (${walk.location}) returns a type in which '${formatPath(source.from)}' may be null. It then ${fault}`;
        return { path: `${nameOf(view.type)}.${source.name}`, code: 'undocumented_field', message };
      }),
  );
}
