import { CALL_CHECKS, checkOptions } from '../../core/door/declarations.js';
import {
  type Class,
  expected,
  type Fields,
  isObject,
  nameOf,
  refuseAny,
} from '../../core/door/helpers.js';
import { PlanReader } from '../../core/door/plan-reader.js';
import {
  isSameKey,
  type PrismaModel,
  prismaModelOf,
  settingsIn,
  traceRows,
} from '../../core/door/rows.js';
import {
  type IssueCode,
  type MapOptions,
  type Mapper,
  MappingError,
  type MappingIssue,
} from '../../core/index.js';
import { noteRefusal } from '../../nest/refused-updates.js';
import type { PrismaModelClass } from './model-types.js';
import { Drafts } from './writes/drafts.js';
import { rowData } from './writes/row-data.js';
import { blindReads, uncheckedLists } from './writes/unloaded.js';
import { Writer } from './writes/writer.js';

/** Options for `toPrismaUpdate()`. Pass `from` when the source is a plain object from a client. */
export interface PrismaUpdateOptions extends MapOptions {
  /**
   * The stored row, with the relations that the DTO edits. It is not changed. Without it, an update
   * that depends on what is stored gives the error `not_loaded`.
   */
  readonly existing?: object;
}

const MOST_ISSUES = 100;
/** What a client can correct, if its DTO fills that path. */
const ABOUT_DATA = new Set<IssueCode>(['invalid_value', 'required', 'unknown_tag']);

const UPDATE_CHECKS = {
  ...CALL_CHECKS,
  existing: [
    'one loaded row',
    (value: unknown): boolean => isObject(value) && !Array.isArray(value) && !('then' in value),
  ] as const,
};

const NO_MODEL = expected(
  'the class of a Prisma model',
  'Add `generator mapto { provider = "nestjs-mapto" }` to the schema, and import the class from its output.',
  'invalid_target',
);
const NO_OBJECT = expected('an object', 'Map the items of a list one by one.');

function distinct(issues: readonly MappingIssue[]): MappingIssue[] {
  const byText = new Map(issues.map((issue) => [`${issue.path} ${issue.code}`, issue]));
  return [...byText.values()].slice(0, MOST_ISSUES);
}

/** A body that repeats the row's id must not renumber it. A key that the application chooses may be renamed. */
function keepGeneratedKey(mapper: Mapper, model: PrismaModel, draft: Fields, stored: Fields): void {
  for (const name of model.key.filter((key) => model.columns.get(key)?.hasDefault)) {
    if (stored[name] !== undefined && !isSameKey(stored[name], draft[name])) {
      PlanReader.of(mapper).warn({
        path: `${nameOf(model.type)}.${name}`,
        code: 'changed_key',
        message:
          "An update had another value for the row's generated key, which was left as it is. Leave the key out of the update's DTO, or mark it `readOnly`.",
      });
    }
    draft[name] = stored[name];
  }
}

/** Lets the mapper fill a draft of the stored row, or a new row, and writes the difference as a query. */
function dataFor(
  mapper: Mapper,
  source: unknown,
  target: Class,
  options: MapOptions,
  stored: Fields | undefined,
): Fields {
  const refuse = (issues: readonly MappingIssue[]): never => {
    const error = new MappingError(distinct(issues));
    if (issues.every(({ code }) => ABOUT_DATA.has(code)))
      noteRefusal({ error, source, target, options });
    throw error;
  };
  const model = prismaModelOf(target) ?? refuse([NO_MODEL.at('')]);
  if (!isObject(source)) refuse([NO_OBJECT.at('')]);
  const drafts = new Drafts();
  const draft = stored && drafts.of(stored, model, target);
  const { result, rows, issues } = traceRows(mapper, source, target, options, draft);
  const unloaded = [
    ...blindReads(drafts, rows),
    ...uncheckedLists(PlanReader.of(mapper), drafts, rows, issues),
  ];
  if (unloaded.length + issues.length > 0) refuse(unloaded.length > 0 ? unloaded : issues);

  if (draft !== undefined) keepGeneratedKey(mapper, model, draft, stored as Fields);
  const writer = new Writer(rows, drafts, settingsIn(options), rowData);
  const values = draft ?? (result as Fields);
  const data = writer.dataOf({
    model,
    values,
    stored,
    path: [],
    fillers: writer.fillersOf(values),
  });
  return writer.issues.length > 0 ? refuse(writer.issues) : data;
}

/**
 * The `data` for Prisma's `create`, with nested creates, and `connect` for the rows that are only named.
 * @example prisma.order.create({ data: toPrismaCreate(mapper, dto, Order) })
 * @throws MappingError if a value does not fit the schema
 */
export function toPrismaCreate<
  Model extends PrismaModelClass,
  Data extends Model['$types']['create' | 'checkedCreate'] = Model['$types']['create'],
>(mapper: Mapper, source: unknown, model: Model, options: MapOptions = {}): Data {
  refuseAny(checkOptions(options, CALL_CHECKS));
  return dataFor(mapper, source, model, options, undefined) as Data;
}

/**
 * The `data` for one `update` that stores what `mapInto` would make of the row. It never edits or
 * takes a child of another parent.
 * @example prisma.order.update({ where: { id }, data: toPrismaUpdate(mapper, dto, Order, { existing }) })
 * @throws MappingError if a value does not fit the schema, or the update needs more of `existing`
 */
export function toPrismaUpdate<
  Model extends PrismaModelClass,
  Data extends Model['$types']['update' | 'checkedUpdate'] = Model['$types']['update'],
>(mapper: Mapper, source: unknown, model: Model, options: PrismaUpdateOptions = {}): Data {
  refuseAny(checkOptions(options, UPDATE_CHECKS));
  const { existing = {}, ...call } = options;
  return dataFor(mapper, source, model, call, existing as Fields) as Data;
}
