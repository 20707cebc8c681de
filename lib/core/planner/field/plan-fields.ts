import { Problem } from '../../issues/problem.js';
import type { FieldPlan } from '../../plan/plan.js';
import { warnOfEmptyOutput } from '../checks/field-warnings.js';
import { comesBackWhole } from '../reverse/find-reverse.js';
import { checkScope, dottedFields } from './dotted-fields.js';
import type { FieldContext } from './field-context.js';
import { ownField } from './own-field.js';
import { sameNameFieldPlanner } from './same-name-fields.js';

function checkKeys(context: FieldContext, fields: readonly FieldPlan[]): void {
  if (fields.every(({ key, name }) => key === name)) return;
  const isRequest = context.pair.origin === 'request';
  const owners = new Map<string, string>();
  for (const { key, name, sent, read, path } of fields) {
    if (path.length > 1 || (isRequest ? read.kind === 'none' : !sent)) continue;
    const owner = owners.get(key);
    const message = `The field '${owner}' has the key '${key}' too. Give one of them another key with \`as\`.`;
    if (owner !== undefined) context.report(name, new Problem('duplicate', message));
    owners.set(key, name);
  }
}

/** Plans the destination's own fields, then the paths that dotted rules write. */
export function planFields(context: FieldContext): FieldPlan[] {
  const bySameName = sameNameFieldPlanner(context);
  const own: FieldPlan[] = [];
  for (const field of context.fields.values())
    own.push(bySameName?.(field, own.length) ?? ownField(context, field));
  checkScope(context);
  checkKeys(context, own);
  warnOfEmptyOutput(context, own);
  if (context.dotted.length === 0) return own;
  const dotted = dottedFields(context, own);
  // A list of keys stands in for its relation, unless the DTO has the list of objects too.
  const isReplaced = ({ name }: FieldPlan): boolean =>
    dotted.some((field) => field.name === name) && !comesBackWhole(context.pair.reverse, name);
  return [...own.filter((field) => !isReplaced(field)), ...dotted];
}
