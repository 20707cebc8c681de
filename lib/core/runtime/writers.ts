import { readKey, readPath } from '../access/read-key.js';
import { keepState, type UndoLog } from '../access/undo.js';
import { holdsBareId, keyFieldsOf } from '../interop/orm/entities.js';
import type { ToColumn } from '../interop/orm/entity.js';
import { isOrmCollection, tracksWrites, unwrapToEdit } from '../interop/orm/orm-wrappers.js';
import { expected, ProblemError } from '../issues/problem.js';
import { type FieldPlan, type Holder, hasStep, type ObjectPlan } from '../plan/plan.js';
import { classOf, instantiate } from '../values/class.js';
import { abandon, type Fields, isList, isNil, isObject, isThenable } from '../values/kinds.js';
import { remember } from '../values/memo.js';
import type { Segment } from '../values/path.js';
import { isIdentifier } from '../values/value-objects.js';
import type { BuildRecords } from './build-records.js';
import { ASYNC, type Compilation, UPDATE } from './compilation.js';
import { createBlank, LAZY_DESTINATION } from './destinations.js';
import { passesAgain } from './gates.js';
import { fieldMapper } from './map-field.js';
import { checkLoaded } from './orm/loaded-parts.js';
import { type Review, watchMember } from './orm/watch-update.js';
import { AS_IT_IS, writeItemKeys, writeMember } from './orm/write-rows.js';
import { isSameKey } from './orm/same-key.js';
import { carryKey, watchForeignKeys } from './row-identity.js';
import type { Run } from './run.js';
import { stageAction } from './staging.js';

/** Writes a field that is more than an assignment: through a setter, a method or a dotted path. */
export type Writer = (
  destination: Fields,
  value: unknown,
  run: Run,
  source: unknown,
  inPlace: boolean,
) => void;

interface Write {
  readonly run: Run;
  readonly source: unknown;
  readonly undo: UndoLog | undefined;
  /** Gathers what is left to do for the stored objects on a dotted path. */
  readonly watched?: Review[];
  readonly fit?: ToColumn;
}

/** A new object on a dotted path. It is assigned once it is filled, as a setter may store a copy of it. */
type Created = readonly [owner: Fields, key: Segment, object: Fields];

const LATE_SET = expected(
  '`set` to finish at once',
  'Do async work in the rule or in `after`.',
  'async_value',
);

/** The relations that a null key has cleared in a call. Their other fields must not bring them back. */
const cleared = new WeakMap<Run, Map<object, Set<Segment>>>();

/** Asks each `when` along a dotted path, before any object on it is created. */
function passesHolders(
  records: BuildRecords,
  destination: Fields,
  { holders, path }: FieldPlan,
  { run, source }: Write,
): boolean {
  return holders.every(({ when }, step) => {
    if (when === undefined) return true;
    const holder = readPath(destination, path.slice(0, step + 1));
    return passesAgain(when, path[step + 1] as string, records.of(holder), source, run);
  });
}

function createHolder(
  records: BuildRecords,
  { type, when }: Holder,
  isBlank: boolean,
  source: unknown,
): Fields {
  const holder = isBlank ? createBlank(type) : instantiate(type);
  // Its `when` is about the source that it was put together from, also when the object is sent later.
  if (when !== undefined) records.set(holder, { plan: undefined, source });
  return holder;
}

/** A reference may be stored as the id itself, so that `author.id` is written to `author`. */
function isBareId(holder: Fields, key: Segment, old: unknown, leaf: Segment): boolean {
  if (leaf !== 'id' && leaf !== '_id') return false;
  return (isObject(old) && isIdentifier(old)) || holdsBareId(classOf(holder), key);
}

function writeDotted(
  compilation: Compilation,
  destination: Fields,
  field: FieldPlan,
  value: unknown,
  isUpdate: boolean,
  write: Write,
  created: Created[],
): void {
  const { holders, path, inverted } = field;
  const { records } = compilation;
  const { run, undo, source, watched } = write;
  if (!passesHolders(records, destination, field, write)) return;
  const leaf = path[path.length - 1];
  let holder = destination;
  for (const [step, link] of holders.entries()) {
    const { key } = link;
    const isLast = step === holders.length - 1;
    const old = unwrapToEdit(readKey(holder, key));
    // A length is a count of something else. Writing it would cut a list short.
    if (leaf === 'length' && (!isObject(old) || (isLast && isList(old)))) return;
    if (isLast && isBareId(holder, key, old, leaf)) {
      if (!isSameKey(readKey(old, '_id'), value)) writeMember(holder, key, value, run, undo);
      return;
    }
    if (isLast && isOrmCollection(old)) return writeItemKeys(old, field, value, undo);
    const keyFields =
      link.type === Object && isObject(old) ? keyFieldsOf(classOf(old)) : link.keyFields;
    // A key names another row. It is never a change to the one that is there.
    const rest = path.slice(step + 1);
    const isEmbeddedKey = rest.length === 2 && holders[step + 1].keyFields.includes(leaf as string);
    const isNamed =
      (isLast || (isEmbeddedKey && link.type !== Object)) &&
      keyFields.includes(rest[0] as string) &&
      (isUpdate || inverted);
    if (isNamed && isUpdate && value === null) {
      remember(
        remember(cleared, run, () => new Map()),
        holder,
        () => new Set(),
      ).add(key);
      return writeMember(holder, key, null, run, undo);
    }
    if (old === null && cleared.get(run)?.get(holder)?.has(key)) return;
    if (isThenable(old)) throw new ProblemError(LAZY_DESTINATION);
    const isOtherRow = isNamed && undo !== undefined && !isSameKey(readPath(old, rest), value);
    if (watched !== undefined && !isNamed && holder !== created.at(-1)?.[2]) {
      const problem = checkLoaded(compilation, run, holder, String(key), 'edits fields');
      if (problem !== undefined) throw new ProblemError(problem);
    }
    if (watched !== undefined) watched.push(...watchMember(compilation, holder, String(key)));
    if (isObject(old) && !isOtherRow) {
      if (link.when !== undefined && undo === undefined && records.of(old) === undefined)
        records.set(old, { plan: undefined, source });
      if (link.foreignKeys.length > 0) watched?.push(watchForeignKeys(old, link.foreignKeys));
      holder = old;
      continue;
    }
    if (value === null && !run.kind.blank) return;
    const next = createHolder(records, link, isNamed || run.kind.blank, source);
    if (isObject(old)) carryKey(old, next, keyFields);
    created.push([holder, key, next]);
    holder = next;
  }
  writeMember(holder, leaf, value, run, undo, write.fit);
}

export function writerOf(compilation: Compilation, field: FieldPlan, mode: number): Writer {
  const { set, read } = field;
  const fit = read.kind === 'function' || hasStep(field, 'convert', 'parse') ? AS_IT_IS : undefined;
  const writeNow = (destination: Fields, value: unknown, write: Write): void => {
    if (set === undefined) {
      // The path may end in a list or a Map that tells the destination of the write.
      if (write.undo !== undefined && tracksWrites(destination)) keepState(destination, write.undo);
      const created: Created[] = [];
      writeDotted(compilation, destination, field, value, (mode & UPDATE) !== 0, write, created);
      for (const [owner, key, object] of created.reverse())
        writeMember(owner, key, object, write.run, write.undo, fit);
      return;
    }
    keepState(destination, write.undo);
    const result = set(destination, value);
    if (!isThenable(result)) return;
    abandon(result);
    throw new ProblemError(LATE_SET);
  };
  return (destination, value, run, source, inPlace) => {
    if (inPlace)
      return stageAction(run, field.path, (undo) => {
        const watched: Write['watched'] = [];
        writeNow(destination, value, { run, source, undo, watched, fit });
        for (const review of watched) review(undo);
      });
    try {
      writeNow(destination, value, { run, source, undo: undefined, fit });
    } catch (error) {
      run.failed(error, field.path, 'write_failed');
    }
  };
}

/** Applies the `default` and `required` of a dotted rule's last field, once it is known that its object exists. */
export function holderCompleter(
  compilation: Compilation,
  plan: ObjectPlan,
  field: FieldPlan,
  mode: number,
): Writer {
  const write = writerOf(compilation, field, mode);
  const absence = field.absenceInHolder ?? field.absence;
  const whenAbsent = fieldMapper(
    compilation,
    plan,
    { ...field, absence, steps: [] },
    mode & ~ASYNC,
  );
  return (destination, value, run, source) => {
    const holder = readPath(destination, field.path.slice(0, -1));
    if (
      !isObject(holder) ||
      !passesHolders(compilation.records, destination, field, { run, source, undo: undefined })
    )
      return;
    const result = whenAbsent(value, run);
    if (!isNil(result)) write(destination, result, run, source, false);
  };
}
