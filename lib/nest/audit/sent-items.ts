import { type Fields, isObject } from '../../core/door/helpers.js';
import { afterEachPiece } from './sent-text.js';

const MOST_WAITING = 100;

/** How a streamed response writes its items. */
export interface ItemFormat {
  readonly separator: string;
  isWritten(item: unknown): boolean;
  /** Undefined for a piece that stands for no item. */
  textIn(piece: string): string | undefined;
}

export const JSON_LINES: ItemFormat = {
  separator: '\n',
  isWritten: (item) => isObject(item) && !ArrayBuffer.isView(item),
  textIn: (line) => (/^[[{]/.test(line) ? line : undefined),
};

export const EVENTS: ItemFormat = {
  separator: '\n\n',
  isWritten: (event) => Boolean(isObject(event) ? (event as Fields).data : event),
  textIn: (frame) => /^data: (.+)$/m.exec(frame)?.[1],
};

type Step = () => Promise<{ done?: boolean; value?: unknown }>;

/** Puts a method in front of an object's own, where no serializer sees it. Gives the way to take it back. */
function override(holder: object, name: PropertyKey, value: Function): () => void {
  const own = Reflect.getOwnPropertyDescriptor(holder, name);
  Reflect.defineProperty(holder, name, { value, configurable: true, writable: true });
  return () => {
    if (own) Reflect.defineProperty(holder, name, own);
    else Reflect.deleteProperty(holder, name);
  };
}

/** The ways to open a stream, each with the method that then gives its next item. */
const OPENERS = [
  [Symbol.asyncIterator, 'next'],
  ['getReader', 'read'],
] as const;

const watched = new WeakSet<object>();

/**
 * Shows `look` each item that the stream's first reader gets. The stream stays the same object, and
 * is not read here: another in its place would show wherever it is sent as JSON.
 */
export function watchItems(stream: object, look: (item: unknown) => void): void {
  if (watched.has(stream)) return;
  watched.add(stream);
  const takeBack = OPENERS.flatMap(([opener, step]) => {
    const open: unknown = Reflect.get(stream, opener);
    if (typeof open !== 'function') return [];
    return override(stream, opener, (...given: unknown[]): object => {
      for (const undo of takeBack) undo();
      watched.delete(stream);
      const reader = open.apply(stream, given) as Record<typeof step, Step>;
      const next = reader[step];
      override(reader, step, async (...asked: []) => {
        const result = await next.apply(reader, asked);
        if (!result.done) look(result.value);
        return result;
      });
      return reader;
    });
  });
}

/** Pairs the items of a stream, in order, with the text that left for each. */
export class SentItems {
  /** With a slow client the items pile up. Those beyond a limit are only counted, to keep the order. */
  readonly #waiting: unknown[] = [];
  #passedOver = 0;

  constructor(
    response: object,
    private readonly format: ItemFormat,
    use: (item: unknown, text: string) => void,
  ) {
    const isAwaited = (): boolean => this.#waiting.length + this.#passedOver > 0;
    afterEachPiece(response, format.separator, isAwaited, (piece) => {
      const text = format.textIn(piece);
      if (text === undefined) return;
      if (this.#waiting.length > 0) use(this.#waiting.shift(), text);
      else if (this.#passedOver > 0) this.#passedOver--;
    });
  }

  expect(item: unknown): void {
    if (!this.format.isWritten(item)) return;
    if (this.#passedOver > 0 || this.#waiting.length >= MOST_WAITING) this.#passedOver++;
    else this.#waiting.push(item);
  }
}
