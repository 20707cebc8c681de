import { StreamableFile } from '@nestjs/common';
import { type Fields, isBinary, isObject } from '../../core/values/kinds.js';

const WEB_BODIES = new Set<unknown>(['Response', 'Blob', 'File']);

/** A response that is bytes, not data. */
export function isByteBody(value: Fields): boolean {
  if (value instanceof StreamableFile || isBinary(value)) return true;
  if (WEB_BODIES.has((value as { [Symbol.toStringTag]?: string })[Symbol.toStringTag])) return true;
  return typeof value.pipe === 'function' && value.readableObjectMode !== true;
}

export function isAsyncIterable(value: Fields): value is Fields & AsyncIterable<unknown> {
  return Symbol.asyncIterator in value;
}

/**
 * Maps each item as it is pulled, so back-pressure reaches the source. Not a generator: that would
 * hold `return()` back until a waiting `next()` ends, and a quiet subscription would never close.
 */
export function mapItems(
  items: AsyncIterable<unknown>,
  map: (item: unknown) => unknown,
): AsyncIterableIterator<unknown> {
  const stream = items as { destroy?(): void; on?(event: string, listener: () => void): void };
  // Its iterator reports an early error later; without a listener the process would end first.
  if (typeof stream.destroy === 'function') stream.on?.('error', () => undefined);
  const iterator = items[Symbol.asyncIterator]();
  const close = async (value?: unknown): Promise<IteratorResult<unknown>> => {
    stream.destroy?.();
    await iterator.return?.(value);
    return { done: true, value: undefined };
  };
  return {
    [Symbol.asyncIterator]() {
      return this;
    },
    async next() {
      const result = await iterator.next();
      if (result.done) return { done: true, value: undefined };
      try {
        return {
          done: false,
          value: isObject(result.value) ? await map(result.value) : result.value,
        };
      } catch (error) {
        await close();
        throw error;
      }
    },
    return: close,
  };
}
