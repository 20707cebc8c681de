import type { ServerResponse } from 'node:http';
import { StringDecoder } from 'node:string_decoder';
import { isObject } from '../../core/door/helpers.js';

// Nest has no hook that sees a body as it leaves. These watch the methods of one response, which
// get the same arguments and give the same results as before.

const FIRST_ERROR_STATUS = 400;

/** Fastify's reply holds Node's response, and Express's is one. */
function nodeResponseOf(response: object): ServerResponse {
  return ((response as { raw?: unknown }).raw ?? response) as ServerResponse;
}

function watch(
  holder: object,
  method: string,
  step: 'before' | 'after',
  look: (first: unknown) => void,
): void {
  const original: unknown = Reflect.get(holder, method);
  if (typeof original !== 'function') return;
  Reflect.set(holder, method, function (this: unknown, ...given: unknown[]): unknown {
    if (step === 'before') look(given[0]);
    const outcome: unknown = original.apply(this, given);
    if (step === 'after') look(given[0]);
    return outcome;
  });
}

/**
 * Calls back once the body has left, with a way to get its text. If an error took the place of the
 * handler's result, `onReplaced` is called instead.
 */
export function afterBody(
  response: object,
  use: (text: () => string | undefined) => void,
  onReplaced: () => void,
): void {
  const node = nodeResponseOf(response);
  const handlersStatus = node.statusCode;
  let handedOver: unknown;
  let isDone = false;
  watch(response, 'send', 'before', (body) => (handedOver = body));
  watch(node, 'end', 'after', (chunk) => {
    const isReplaced = node.statusCode >= FIRST_ERROR_STATUS && node.statusCode !== handlersStatus;
    if (isDone) return;
    isDone = true;
    if (isReplaced) return onReplaced();
    const isEncoded = (response as ServerResponse).getHeader('content-encoding') !== undefined;
    use(() => {
      if (typeof chunk === 'string' && !isEncoded) return chunk;
      if (typeof handedOver === 'string') return handedOver;
      if (Buffer.isBuffer(chunk) && !isEncoded) return chunk.toString();
      // Fastify has compressed the body, or has left it out of an answer to HEAD.
      return isObject(handedOver) ? JSON.stringify(handedOver) : undefined;
    });
  });
}

/** Calls back with each piece of a streamed body that ends in `separator`, once it has left. */
export function afterEachPiece(
  response: object,
  separator: string,
  isAwaited: () => boolean,
  use: (piece: string) => void,
): void {
  const decoder = new StringDecoder();
  let rest = '';
  watch(nodeResponseOf(response), 'write', 'after', (chunk) => {
    // A stream of bytes may never hold the separator, and must not pile up here.
    if (!isAwaited() || !(typeof chunk === 'string' || chunk instanceof Uint8Array)) return;
    const pieces = (rest + decoder.write(chunk)).split(separator);
    rest = pieces.pop() ?? '';
    for (const piece of pieces) use(piece);
  });
}
