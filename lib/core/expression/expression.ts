import type { Path } from '../values/path.js';

export type Expression =
  | { readonly kind: 'literal'; readonly value: string | number | boolean | null }
  | { readonly kind: 'path'; readonly path: Path }
  | {
      readonly kind: 'call';
      readonly name: string;
      /** Where the name starts in the text, counted from 1. */
      readonly position: number;
      readonly args: readonly Expression[];
      readonly delimiter: string | undefined;
    };

export type Call = Extract<Expression, { kind: 'call' }>;

export function partsOf(expression: Expression): Expression[] {
  return expression.kind === 'call'
    ? [expression, ...expression.args.flatMap(partsOf)]
    : [expression];
}

export function pathsIn(expression: Expression): Path[] {
  return partsOf(expression).flatMap((part) => (part.kind === 'path' ? [part.path] : []));
}
