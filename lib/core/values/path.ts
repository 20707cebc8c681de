import { Problem } from '../issues/problem.js';

export type Segment = string | number;
/** The empty path is the value itself. */
export type Path = readonly Segment[];

const LONGEST_PATH = 1_000;
export const LARGEST_INDEX = 10_000;
const SEGMENT = /\.([^.[\]]+)|\[(\d+)\]/y;

function invalid(reason: string): Problem {
  return new Problem(
    'invalid_path',
    `${reason}. Write a path as 'a.b', 'lines[0].sku', '[0]', or '.' for the source itself.`,
  );
}

export function parsePath(text: unknown): Path | Problem {
  if (typeof text !== 'string' || text === '')
    return invalid('A path must be a string, and not empty');
  if (text.length > LONGEST_PATH) return invalid(`A path has at most ${LONGEST_PATH} characters`);
  if (text === '.') return [];
  const added = text.startsWith('[') ? '' : '.';
  const dotted = added + text;
  const path: Segment[] = [];
  for (let position = 0; position < dotted.length; position = SEGMENT.lastIndex) {
    SEGMENT.lastIndex = position;
    const match = SEGMENT.exec(dotted);
    if (match === null) {
      const column = Math.max(1, position - added.length + 1);
      return invalid(`The path '${text}' is malformed at position ${column}`);
    }
    if (Number(match[2]) > LARGEST_INDEX) return invalid(`An index is at most ${LARGEST_INDEX}`);
    path.push(match[1] ?? Number(match[2]));
  }
  return path;
}

export function formatPath(path: Path): string {
  if (path.length === 1 && typeof path[0] === 'string') return path[0];
  return path
    .map((segment, index) =>
      typeof segment === 'number' ? `[${segment}]` : index === 0 ? segment : `.${segment}`,
    )
    .join('');
}

export function formatSourcePath(path: Path): string {
  return formatPath(path) || '.';
}

export function startsWith(path: Path, prefix: Path): boolean {
  return prefix.length <= path.length && prefix.every((segment, index) => segment === path[index]);
}

export function samePath(left: Path, right: Path): boolean {
  return left.length === right.length && startsWith(left, right);
}

/** A path that names a field of every element. */
export function withoutIndexes(path: Path): Path {
  return path.filter((segment) => typeof segment === 'string');
}
