import { getSchemaPath } from '@nestjs/swagger';
import { isDescribedBySchema } from '../../core/door/declarations.js';
import type { Class } from '../../core/door/helpers.js';
import type { UnmappedUses } from './unmapped-uses.js';
import { userPropertyNames } from './user-properties.js';
import { keyOf, type View } from './views.js';

function classNamed(name: string): Class {
  return Object.defineProperty(class {}, 'name', { value: name });
}

function schemaNameOf(type: Class): string {
  return getSchemaPath(type).split('/').at(-1) || 'Anonymous';
}

/** Swagger lists every field that the user documented, also one that this view leaves out. */
function showsAllDocumented({ type, fields }: View): boolean {
  return userPropertyNames(type).every((name) => fields.some((field) => field.name === name));
}

/** Whether to write the view on its class would make the document untrue where no mapping runs. */
function isNeededElsewhere({ type, usage, fields }: View, uses: UnmappedUses): boolean {
  const renames = fields.some((field) => keyOf(field) !== field.name);
  return (
    (uses.inRequests.has(type) && (usage === 'response' || renames)) ||
    (uses.inResponses.has(type) && renames) ||
    (!uses.anywhere.has(type) && uses.paths.has(getSchemaPath(type)))
  );
}

/** A class that gives the view's schema the name of its DTO, if the view may have that name. */
export function classUnderOwnName(view: View, uses: UnmappedUses): Class | undefined {
  const { type } = view;
  if (type.name === '' || isNeededElsewhere(view, uses)) return undefined;
  // Swagger would merge in what nestjs-zod generates, which is the input side and has no dates.
  if ('isZodDto' in type && isDescribedBySchema(type))
    return uses.anywhere.has(type) ? undefined : classNamed(schemaNameOf(type));
  return showsAllDocumented(view) ? type : undefined;
}

export function classUnderNewName(view: View, isTaken: (path: string) => boolean): Class {
  const base = schemaNameOf(view.type) + (view.usage === 'response' ? 'Response' : 'Input');
  let name = base;
  for (let count = 2; isTaken(getSchemaPath(name)); count++) name = `${base}${count}`;
  return classNamed(name);
}
