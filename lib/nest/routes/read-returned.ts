import type { ObjectShape, ReturnedValue } from '../../core/door/declarations.js';
import { formatPath, parsePath, type Path, Problem, suggest } from '../../core/door/helpers.js';
import {
  candidatesOf,
  type FieldPlan,
  objectNodesIn,
  type PlanReader,
} from '../../core/door/plan-reader.js';

type Candidate = Pick<ReturnType<typeof candidatesOf>[number], 'path' | 'spelling'>;

const FOLDS = {
  case: (key: string): string => key.toLowerCase(),
  words: (key: string): string => key.replaceAll(/[-_\s]/g, '').toLowerCase(),
};

export function objectsOf({ shapes }: ReturnedValue): ObjectShape[] {
  return shapes.filter((shape) => shape.kind === 'object');
}

function hasKey({ properties }: ObjectShape, key: unknown): boolean {
  return properties.some(([name]) => name === key);
}

function keysOf(value: ReturnedValue): string[] {
  const properties = objectsOf(value.items()).flatMap((shape) => shape.properties);
  return [...new Set(properties.map(([name]) => name))];
}

/** The value before each step of the path and after the last, for as long as the type has one. */
function follow(value: ReturnedValue, { path, spelling }: Candidate): ReturnedValue[] {
  const values = [value];
  for (const [step, key] of path.entries()) {
    const fold = step > 0 && spelling ? FOLDS[spelling] : undefined;
    const next = values[step].at(
      key,
      fold && ((keys) => keys.find((other) => fold(other) === fold(String(key)))),
    );
    if (next.shapes.length === 0) break;
    values.push(next);
  }
  return values;
}

function candidatesFor(reader: PlanReader, { read }: FieldPlan, keys: string[]): Candidate[] {
  return read.kind === 'match'
    ? [...reader.candidatesAmong(read, keys), ...read.probes]
    : [...candidatesOf(read)];
}

/** Each place in the handler's type from which the field may be filled. With `within`, only in those of its shapes. */
export function readFrom(
  reader: PlanReader,
  field: FieldPlan,
  source: ReturnedValue,
  within?: readonly ObjectShape[],
): { path: Path; value: ReturnedValue }[] {
  return candidatesFor(reader, field, keysOf(source)).flatMap((candidate) => {
    const [head] = candidate.path;
    if (typeof head === 'string' && within?.every((shape) => !hasKey(shape, head))) return [];
    const value = follow(source, candidate).at(candidate.path.length);
    return value === undefined ? [] : { path: candidate.path, value };
  });
}

/** The type of a value, or of a list's items, if it is sure to be no object. */
export function scalarOf(value: ReturnedValue): string | undefined {
  const types = value.items().shapes.map((shape) => shape.kind === 'scalar' && shape.type);
  // A date may have a mapping, and a scalar of no known type may be just null.
  return types.every((type) => type && type !== 'date') ? types[0] || undefined : undefined;
}

/** The shortest part of the path at which every shape that has it allows null. */
export function nullAlong(source: ReturnedValue, path: Path): Path | undefined {
  let value = source;
  for (const [step, key] of path.entries()) {
    const holders = objectsOf(value).filter((shape) => hasKey(shape, key));
    value = value.at(key);
    // `any` counts as nullable, though it says nothing.
    if (holders.length === 0 || value.shapes.some(({ kind }) => kind === 'unknown')) break;
    if (holders.every(({ nullable }) => nullable?.includes(String(key))))
      return path.slice(0, step + 1);
  }
  return undefined;
}

/** The path that the field's author wrote, if there is one. */
function writtenPath({ read }: FieldPlan): Candidate | undefined {
  if (read.kind !== 'match') return candidatesOf(read)[0];
  const path = read.search.aliases.length > 0 ? parsePath(read.search.aliases[0]) : undefined;
  return path === undefined || path instanceof Problem ? undefined : { path, spelling: 'case' };
}

/** The key that the type lacks, and the fix. `from` is the source's path in the handler's result. */
export function describeGap(field: FieldPlan, source: ReturnedValue, from: Path): string {
  const written = writtenPath(field);
  const { path } = written ?? field;
  const reached = follow(source, written ?? field);
  const missing = formatPath([...from, ...path.slice(0, reached.length)]);
  const hint = suggest(String(path[reached.length - 1]), keysOf(reached[reached.length - 1]));
  const isRelation = objectNodesIn(field.value).length > 0;
  const load = `add it to the query (${isRelation ? 'include' : 'select or include'}) and its type`;
  const fix = written
    ? `Correct the path in @MapFrom or the rule, ${load}`
    : `Either ${load}, give the field @MapFrom or a rule`;
  return `'${missing}' to fill this field.${hint} ${fix}, or make the field optional.`;
}
