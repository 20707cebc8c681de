import { isNestedInSchema } from '../../core/door/declarations.js';
import { type Class, identityOf, remember } from '../../core/door/helpers.js';
import { shownClassOf } from './choose-class.js';
import { describeView } from './describe-view.js';
import { type View, Views } from './views.js';

/** The views that each view's schema refers to. */
export type References = ReadonlyMap<View, ReadonlySet<View>>;

/**
 * Classes that stand for the same type go by name, which only chooses among equal schemas. Each DTO has its own
 * class for a schema that several share, and both `genericOf` and the compiler plugin make one for `PageDto<UserDto>`.
 */
function kindOf(view: View): string {
  const type = shownClassOf(view);
  if (isNestedInSchema(type)) return type.name;
  const base = Object.getPrototypeOf(type) as Class;
  const isFilledIn = base.name !== '' && type.name.startsWith(`${base.name}Of`);
  return isFilledIn ? `${type.name}#${identityOf(base)}` : `#${identityOf(type)}`;
}

function splitBy(all: readonly View[], keyOf: (view: View) => string): View[][] {
  const parts = new Map<string, View[]>();
  for (const view of all) remember(parts, keyOf(view), () => []).push(view);
  return [...parts.values()];
}

/** Gives each view the first of `all` that has the same schema. */
export function groupEqual(
  all: readonly View[],
  references: References,
  views: Views,
): (view: View) => View {
  const holders = new Map<View, View[]>();
  for (const [view, inner] of references)
    for (const held of inner) remember(holders, held, () => []).push(view);
  const groups = new Map<View, View[]>();
  const groupOf = (view: View): View[] => groups.get(view) as View[];
  const context = { views, pathOf: (view: View) => String(identityOf(groupOf(view)[0])) };
  const schemaOf = (view: View): string =>
    JSON.stringify(
      describeView(view, context).map(({ key, schema, remarks, required }) => [
        key,
        schema,
        remarks,
        required,
      ]),
    );
  // Views can hold each other, so groups start as whole classes. One that splits has its holders looked at again.
  const pending = new Set(splitBy(all, kindOf));
  for (const group of pending) for (const view of group) groups.set(view, group);
  for (const group of pending) {
    pending.delete(group);
    const parts = group.length > 1 ? splitBy(group, schemaOf) : [group];
    if (parts.length === 1) continue;
    for (const part of parts) for (const view of part) groups.set(view, part);
    for (const holder of group.flatMap((view) => holders.get(view) ?? []))
      pending.add(groupOf(holder));
  }
  return (view) => groupOf(view)[0];
}
