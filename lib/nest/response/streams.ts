import { Readable } from 'node:stream';
import { StreamableFile } from '@nestjs/common';
import { type Fields, isBinary, isObject } from '../../core/door/helpers.js';

const WEB_BODIES = new Set<unknown>(['Response', 'Blob', 'File']);

type MapItem = (item: unknown) => unknown;

/** `pipe` alone is not enough: observables have it, and so may an entity. */
function isNodeStream(value: Fields): boolean {
  return typeof value.pipe === 'function' && typeof value.on === 'function';
}

/** A response that is bytes, not data. */
export function isByteBody(value: Fields): boolean {
  if (value instanceof StreamableFile || isBinary(value)) return true;
  if (WEB_BODIES.has((value as { [Symbol.toStringTag]?: string })[Symbol.toStringTag])) return true;
  // Streams from older packages keep the flag only in their state.
  return (
    isNodeStream(value) &&
    (value.readableObjectMode ?? (value._readableState as Fields | undefined)?.objectMode) !== true
  );
}

export function isItemStream(value: unknown): value is Fields & AsyncIterable<unknown> {
  return isObject(value) && Symbol.asyncIterator in value && !isByteBody(value);
}

interface Source {
  next(): Promise<IteratorResult<unknown> | { done: boolean; value?: unknown }>;
  close(): unknown;
}

function open(items: Fields & AsyncIterable<unknown>): Source {
  if (typeof items.getReader === 'function') {
    // A web stream's own iterator cannot be closed while a read is waiting.
    const reader = (items as unknown as ReadableStream).getReader();
    return { next: () => reader.read(), close: () => reader.cancel() };
  }
  const stream = isNodeStream(items) ? (items as unknown as Readable) : undefined;
  // Its iterator reports an early error later; without a listener the process would end first.
  stream?.on('error', () => undefined);
  const iterator = items[Symbol.asyncIterator]();
  return {
    next: () => iterator.next(),
    close: () => {
      stream?.destroy?.();
      return iterator.return?.();
    },
  };
}

/**
 * Maps each item as it is pulled, so back-pressure reaches the source. Not a generator: that would
 * hold `return()` back until a waiting `next()` ends, and a quiet subscription would never close.
 */
export function mapItems(
  items: Fields & AsyncIterable<unknown>,
  map: MapItem,
): Required<Pick<AsyncIterator<unknown>, 'next' | 'return'>> & AsyncIterable<unknown> {
  const source = open(items);
  return {
    [Symbol.asyncIterator]() {
      return this;
    },
    async next() {
      const result = await source.next();
      if (result.done) return { done: true, value: undefined };
      try {
        return { done: false, value: await map(result.value) };
      } catch (error) {
        await source.close();
        throw error;
      }
    },
    async return() {
      await source.close();
      return { done: true, value: undefined };
    },
  };
}

/** A stream stays a stream of its kind: it may hold bytes, and before Nest 12 only streams are sent. */
export function mapStream(items: Fields & AsyncIterable<unknown>, map: MapItem): unknown {
  const mapped = mapItems(items, map);
  // Nest listens only to the handler's own stream, and an error that nobody hears ends the process.
  if (isNodeStream(items))
    return Readable.from(mapped, { highWaterMark: 1 }).on('error', () => undefined);
  if (typeof items.getReader !== 'function') return mapped;
  return new ReadableStream(
    {
      async pull(controller) {
        const { done, value } = await mapped.next();
        if (done) controller.close();
        else controller.enqueue(value);
      },
      async cancel() {
        await mapped.return();
      },
    },
    { highWaterMark: 0 },
  );
}
