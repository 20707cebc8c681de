import { reflectedTypeOf } from '../../fields/class-field.js';
import { isClosedToRequests } from '../../fields/class-model.js';
import { UNTYPED } from '../../plan/plan.js';
import { alreadyMapped } from '../target/already-mapped.js';
import { targetOf } from '../target/find-target.js';
import type { FieldDraft } from './build-field.js';
import type { FieldContext } from './field-context.js';
import { byOwnName, type Declared, writeOf } from './field-drafts.js';
import { fieldValue } from './field-value.js';
import { optionsIn, optionsThat } from './option-table.js';
import { scopeInside } from './scope.js';

/** A client's data, read by the field's exact name. */
export function requestedDraft(
  context: FieldContext,
  { field, options: all, restrictions, terms }: Declared,
): FieldDraft | undefined {
  const { planning, pair, scope } = context;
  const { name } = field;
  const options = optionsIn('request', all);
  const write = writeOf(context, field, options);
  if (write === 'none' || optionsThat('block', 'request', all).length > 0) return undefined;
  if (isClosedToRequests(pair.destination, field)) return undefined;
  context.warnOfDropped(name, 'request', all, 'in a request');

  const target = targetOf(planning, field, options, { isRequest: true });
  const declared = fieldValue(context, {
    name,
    field,
    target,
    behind: undefined,
    options,
    scope: scopeInside(scope, name),
    terms,
  });
  const { parse } = options;
  const { isLifted, documented, checks } = field.facts;
  const isList =
    declared.kind === 'list' ||
    declared.kind === 'set' ||
    checks.holdsList ||
    reflectedTypeOf(field) === Array;
  const hasCommas =
    isList &&
    documented?.hasCommas &&
    parse === undefined &&
    !field.facts.transformer.transformsInput;
  return {
    path: [name],
    read: byOwnName(name),
    // A client's strings still need the converters. An enum's table is about the entity's values.
    value:
      target === undefined
        ? UNTYPED
        : declared.kind === 'scalar'
          ? declared
          : alreadyMapped(planning, declared, false),
    write,
    options: hasCommas ? { sentAs: 'commas', ...options } : options,
    // On to an entity, `when` is about the entity, and it keeps the field from being mapped back.
    restrictions:
      pair.node.intent === 'request-for-entity'
        ? restrictions.map(({ groups }) => ({ groups }))
        : restrictions,
    steps: typeof parse === 'function' ? [{ kind: 'parse', call: parse }] : undefined,
    onMissing: isLifted ? 'skip' : undefined,
  };
}
