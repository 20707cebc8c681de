import type { ClassField } from '../../fields/class-field.js';
import { declaringClassOf } from '../../interop/orm/entities.js';
import { subdocumentsOf } from '../../interop/orm/nestjs-mongoose.js';
import type { Class } from '../../values/class.js';
import type { PlanningContext } from '../planning-context.js';

function hasDecorators(context: PlanningContext, type: Class): boolean {
  // A set's loop also visits what is added to it, and each class once.
  const classes = new Set([type]);
  for (const current of classes) {
    if (context.models.look(current).declarations.some(({ decorated }) => decorated)) return true;
    for (const inner of subdocumentsOf(current).values()) classes.add(inner.type);
  }
  return false;
}

/** A subdocument is written as plain data, unless that would skip the decorators of a class at or inside it. */
export function embeddedTarget(context: PlanningContext, { owner, name }: ClassField): unknown {
  const embedded = subdocumentsOf(declaringClassOf(owner) ?? owner).get(name);
  if (embedded === undefined || !hasDecorators(context, embedded.type)) return undefined;
  return embedded.isList ? [embedded.type] : embedded.type;
}
