import { type Fields, formatPath, isObject, nameOf } from '../../../core/door/helpers.js';
import type { FieldPlan, PlanReader } from '../../../core/door/plan-reader.js';
import { isAboutItemKey, keyPathIn, readPath, type TracedRow } from '../../../core/door/rows.js';
import type { MappingIssue } from '../../../core/index.js';
import type { BlindRead, Drafts } from './drafts.js';
import { fillersOf, NOT_LOADED } from './writer.js';

// What goes wrong while a draft is updated may be the fault of what was not loaded.

function hasItsKeys(reader: PlanReader, field: FieldPlan, key: string, items: unknown): boolean {
  const paths = reader.plansInside(field.value).map((plan) => keyPathIn(plan, key) ?? []);
  return (
    Array.isArray(items) &&
    items.every((item) => paths.every((path) => readPath(item, path) !== undefined))
  );
}

/** The lists whose keys are checked, and that were sent though their stored keys are not known. */
export function uncheckedLists(
  reader: PlanReader,
  drafts: Drafts,
  rows: readonly TracedRow[],
  issues: readonly MappingIssue[],
): MappingIssue[] {
  const refused = issues.filter(isAboutItemKey);
  if (refused.length === 0) return [];
  return rows.flatMap((row) => {
    // Null is for the object of a to-one relation that has none, or that is not loaded.
    const stored: Fields | undefined =
      row.current === null && !isInLoadedRelation(drafts, rows, row)
        ? {}
        : drafts.storedOf(row.current);
    return row.plan.fields.flatMap((field) => {
      const { collection } = field;
      const path = formatPath([...row.path, ...field.path]);
      const isUnchecked =
        stored !== undefined &&
        isObject(collection) &&
        collection.unknown === 'refuse' &&
        refused.some((issue) => issue.path.startsWith(`${path}[`)) &&
        !hasItsKeys(reader, field, collection.key, readPath(stored, field.path));
      return isUnchecked ? [NOT_LOADED.at(path)] : [];
    });
  });
}

function isInLoadedRelation(drafts: Drafts, rows: readonly TracedRow[], row: TracedRow): boolean {
  const outerPath = formatPath(row.path.slice(0, -1));
  const outer = rows.find(({ path }) => formatPath(path) === outerPath);
  return drafts.storedOf(outer?.current)?.[row.path[row.path.length - 1]] !== undefined;
}

/** The mapper itself looks at keys, at both ends of a foreign key, and at what it is about to replace. */
function isMappersOwn({ draft, model, name }: BlindRead, rows: readonly TracedRow[]): boolean {
  const isLink = [...model.relations.values()].some(
    (link) => link.columns.includes(name) || (link.name === name && link.columns.length > 0),
  );
  if (isLink || model.key.includes(name)) return true;
  return rows.some((row) =>
    fillersOf(row).some(
      ({ field, path, sent }) =>
        sent !== undefined &&
        field.set === undefined &&
        path.some(
          (step, index) => step === name && readPath(row.current, path.slice(0, index)) === draft,
        ),
    ),
  );
}

/** What a hook or a `set` function has read of a row that was loaded without it. */
export function blindReads(drafts: Drafts, rows: readonly TracedRow[]): MappingIssue[] {
  const reads = [...drafts.blindReads];
  const hasUserCode = rows.some(
    ({ plan }) => plan.after.length > 0 || plan.fields.some(({ set }) => set !== undefined),
  );
  const paths = (hasUserCode ? reads : [])
    .filter((read) => !isMappersOwn(read, rows))
    .map(({ model, name }) => `${nameOf(model.type)}.${name}`);
  return [...new Set(paths)].map((path) => NOT_LOADED.at(path));
}
