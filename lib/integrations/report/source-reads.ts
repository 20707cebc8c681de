import {
  type Class,
  formatSourcePath,
  nameOf,
  parsePath,
  type Path,
  Problem,
} from '../../core/door/helpers.js';
import { type FieldPlan, pathsReadBy, type PlanReader } from '../../core/door/plan-reader.js';

/** A source path, and the same with the class of each step that has a known one: `Customer.email`. */
export type SourceRead = readonly [path: string, ...qualified: string[]];

export function parsePaths(texts: readonly string[]): Path[] {
  return texts.map(parsePath).filter((path): path is Path => !(path instanceof Problem));
}

/** Without a source class to rule some out, any of a field's aliases may be the one that is read. */
export function pathsOf(field: FieldPlan): Path[] {
  const { read } = field;
  const aliases = read.kind === 'match' && read.expected.length === 0 ? read.search.aliases : [];
  const paths = [...pathsReadBy(field), ...parsePaths(aliases)];
  return [...new Map(paths.map((path) => [formatSourcePath(path), path])).values()];
}

export function describeSourceRead(reader: PlanReader, source: Class, path: Path): SourceRead {
  const classes = reader.classesAlong(source, path);
  const qualified = path.flatMap((key, step) => {
    const owner = classes[step];
    // `*` stands for a class that is not known, and so may be any.
    return typeof key === 'string' ? `${owner ? nameOf(owner) : '*'}.${key}` : [];
  });
  return [formatSourcePath(path), ...qualified];
}
