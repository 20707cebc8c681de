import type { Class } from '../values/class.js';
import { remember } from '../values/memo.js';

/** A stored property of a row. */
export type Member = {
  /** Rows of some subclasses lack it. */
  readonly partial?: boolean;
} & (
  | { readonly kind: 'column' }
  /** A full load does not have it, so a projected row must not either. */
  | { readonly kind: 'withheld' }
  /** `unknown`: a column or a relation, where there is no schema to ask. */
  | { readonly kind: 'relation' | 'embedded' | 'unknown'; readonly model: () => RowModel }
);

/** What an ORM tells projection about a table or an embedded object. */
export interface RowModel {
  /** Every class that a row may have; `Object` for plain rows. */
  readonly types: readonly Class[];
  /** The names of the stored properties, or undefined where there is no schema. */
  readonly keys: readonly string[] | undefined;
  /** User code runs on each loaded row, and may fill the properties that are not stored. */
  readonly hasLoadHooks: boolean;
  member(key: string): Member | undefined;
}

/** What must be loaded of a row, or of one of its members. */
export class Projection {
  readonly members: Map<string, Projection> = new Map();
  /** All that a plain load gives is needed, beside `members`. */
  whole = false;
  /** A field takes it as data, which shows that it is a column even with no schema. */
  isColumn = false;

  member(key: string): Projection {
    return remember(this.members, key, () => new Projection());
  }
}
