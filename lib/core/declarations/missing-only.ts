// The option `default` also replaces null. A schema that allows null has a default that must not.

const KEEPS_NULL = Symbol.for('nestjs-mapto:keeps-null');

/** The same default, for a missing value alone. */
export function missingOnly(fallback: () => unknown): () => unknown {
  return Object.assign(() => fallback(), { [KEEPS_NULL]: true });
}

export function keepsNull(fallback: (() => unknown) | undefined): boolean {
  return fallback !== undefined && KEEPS_NULL in fallback;
}
