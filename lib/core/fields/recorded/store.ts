import type { Class } from '../../values/class.js';
import { remember } from '../../values/memo.js';
import type { ClassesKey, ClassFact, ClassFacts, FactsKey } from './facts.js';

// Compiled code writes to these two places by itself, so it imports nothing of the library.
const FACTS = Symbol.for('nestjs-mapto:facts' satisfies FactsKey);
const CLASSES = Symbol.for('nestjs-mapto:classes' satisfies ClassesKey);

const globals = globalThis as { [CLASSES]?: Record<string, Class | undefined> };
const parsed = new WeakMap<Class, ClassFacts>();

export function ownFacts(type: Class & { [FACTS]?: string }): ClassFacts | undefined {
  if (!Object.hasOwn(type, FACTS)) return undefined;
  return remember(parsed, type, () => JSON.parse(type[FACTS] as string) as ClassFacts);
}

export interface Recording {
  readonly id?: string;
  /** As the source has it, whatever a minifier has made of it. */
  readonly name?: string;
  /** `ClassFacts` as JSON. */
  readonly facts?: string;
}

export function storeFacts(type: Class, { id, name, facts }: Recording): void {
  if (name !== undefined) Object.defineProperty(type, 'name', { value: name, configurable: true });
  if (facts !== undefined) Object.defineProperty(type, FACTS, { value: facts, configurable: true });
  parsed.delete(type);
  if (id !== undefined) (globals[CLASSES] ??= {})[id] = type;
}

/** For a class that is made at run time. Only the package's other build would ask for the text. */
export function adoptFacts(type: Class, name: string, facts: ClassFacts): void {
  Object.defineProperties(type, {
    name: { value: name },
    [FACTS]: { get: () => JSON.stringify(facts) },
  });
  parsed.set(type, facts);
}

/** Undefined until the class's file has been loaded. */
export function recordedClass(id: string): Class | undefined {
  return globals[CLASSES]?.[id];
}

/** The package, the folders and file without their extension, and the class's name. */
function segmentsOf(id: string): string[] {
  const [, scope = '', rest] = /^(@[^/]+\/)?(.*)$/s.exec(id) as RegExpExecArray;
  const [name, ...path] = rest.replace(/(?:\.d)?\.[cm]?tsx?#/, '/').split('/');
  return [scope + name, ...path];
}

/**
 * A package knows its classes by their source files, and an app by their declarations. Of the
 * package's classes with the name, it is the one whose path ends most alike, unless two tie.
 */
function prebuiltClass(id: string): Class | undefined {
  const wanted = segmentsOf(id).reverse();
  const ending = id.slice(id.lastIndexOf('#'));
  const ranked = Object.keys(globals[CLASSES] ?? {})
    .filter((known) => known.endsWith(ending) && segmentsOf(known)[0] === wanted.at(-1))
    .map((known) => {
      const segments = segmentsOf(known).reverse();
      const differs = segments.findIndex((segment, index) => segment !== wanted[index]);
      return { known, likeness: differs < 0 ? Infinity : differs };
    })
    .sort((a, b) => b.likeness - a.likeness);
  const [best, next] = ranked;
  return best && best.likeness !== next?.likeness ? recordedClass(best.known) : undefined;
}

/** Undefined until the class's file has been loaded. */
export function classOfFact({
  id,
  isPrebuilt,
}: Pick<ClassFact, 'id' | 'isPrebuilt'>): Class | undefined {
  return isPrebuilt ? prebuiltClass(id) : recordedClass(id);
}
