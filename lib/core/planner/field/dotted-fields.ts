import { type FieldOptions, NO_OPTIONS } from '../../declarations/field-options.js';
import { isModelClass, itemOf } from '../../declarations/target-kinds.js';
import { Json } from '../../declarations/targets.js';
import { type ClassField, reflectedTypeOf } from '../../fields/class-field.js';
import {
  foreignKeysOf,
  hasPlainRows,
  holdsBareId,
  keyFieldsOf,
} from '../../interop/orm/entities.js';
import { Problem } from '../../issues/problem.js';
import type { FieldPlan, KeyedCollection, Read } from '../../plan/plan.js';
import { type Class, extendsClass } from '../../values/class.js';
import { formatPath, type Path, type Segment, startsWith } from '../../values/path.js';
import { entityTarget, targetOf } from '../target/find-target.js';
import { buildField } from './build-field.js';
import { followDestination } from './dotted-path.js';
import type { FieldContext } from './field-context.js';
import { fieldValue } from './field-value.js';
import { optionsIn, overlayOptions } from './option-table.js';

const SHARED_HOLDER = new Problem(
  'invalid_option',
  'A dotted rule cannot write inside a `byReference` field, as that would change the source. Drop one of the two.',
);

function headOptions({ pair }: FieldContext, head: ClassField): FieldOptions {
  return overlayOptions(head.options, pair.rules.fields.get(head.name)?.options);
}

function gatesOf({ groups, when }: FieldPlan): FieldOptions[] {
  return [
    ...groups.map((anyOf) => ({ groups: anyOf })),
    ...when.map((ask) => ({ when: ask as never })),
  ];
}

/** Checks the dotted paths that this mapping only names, as `ignore` does. */
export function checkScope(context: FieldContext): void {
  const { planning, pair, fields, scope } = context;
  if (scope === pair.node.scope || pair.isMapped !== undefined) return;
  for (const { path, effect } of scope.slice(pair.node.scope.length)) {
    const head = fields.get(path[0] as string);
    const isWritten = context.dotted.some(
      (other) => startsWith(other, path) && other.length === path.length,
    );
    if (head === undefined || path.length === 1 || (isWritten && effect !== 'ignore')) continue;
    const walk = { inverted: false, namesOnly: true };
    const followed = followDestination(planning, head, headOptions(context, head), path, walk);
    if (followed instanceof Problem) context.report(formatPath(path), followed);
  }
}

/** The key of a join table's row holds its parent's, which a query fills in. The rest names the item. */
function keysAmongSiblings(item: Class, owner: Class, named: Segment): readonly string[] {
  const keys = keyFieldsOf(item);
  if (!hasPlainRows(item)) return keys;
  const inherited = foreignKeysOf(item)
    .filter(({ related }) => extendsClass(owner, related))
    .flatMap(({ columns }) => columns.map(({ own }) => own));
  return keys.filter((key) => key === named || !inherited.includes(key));
}

/** `tagIds` from `tags.id` goes back as a list of references. Any other path through a list cannot go back. */
function listOfReferences(
  context: FieldContext,
  path: Path,
  head: FieldPlan,
  read: Read,
): FieldPlan | undefined {
  const field = context.fields.get(head.name) as ClassField;
  const options = headOptions(context, field);
  const declared =
    targetOf(context.planning, field, options) ?? entityTarget(context.planning, field);
  const item = itemOf(declared);
  // Where the id itself is stored, the ORM takes an object for its `_id`, which a row also shows as `id`.
  const isBareId = holdsBareId(context.pair.destination.type, head.name);
  const [key, ...otherKeys] = isBareId
    ? ['_id']
    : keysAmongSiblings(isModelClass(item) ? item : Object, context.pair.destination.type, path[1]);
  const isKey = path[1] === key || (isBareId && path[1] === 'id');
  if (path.length !== 2 || !isKey || otherKeys.length > 0) return undefined;
  const along = context.source.fieldsAlong(read).map((source) => source.options);
  // Items that stay keep their object, and with it all that was loaded of them.
  const asSent: KeyedCollection = { key, removeOrphans: true, takesSentOrder: true };
  const collection = along.at(-1)?.collection ?? (isModelClass(item) ? asSent : undefined);
  const target = isModelClass(item) ? declared : [Json];
  return buildField({
    path: head.path,
    field,
    read,
    value: fieldValue(context, {
      name: head.name,
      target,
      behind: undefined,
      options: NO_OPTIONS,
      scope: [],
      from: Object,
      isReference: true,
    }),
    write: head.write,
    options: { collection, set: options.set },
    restrictions: [...gatesOf(head), ...context.source.restrictionsAlong(read)],
    steps: [{ kind: 'wrap items', key }],
    sent: head.sent,
    inverted: true,
  });
}

function passesThroughList(
  context: FieldContext,
  path: Path,
  head: ClassField,
  read: Read,
): boolean {
  if (typeof path[1] !== 'string') return false;
  const target =
    targetOf(context.planning, head, head.options) ?? entityTarget(context.planning, head);
  const reflected = reflectedTypeOf(head);
  if (Array.isArray(target) || reflected === Array || reflected === Set) return true;
  // Where the entity does not tell, a list of keys can only have come from a list of objects.
  const isKey = path[1] === 'id' || holdsBareId(context.pair.destination.type, head.name);
  return target === undefined && isKey && Array.isArray(context.source.fieldBehind(read)?.target);
}

function dottedField(context: FieldContext, given: Path, head: FieldPlan): FieldPlan | undefined {
  const { planning, pair, source } = context;
  const name = formatPath(given);
  const rule = pair.rules.fields.get(name);
  const inverted = rule?.source === undefined;
  const headField = context.fields.get(head.name) as ClassField;
  const isIgnored = context.scope.some(
    ({ path, effect }) => effect === 'ignore' && startsWith(given, path),
  );
  const read = context.reads.ruled(given, rule, []) as Read;
  if (inverted && passesThroughList(context, given, headField, read))
    return isIgnored || headField.ignored
      ? undefined
      : listOfReferences(context, given, head, read);

  const walk = { inverted: inverted || pair.reverse?.isReverse === true, namesOnly: false };
  const followed = followDestination(
    planning,
    headField,
    headOptions(context, headField),
    given,
    walk,
  );
  if (followed instanceof Problem) return inverted ? undefined : context.report(name, followed);
  if (isIgnored || followed.fields.some((field) => field.ignored)) return undefined;
  const leaf =
    typeof given.at(-1) === 'string' && followed.fields.length > 1
      ? followed.fields.at(-1)
      : undefined;
  const above = followed.fields.slice(1).filter((field) => field !== leaf);
  if (
    headOptions(context, headField).byReference ||
    above.some(({ options }) => options.byReference)
  )
    return context.report(name, SHARED_HOLDER);

  context.warnOfDropped(
    name,
    'dotted',
    leaf?.options ?? NO_OPTIONS,
    'where a dotted rule writes the field',
  );
  // `when`, `default` and `required` are about the object that holds the field, so they wait until that exists.
  const {
    when: _when,
    default: fallback,
    required,
    ...inner
  } = optionsIn('dotted', leaf?.options ?? NO_OPTIONS);
  const own = overlayOptions(inner, rule?.options);
  context.checkDeclaration(name, own, []);
  const behind = source.fieldBehind(read);
  const options = overlayOptions(behind?.options ?? own, own);
  const target = options.type ? targetOf(planning, headField, options) : followed.target;
  return buildField({
    path: followed.path,
    holders: followed.holders,
    read,
    value: fieldValue(context, { name, target, behind, options, scope: [] }),
    write: options.set ? 'method' : 'assign',
    options,
    innerOptions: { default: fallback, required },
    restrictions: [
      ...gatesOf(head),
      own,
      ...followed.fields
        .slice(1)
        .flatMap((field) => [{ groups: field.options.groups }, ...field.restrictions]),
      ...source.restrictionsAlong(read),
    ],
    readsRow: context.readsRow,
    versions: head.versions,
    steps: context.convertStep(name, own, inverted ? behind : undefined),
    sent: head.sent,
    inverted: walk.inverted,
  });
}

/** A key decides which object a holder is, so it is written first. A `length` needs its holder to exist. */
function rankOf({ holders, path }: FieldPlan): number {
  const leaf = path.at(-1) as string;
  return holders.at(-1)?.keyFields.includes(leaf) ? 0 : leaf === 'length' ? 2 : 1;
}

export function dottedFields(context: FieldContext, own: readonly FieldPlan[]): FieldPlan[] {
  return context.dotted
    .flatMap(
      (path) =>
        dottedField(context, path, own.find(({ name }) => name === path[0]) as FieldPlan) ?? [],
    )
    .sort((a, b) => rankOf(a) - rankOf(b));
}
