import type { ClassModel, ClassModels } from '../../fields/class-model.js';
import { declaredAncestry } from '../../interop/orm/declared-ancestry.js';
import { type DeclaredMapping, type FieldRule, noClauses } from '../../profile/declared-mapping.js';
import type { Class } from '../../values/class.js';
import { remember } from '../../values/memo.js';
import type { Path } from '../../values/path.js';

// A class with none of this library's decorators lends a mapped type the rules of the fields that it
// takes, and no more. The rest of its mapping, such as the role of a new row, is about that class alone.

/** For a class in the lineage of `type`: whether it is such an original. */
export function isLender(models: ClassModels, related: Class | undefined, type: Class): boolean {
  return (
    related !== undefined &&
    related !== type &&
    !declaredAncestry(type).includes(related) &&
    !models.look(related).decorated
  );
}

/** Whether the path starts at a field that the mapped type has, and did not declare itself. */
function isTaken({ fields }: ClassModel, [name]: Path): boolean {
  return fields.get(name as string)?.isRestated === false;
}

function isRestated({ fields }: ClassModel, [name]: Path): boolean {
  return fields.get(name as string)?.isRestated === true;
}

function saysNothing(mapping: DeclaredMapping): boolean {
  const { rules, ignored, hidden, before, after, included, converters, subtypes } = mapping;
  const lists = [rules, ignored, hidden, before, after, included, converters, subtypes];
  return (
    lists.every(({ length }) => length === 0) &&
    mapping.construct === undefined &&
    Object.keys(mapping.options).length === 0
  );
}

const lent = new WeakMap<DeclaredMapping, WeakMap<ClassModel, DeclaredMapping | null>>();

/** Plans are told apart by their mappings, so the same arguments give the same one. */
function once(
  mapping: DeclaredMapping,
  model: ClassModel,
  make: () => DeclaredMapping | null,
): DeclaredMapping | null {
  return remember(
    remember(lent, mapping, () => new WeakMap()),
    model,
    make,
  );
}

/** What a mapping to the original says of a mapped type. Null if that is nothing. */
export function lentToDestination(
  mapping: DeclaredMapping,
  model: ClassModel,
): DeclaredMapping | null {
  return once(mapping, model, () => {
    const part = {
      ...mapping,
      rules: mapping.rules.filter(({ path }) => isTaken(model, path)),
      ignored: mapping.ignored.filter((path) => !isRestated(model, path)),
    };
    const bearing = { ...part, ignored: part.ignored.filter((path) => isTaken(model, path)) };
    return saysNothing(bearing) ? null : part;
  });
}

/** What a mapping from the original adds to one that the mapped type has itself. */
export function lentToSource(mapping: DeclaredMapping, model: ClassModel): DeclaredMapping {
  return once(mapping, model, () => {
    const { mapId, implicit } = mapping.options;
    const applies = ({ path, source }: FieldRule): boolean =>
      source?.kind === 'path'
        ? isTaken(model, source.path)
        : !isRestated(model, path) && (source?.kind === 'function' || isTaken(model, path));
    const rules = mapping.rules.filter(applies);
    const names = [...model.fields.keys()].map((name): Path => [name]);
    const addsFields = names.some((path) => isRestated(model, path));
    const isListed = ([name]: Path): boolean =>
      rules.some(({ path, source }) => (source?.kind === 'path' ? source.path : path)[0] === name);
    // An allow-list goes on hiding the fields that it left out, and says nothing of new ones.
    const unlisted =
      implicit === false && addsFields
        ? names.filter((path) => isTaken(model, path) && !isListed(path))
        : [];
    return {
      ...mapping,
      ...noClauses(),
      options: { ...(mapId && { mapId }), ...(implicit === false && !addsFields && { implicit }) },
      rules,
      ignored: mapping.ignored.filter((path) => !isRestated(model, path)),
      hidden: [...mapping.hidden.filter((path) => !isRestated(model, path)), ...unlisted],
      converters: mapping.converters,
    };
  }) as DeclaredMapping;
}
