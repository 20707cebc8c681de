import { ancestry, type Class } from '../../values/class.js';
import { declaringClassOf } from './entities.js';

/**
 * The classes whose decorators and rules hold for a class's objects, nearest first. An ORM may have
 * made the class from one that the application wrote, which then counts as its base.
 */
export function declaredAncestry(type: Class): Class[] {
  const declaring = declaringClassOf(type);
  const own = ancestry(type);
  return declaring === undefined ? own : [...new Set([type, ...ancestry(declaring), ...own])];
}
