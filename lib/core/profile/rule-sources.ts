import type { MappingContext } from '../declarations/field-options.js';

export interface ExpressionRule {
  readonly kind: 'expression';
  readonly text: string;
}

export type BatchResult<Key, Value> = ReadonlyMap<Key, Value> | readonly Value[];

export interface BatchRule<Source = unknown, Value = unknown, Key = unknown> {
  readonly kind: 'batch';
  key(this: void, source: Source, context: MappingContext): Key | null | undefined;
  load(
    this: void,
    keys: Key[],
    context: MappingContext,
  ): BatchResult<Key, Value> | PromiseLike<BatchResult<Key, Value>>;
}

/**
 * A rule written as a string. It is parsed once, at start-up.
 * @example .field('name', expr("concat(first, last, ['s'])"))
 */
export function expr(text: string): ExpressionRule {
  return { kind: 'expression', text };
}

/**
 * A rule that looks up the values of many objects at once.
 * @example .field('rating', batch((product) => product.id, (ids) => this.ratings.of(ids)))
 */
export function batch<Source, Key, Value>(
  key: (source: Source, context: MappingContext) => Key | null | undefined,
  load: (
    keys: Key[],
    context: MappingContext,
  ) => BatchResult<Key, Value> | PromiseLike<BatchResult<Key, Value>>,
): BatchRule<Source, Value> {
  return { kind: 'batch', key, load } as BatchRule<Source, Value>;
}
