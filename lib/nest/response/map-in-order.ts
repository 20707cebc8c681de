import { Observable } from 'rxjs';
import type { MapValue } from './envelopes.js';
import type { JsonBody } from './json-body.js';

/** `concatMap` for a mapping that seldom waits: a value that is ready costs no inner observable. */
export function mapInOrder(
  source: Observable<unknown>,
  map: MapValue,
  body?: JsonBody,
): Observable<unknown> {
  return new Observable((subscriber) => {
    let turn: Promise<unknown> | undefined;
    const waitFor = (step: Promise<unknown>): void => {
      const own: Promise<unknown> = step.then(
        () => turn === own && (turn = undefined),
        (error: unknown) => subscriber.error(error),
      );
      turn = own;
    };
    const inTurn = (step: () => Promise<void> | void): void => {
      if (turn !== undefined) return waitFor(turn.then(() => subscriber.closed || step()));
      try {
        const waiting = step();
        if (waiting !== undefined) waitFor(waiting);
      } catch (error) {
        subscriber.error(error);
      }
    };
    const send = (value: unknown): Promise<void> | void => {
      if (subscriber.closed) return;
      const mapped = map(value);
      if (mapped instanceof Promise) return mapped.then((ready) => subscriber.next(ready));
      subscriber.next(mapped);
    };
    return source.subscribe({
      next: (value) => inTurn(() => send(value)),
      error: (error: unknown) => inTurn(() => subscriber.error(error)),
      complete: () =>
        inTurn(() => {
          body?.finish();
          subscriber.complete();
        }),
    });
  });
}
