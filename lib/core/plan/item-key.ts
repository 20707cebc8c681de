import { Problem } from '../issues/problem.js';
import { parsePath, type Path, samePath, startsWith } from '../values/path.js';
import { candidatesOf, type ObjectPlan } from './plan.js';

/** The destination path of a `collection` key, which a DTO may give under its own name for it. */
export function keyPathIn({ fields }: ObjectPlan, key: string): Path | undefined {
  const path = parsePath(key);
  if (path instanceof Problem) return undefined;
  if (fields.some((field) => field.read.kind !== 'none' && startsWith(path, field.path)))
    return path;
  return fields.find(({ read }) =>
    candidatesOf(read).some((candidate) => samePath(candidate.path, path)),
  )?.path;
}

export function unknownKey(key: string): Problem {
  return new Problem(
    'unknown_name',
    `The items have no mapped field '${key}'. Name one that they have as the \`collection\` key.`,
  );
}
