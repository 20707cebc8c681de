import {
  accessorsOf,
  ancestry,
  type Class,
  extendsClass,
  nameOf,
  Problem,
  samePath,
  startsWith,
} from '../../core/door/helpers.js';
import {
  childrenOf,
  type FieldPlan,
  type ObjectPlan,
  pathsOf,
  PlanReader,
  type ValueNode,
} from '../../core/door/plan-reader.js';

// A store that serializes gives back a plain object, and text for a date or a decimal.

const SURVIVING = new Set<unknown>([String, Number, Boolean, Object, Array]);

/** A converter is chosen by the class of a value. */
function convertedClass(node: ValueNode): Class<unknown> | undefined {
  const own = 'converters' in node ? node.converters.map(({ from }) => from) : [];
  return [...own, ...childrenOf(node).map(convertedClass)].find(
    (type) => type !== undefined && !SURVIVING.has(type),
  );
}

/** Its getters and methods, which no store keeps. */
function behaviourOf(source: Class): string[] {
  return ancestry(source)
    .flatMap(({ prototype }) => Object.getOwnPropertyNames(prototype))
    .filter((name) => name !== 'constructor');
}

function lostMember({ fields }: ObjectPlan, source: Class): string | undefined {
  const members = behaviourOf(source);
  const isUsed = (member: string, { read, needs, when }: FieldPlan): boolean => {
    if (pathsOf(read).some(([head]) => head === member)) return true;
    const isOpaque = read.kind === 'function' || read.kind === 'batch' || when.length > 0;
    // A function that does not say what it reads may read any getter.
    return needs === undefined
      ? isOpaque && accessorsOf(source.prototype).has(member)
      : needs.some((need) => need.split('.')[0] === member);
  };
  return members.find((member) => fields.some((field) => field.sent && isUsed(member, field)));
}

/** The name of a field that plain data would fill from what the class hides. */
function uncoveredField(plan: ObjectPlan, plain: ObjectPlan): string | undefined {
  const isUnread = ({ name }: FieldPlan): boolean =>
    !plan.fields.some((own) => own.name === name && own.sent && own.read.kind !== 'none');
  const hidden = plan.hidden.filter((path) => !plain.hidden.some((one) => samePath(one, path)));
  const readsHidden = ({ read }: FieldPlan): boolean =>
    pathsOf(read).some((path) => hidden.some((one) => startsWith(path, one)));
  return plain.fields.find(
    (field) =>
      field.sent &&
      field.read.kind !== 'none' &&
      (readsHidden(field) || (hidden.length > 0 && isUnread(field))),
  )?.name;
}

/** The name of a field that a subclass of the DTO hides, gates or transforms, where the DTO does not. */
function fieldGuardedBySubclass(plan: ObjectPlan, plain: ObjectPlan): string | undefined {
  const guardsOf = ({ groups, versions, when, steps }: FieldPlan): string =>
    JSON.stringify([
      groups,
      versions,
      when.length,
      steps.filter(({ kind }) => kind === 'transform').length,
    ]);
  const isSentAlike = (field: FieldPlan): boolean =>
    plan.fields.some(
      (own) => own.name === field.name && own.sent && guardsOf(own) === guardsOf(field),
    );
  return plain.fields.find((field) => field.sent && !isSentAlike(field))?.name;
}

/** What `plan` does for an instance of `source`, and would not do for the same data with no class. */
export function lostInCache(
  reader: PlanReader,
  plan: ObjectPlan,
  source: Class,
): string | undefined {
  const converted = [plan.node, ...plan.fields.filter(({ sent }) => sent).map(({ value }) => value)]
    .map(convertedClass)
    .find(Boolean);
  if (converted !== undefined) return `the converter from ${nameOf(converted as Class)} is skipped`;
  if (source === Object) return undefined;
  const name = nameOf(source);
  const plain = reader.planFor(plan.node, Object);
  const isOtherMapping =
    plain instanceof Problem ||
    plain.destination !== plan.destination ||
    (plan.origin !== 'conventions' && plain.source !== plan.source);
  if (isOtherMapping) return `the mapping from ${name} is not found`;
  const uncovered = uncoveredField(plan, plain);
  if (uncovered !== undefined) return `what ${name} hides is sent as '${uncovered}'`;
  const isSubclass = source !== plan.destination && extendsClass(source, plan.destination);
  const guarded = isSubclass ? fieldGuardedBySubclass(plan, plain) : undefined;
  if (guarded !== undefined) return `the decorators of ${name}.${guarded} are skipped`;
  const member = lostMember(plan, source);
  return member && `${name}.${member} is missing`;
}
