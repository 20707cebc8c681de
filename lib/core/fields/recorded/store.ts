import type { Class } from '../../values/class.js';
import { remember } from '../../values/memo.js';
import type { ClassesKey, ClassFacts, FactsKey } from './facts.js';

// Compiled code writes to these two places by itself, so it imports nothing of the library.
const FACTS = Symbol.for('nestjs-mapto:facts' satisfies FactsKey);
const CLASSES = Symbol.for('nestjs-mapto:classes' satisfies ClassesKey);

const globals = globalThis as { [CLASSES]?: Record<string, Class | undefined> };
const parsed = new WeakMap<Class, ClassFacts>();

export function ownFacts(type: Class & { [FACTS]?: string }): ClassFacts | undefined {
  if (!Object.hasOwn(type, FACTS)) return undefined;
  return remember(parsed, type, () => JSON.parse(type[FACTS] as string) as ClassFacts);
}

export function storeFacts(type: Class, facts: string, id?: string): void {
  Object.defineProperty(type, FACTS, { value: facts, configurable: true });
  parsed.delete(type);
  if (id !== undefined) (globals[CLASSES] ??= {})[id] = type;
}

/** Undefined until the class's file has been loaded. */
export function recordedClass(id: string): Class | undefined {
  return globals[CLASSES]?.[id];
}
