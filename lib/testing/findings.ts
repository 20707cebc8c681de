import { AssertionError } from 'node:assert';

export interface Finding {
  readonly path: string;
  readonly message: string;
}

/** A listed path covers all that is inside it, and every item where it has no index. */
export function isExcepted(path: string, except: readonly string[]): boolean {
  return [path, path.replaceAll(/\[\d+\]/g, '')].some((spelling) =>
    except.some(
      (listed) => spelling.startsWith(listed) && /^($|[.[])/.test(spelling.slice(listed.length)),
    ),
  );
}

/** Node's own error, which every test runner shows as a failed assertion, at the caller's line. */
export function failOn(findings: readonly Finding[], heading: string, assertion: Function): void {
  if (findings.length === 0) return;
  const lines = new Set(
    findings.map(({ path, message }) => (path === '' ? message : `${path}: ${message}`)),
  );
  throw new AssertionError({
    message: [`${heading}:`, ...lines].join('\n  - '),
    operator: 'fail',
    stackStartFn: assertion,
  });
}
