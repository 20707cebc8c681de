import { NO_OPTIONS } from '../../declarations/field-options.js';
import type { ClassField } from '../../fields/class-field.js';
import { isFromSeveral } from '../../interop/mapped-types/derivation.js';
import type { FieldPlan } from '../../plan/plan.js';
import { inKeyCase } from '../../policies/words.js';
import { NONE } from '../../values/kinds.js';
import { warnOfField } from '../checks/field-warnings.js';
import { TransformerTerms } from '../transformer/transformer-terms.js';
import { buildField, type FieldDraft, ignoredField } from './build-field.js';
import type { FieldContext } from './field-context.js';
import { copiedDraft, mappedDraft } from './field-drafts.js';
import { overlayOptions } from './option-table.js';
import { requestedDraft } from './requested-draft.js';
import { effectsOn, isOptions } from './scope.js';

/** Gathers all that is declared about one of the destination's own fields, and plans it. */
export function ownField(context: FieldContext, field: ClassField): FieldPlan {
  const { planning, pair, scope } = context;
  const { name } = field;
  const effects = effectsOn(scope, name);
  const rules = [...pair.restrictions, pair.rules].flatMap(({ fields }) => fields.get(name) ?? []);
  const ruled = rules.map((rule) => rule.options);
  const terms = new TransformerTerms(planning, pair, field, ruled);
  const outer = effects.filter(isOptions);
  const options = [...ruled, ...outer].reduce(overlayOptions, terms.options);
  const key =
    options.as ?? terms.key ?? (pair.node.entry ? name : inKeyCase(name, planning.keyCase));
  const inSubclass = pair.subclass?.fields.get(name);
  if (field.ignored || inSubclass?.ignored || effects.includes('ignore'))
    return ignoredField(field, key);
  context.checkDeclaration(name, options, terms.aliases);

  const restrictions = [
    ...(ruled.length > 0 ? ruled : [NO_OPTIONS]).map((own) => overlayOptions(terms.options, own)),
    ...outer,
    ...terms.restrictions,
    ...field.restrictions,
    ...rules.flatMap((rule) => rule.restrictions ?? NONE),
    // A rule for one class of an intersection does not lift what another class's decorators restrict.
    ...(ruled.length > 0 && isFromSeveral(pair.destination.type, name) ? [terms.options] : NONE),
  ];
  if (inSubclass?.decorated) restrictions.push({ groups: inSubclass.options.groups });
  const declared = { field, options, restrictions, terms, isSkipped: effects.includes('skip') };
  let draft: FieldDraft | undefined;
  if (pair.origin === 'request') draft = requestedDraft(context, declared);
  else if (pair.isMapped?.(field)) draft = copiedDraft(context, declared);
  else draft = mappedDraft(context, declared);
  if (draft === undefined) return ignoredField(field, key);

  const sent = draft.sent !== false && terms.isSent && !inSubclass?.options.writeOnly;
  const { versions, hidesOnlyOutput } = terms;
  const plan = buildField({
    ...draft,
    field,
    key,
    sent,
    versions,
    hidesOnlyOutput,
    readsRow: context.readsRow,
  });
  warnOfField(context, field, plan, terms, options);
  return plan;
}
