import { ClassModel, isExcluded } from '../../fields/class-model.js';
import { classesAtRisk } from '../../interop/mapped-types/carriers.js';
import { isUnlinkedMappedType } from '../../interop/mapped-types/derivation.js';
import { Problem } from '../../issues/problem.js';
import { type Class, nameOf } from '../../values/class.js';
import type { PlanningContext } from '../planning-context.js';

/** The fields on which the class's own decorators or its mappings have a say. */
function guardedNames({ registry, models }: PlanningContext, type: Class): string[] {
  const mappings = [...registry.mappingsTo(type), ...registry.mappingsFrom(type)];
  const ruled = mappings.flatMap(({ rules, ignored }) => [
    ...rules.map(({ path }) => path),
    ...ignored,
  ]);
  const model = models.look(type);
  const declared = model.declarations.filter(
    (field) => field.decorated || isExcluded(model, field),
  );
  return [...ruled.map(([head]) => String(head)), ...declared.map(({ name }) => name)];
}

/** For a mapped type whose original cannot be found, where a class that it may have been made from guards a field. */
export function lostOriginal(planning: PlanningContext, model: ClassModel): Problem | undefined {
  if (!model.lineage.some(isUnlinkedMappedType)) return undefined;
  const mapped = planning.registry.mappings.flatMap(({ source, destination }) =>
    source ? [source, destination] : destination,
  );
  const original = [...classesAtRisk(), ...mapped].find(
    (type) =>
      type.length > 0 &&
      !model.lineage.includes(type) &&
      guardedNames(planning, type).some((name) => !model.hasFields || model.fields.has(name)) &&
      planning.models.build(type).constructorError !== undefined,
  );
  if (original === undefined) return undefined;
  return new Problem(
    'missing_package',
    `This mapped type may be made from ${nameOf(original)}, whose decorators and rules it would lose: its constructor throws without arguments, so nothing links the two. Let that constructor run without arguments. Or give the class a @MapField, install class-transformer, and in a bundle mark it and @nestjs/mapped-types external.`,
  );
}
