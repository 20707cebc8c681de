import { getSchemaPath } from '@nestjs/swagger';
import { genericBehind } from '../../core/door/declarations.js';
import { isGeneratedByZod, userPropertyNames } from '../../core/door/documents.js';
import type { Class } from '../../core/door/helpers.js';
import { objectNodesIn } from '../../core/door/plan-reader.js';
import type { UnmappedUses } from './unmapped-uses.js';
import { keyOf, type View } from './views.js';

function classNamed(name: string): Class {
  return Object.defineProperty(class {}, 'name', { value: name });
}

function schemaNameOf(type: Class): string {
  return getSchemaPath(type).split('/').at(-1) || 'Anonymous';
}

/** The class that a generic one was made from, if this very class was made so. */
function baseBehind(type: Class): Class | undefined {
  const base = genericBehind(type)?.base;
  return Object.getPrototypeOf(type) === base ? base : undefined;
}

/** Beneath a return type, the compiler plugin may stand for a class by a subclass that only adds its types. */
export function shownClassOf({ type }: View): Class {
  return (genericBehind(type)?.names.length === 0 && baseBehind(type)) || type;
}

/** `genericOf` names its class after others. Where `@ApiSchema` names those, a minifier cannot change the result. */
function nameOfView(view: View): string {
  const type = shownClassOf(view);
  const base = baseBehind(type);
  if (base === undefined) return schemaNameOf(type);
  const filled = (genericBehind(type)?.names ?? []).map((name) =>
    view.plans[0].fields
      .filter((field) => field.name === name)
      .flatMap(({ value }) => objectNodesIn(value).map((node) => node.type)),
  );
  const isNamed = [base, ...filled.flat()].some((part) => schemaNameOf(part) !== part.name);
  if (!isNamed || filled.some(({ length }) => length === 0)) return schemaNameOf(type);
  const names = filled.map((classes) => classes.map(schemaNameOf).join('Or'));
  return `${schemaNameOf(base)}Of${names.join('And')}`;
}

/** Swagger lists every field that the user documented, also one that this view leaves out. */
function showsAllDocumented({ type, fields }: View): boolean {
  return userPropertyNames(type).every((name) => fields.some((field) => field.name === name));
}

/** Whether to write the view on its class would make the document untrue where no mapping runs. */
function isNeededElsewhere(view: View, name: string, uses: UnmappedUses): boolean {
  const type = shownClassOf(view);
  const renames = view.fields.some((field) => keyOf(field) !== field.name);
  return (
    (uses.inRequests.has(type) && (view.usage === 'response' || renames)) ||
    (uses.inResponses.has(type) && renames) ||
    (!uses.anywhere.has(type) && uses.paths.has(getSchemaPath(name)))
  );
}

/** A class that gives the view's schema the name of its DTO, if the view may have that name. */
export function classUnderOwnName(view: View, uses: UnmappedUses): Class | undefined {
  const [type, name] = [shownClassOf(view), nameOfView(view)];
  if (type.name === '' || isNeededElsewhere(view, name, uses)) return undefined;
  // What nestjs-zod generates is the input side, and has no dates.
  if (isGeneratedByZod(type)) return uses.anywhere.has(type) ? undefined : classNamed(name);
  if (!showsAllDocumented(view)) return undefined;
  return name === schemaNameOf(type) || uses.anywhere.has(type) ? type : classNamed(name);
}

export function classUnderNewName(view: View, isTaken: (path: string) => boolean): Class {
  const base =
    nameOfView(view) +
    (view.usage === 'response' ? 'Response' : view.usage === 'partial' ? 'Part' : 'Input');
  let name = base;
  for (let count = 2; isTaken(getSchemaPath(name)); count++) name = `${base}${count}`;
  return classNamed(name);
}
