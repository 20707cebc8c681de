import type { ClassModel } from '../../fields/class-model.js';
import { lostItsDeclarations } from '../../fields/foreign/mapped-types.js';
import type { MappingIssue } from '../../issues/issue.js';
import { Problem } from '../../issues/problem.js';
import { nameOf } from '../../values/class.js';

const NO_CARRIER = new Problem(
  'missing_package',
  'PickType and its kin lose field decorators unless class-transformer is there to carry them. Install class-transformer.',
);
const NO_FIELDS = new Problem(
  'no_fields',
  'The class has no fields that can be seen at run time. Mark them with @MapField(), or name them in rules.',
);
const PROTOTYPE_FIELD = new Problem(
  'invalid_path',
  'A field cannot be named __proto__. Rename it.',
);

function problemWith(
  model: ClassModel,
  hasFields: boolean,
  constructs: boolean,
): Problem | undefined {
  if (lostItsDeclarations(model.type)) return NO_CARRIER;
  if (model.fields.has('__proto__')) return PROTOTYPE_FIELD;
  if (model.constructorError !== undefined && !constructs) {
    const message =
      'The constructor throws when it gets no arguments. Give the mapping a `construct` function.';
    return new Problem('needs_construct', message, model.constructorError);
  }
  return hasFields ? undefined : NO_FIELDS;
}

export function checkDestination(
  model: ClassModel,
  hasFields: boolean,
  constructs: boolean,
): MappingIssue[] {
  const problem = problemWith(model, hasFields, constructs);
  return problem === undefined ? [] : [problem.at(nameOf(model.type))];
}
