import { isMethod } from '../../fields/class-field.js';
import { isExcluded } from '../../fields/class-model.js';
import { appliesTo, type Direction } from '../../interop/class-transformer/decorators.js';
import { takesUnexposed } from '../../interop/class-transformer/strategy.js';
import type { Pair } from '../mapping/pair.js';
import type { Terms } from './transform-steps.js';

function isExcludedFrom({ decorators }: Terms, direction: Direction): boolean {
  return (
    decorators.isFromAllowList ||
    decorators.excludes.some((options) => appliesTo(direction, options))
  );
}

function hasExcludedPrefix({ node }: Pair, key: string): boolean {
  return node.transformer?.excludePrefixes?.some((prefix) => key.startsWith(prefix)) ?? false;
}

/** class-transformer's own choice of keys. It does not inherit a class's `@Exclude()`. */
function takesPart(terms: Terms, direction: Direction, key: string): boolean {
  const { pair, field } = terms;
  if (isExcludedFrom(terms, direction) || hasExcludedPrefix(pair, key)) return false;
  if (terms.isExposed(direction)) return true;
  const isData = direction === 'toClass' || (field.accessor === undefined && !isMethod(field));
  const { type } = pair.subclass ?? pair.destination;
  return isData && takesUnexposed(type, key, pair.node.transformer);
}

/** Whether `plainToInstance` would write the field. */
export function isFilled(terms: Terms): boolean {
  const renamed = terms.isExposed('toClass') ? terms.decorators.exposes[0].name : undefined;
  return takesPart(terms, 'toClass', renamed ?? terms.field.name);
}

/** Whether the field may hold more than its initial value. */
export function mayHoldData(terms: Terms): boolean {
  return (
    terms.isExposed('toPlain') ||
    isFilled(terms) ||
    (terms.pair.origin === 'copy' && takesPart(terms, 'toPlain', terms.field.name))
  );
}

/** Whether the mapper built the instance, and no code of the user's could write to it. */
export function wasOnlyFilled({ builder }: Pair): boolean {
  return (
    builder !== undefined &&
    builder.origin !== 'copy' &&
    builder.after.length === 0 &&
    !builder.construct
  );
}

function isInJsonOfInstance(terms: Terms): boolean {
  const { pair, field, decorators } = terms;
  if (field.accessor !== undefined || isMethod(field))
    return decorators.exposes.some((expose) => !appliesTo('toClass', expose));
  // A field that is not filled still shows its initial value.
  const keepsInitial =
    field.hasInitialValue &&
    (pair.origin !== 'copy' || pair.isOutput === true || wasOnlyFilled(pair));
  return keepsInitial || mayHoldData(terms);
}

/** `followsAllowList` says whether `excludeExtraneousValues` and `strategy` have a say in the field. */
export function isSent(terms: Terms, followsAllowList: boolean): boolean {
  const { pair, field, replaces } = terms;
  const { transformer: mode } = pair.node;
  const model = pair.subclass ?? pair.destination;
  if (isExcludedFrom(terms, 'toPlain')) return false;
  if (mode === undefined && !model.usesTransformer) return true;
  if (replaces === 'serializer') return takesPart(terms, 'toPlain', field.name);
  if (replaces === 'plainToInstance') return isInJsonOfInstance(terms);
  if (hasExcludedPrefix(pair, field.name)) return false;
  if (terms.isExposed('toPlain')) return true;
  if (isExcluded(model, field)) return false;
  if (!followsAllowList) return true;
  const strategy = pair.destination.strategy ?? mode?.strategy;
  return (
    !mode?.excludeExtraneousValues && (mode?.strategy !== 'excludeAll' || strategy !== 'excludeAll')
  );
}
