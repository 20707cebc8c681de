import type { Class } from '../../values/class.js';
import { remember } from '../../values/memo.js';
import { findProperty } from '../../values/properties.js';
import { watching } from '../probing.js';
import { loadTransformer } from './store.js';

interface Library {
  ClassTransformer: { prototype: { instanceToPlain: (...given: unknown[]) => unknown } };
}

const verdicts = new WeakMap<Function, boolean>();

/** An object that can only be handed on: to read or write it throws. */
function untouchable(): object {
  const { proxy, revoke } = Proxy.revocable({}, {});
  revoke();
  return proxy;
}

function onlySerializes(toJson: Function): boolean {
  const library = loadTransformer() as Library | undefined;
  if (library === undefined) return false;
  const [instance, plain] = [untouchable(), untouchable()];
  const standIn = (value: unknown, options: unknown): unknown =>
    value === instance && options === undefined ? plain : undefined;
  try {
    const { prototype } = library.ClassTransformer;
    const call = (): unknown => toJson.call(instance);
    return watching(prototype, 'instanceToPlain', () => standIn, call) === plain;
  } catch {
    return false;
  }
}

/** Whether the class's `toJSON` does just what `return instanceToPlain(this)` does. It is run once to see. */
export function serializesItself({ prototype }: Class): boolean {
  const toJson: unknown = findProperty(prototype, 'toJSON')?.value;
  return typeof toJson === 'function' && remember(verdicts, toJson, () => onlySerializes(toJson));
}
