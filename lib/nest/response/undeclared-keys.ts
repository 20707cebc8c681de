import {
  type ClassModel,
  genericBehind,
  recordedFields,
  takesUnexposed,
} from '../../core/door/declarations.js';
import { ancestry, classOf, nameOf, Problem } from '../../core/door/helpers.js';
import type { ObjectPlan, PlanReader } from '../../core/door/plan-reader.js';
import type { MappingIssue } from '../../core/index.js';

const UNDECLARED_KEY = new Problem(
  'undeclared_key',
  'An instance has this key, but no field of that name can be seen, so it is not sent. A field with no decorator is lost below the compiler target ES2022, and in a mapped type such as PickType. Raise the target, or declare the field: with @Expose() to send it, or with @Exclude().',
);

/** What compilers write in place of a class field's syntax, where they keep its meaning. */
const DEFINES_FIELD = /(?:define_?property|publicField)\(this,/i;
/** A name that stands as a statement of its own, as that of a class field does. */
const CLASS_FIELD = /(?<=[{};\n]\s{0,20})[\w$]+(?=\s{0,20}[;=}])/g;

/** Whether a field with no decorator would be known. Only the class's source text tells how it was compiled. */
function showsAllFields({ fields }: ClassModel): boolean {
  const owners = new Set([...fields.values()].flatMap(({ owner }) => ancestry(owner)));
  return [...owners].some((owner) => {
    const text = Function.prototype.toString.call(owner);
    return (
      recordedFields(owner).length > 0 ||
      DEFINES_FIELD.test(text) ||
      text.match(CLASS_FIELD)?.some((name) => fields.has(name))
    );
  });
}

/** class-transformer sent every key of an instance. Below ES2022, one that is dropped may be a field. */
export function* undeclaredKeys(
  reader: PlanReader,
  plan: ObjectPlan,
  source: object,
): Iterable<MappingIssue> {
  const { destination, node } = plan;
  const type = classOf(source);
  if (type !== destination && type !== genericBehind(destination)?.base) return;
  const model = reader.modelOf(destination);
  const keys = Object.keys(source).filter(
    (key) =>
      /^[a-z][\w$]*$/i.test(key) &&
      !model.fields.has(key) &&
      !plan.fields.some(({ name }) => name === key) &&
      takesUnexposed(type, key, node.transformer),
  );
  if (keys.length === 0 || showsAllFields(model)) return;
  for (const key of keys) yield UNDECLARED_KEY.at(`${nameOf(type)}.${key}`);
}
