/** One way in which a route's responses differ from what its target would make of them. It never holds a value. */
export interface AuditFinding {
  /**
   * `dropped`: sent today, but not by the target, so a leak or a field to declare. `added`: the reverse.
   * `changed`: the value would differ. `error`: mapping would fail, or nothing could be compared.
   */
  readonly kind: 'dropped' | 'added' | 'changed' | 'error';
  /** With no indexes, and `*` for the keys of a dictionary: `lines.cost`. Empty for the response as a whole. */
  readonly path: string;
  /** In how many responses it was seen. One that start-up found begins at 1. */
  readonly count: number;
  /** What it means, and what to do about it. */
  readonly fix: string;
}
