import { mayBeMissing } from '../../core/door/declarations.js';
import { keysOf, nameOf } from '../../core/door/helpers.js';
import {
  type FieldPlan,
  isConditional,
  type ObjectPlan,
  pathsOf,
  type PlanReader,
} from '../../core/door/plan-reader.js';
import type { MappingIssue } from '../../core/index.js';

/** Only a key that reads as a column's name is looked at, since any other may be a value. */
const COLUMN = /^[a-z]\w{0,62}(?:\.\w{1,63})?$/i;

function letters(name: string): string {
  return name.replaceAll(/[_.-]/g, '').toLowerCase();
}

/** Whether the key is `<table>_<name>` or `<table>.<name>`, with the name in any case. */
function isBehindPrefix(key: string, name: string): boolean {
  return [...key.matchAll(/[_.]/g)].some(
    ({ index }) => letters(key.slice(index)) === letters(name),
  );
}

function isRequired(reader: PlanReader, { destination }: ObjectPlan, field: FieldPlan): boolean {
  const isFilledAnyway =
    field.absence.fallback !== undefined || field.hasInitialValue || field.inclusions.length > 0;
  return (
    field.sent &&
    !isFilledAnyway &&
    !isConditional(field) &&
    field.steps.every(({ kind }) => kind !== 'transform') &&
    !mayBeMissing(reader.modelOf(destination).field(field.name).facts)
  );
}

/** A raw query names its columns after their table, as in `user_id`, and no policy looks behind that. */
export function* prefixedColumns(
  reader: PlanReader,
  plan: ObjectPlan,
  row: object,
): Iterable<MappingIssue> {
  if (plan.origin === 'copy') return;
  const keys = keysOf(row);
  const keysReadBy = ({ read }: FieldPlan): string[] =>
    [
      ...pathsOf(read),
      ...(read.kind === 'match' ? reader.candidatesAmong(read, keys) : []).map(({ path }) => path),
    ]
      .map(([head]) => String(head))
      .filter((key) => key in row);
  const readKeys = new Set(plan.fields.flatMap(keysReadBy));
  const unread = keys.filter((key) => COLUMN.test(key) && !readKeys.has(key));
  for (const field of plan.fields) {
    const { name, read } = field;
    const isByName = read.kind === 'match' || pathsOf(read).some((path) => path.join('.') === name);
    const key = isByName && unread.find((one) => isBehindPrefix(one, name));
    if (!key || keysReadBy(field).length > 0 || !isRequired(reader, plan, field)) continue;
    const message = `A response lacks this field, while its row has '${key}'. Select that column as '${name}', or read it with @MapFrom. If the field may be missing, mark it optional.`;
    yield { path: `${nameOf(plan.destination)}.${name}`, code: 'prefixed_column', message };
  }
}
