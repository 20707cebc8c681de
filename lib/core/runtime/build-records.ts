import type { ObjectPlan } from '../plan/plan.js';
import { type Class, classOf } from '../values/class.js';
import { isObject } from '../values/kinds.js';
import { remember } from '../values/memo.js';

/** What an instance's class cannot tell about how it was built. */
export interface BuildRecord {
  /** Undefined for a request's DTO, and for an object that dotted rules put together. */
  readonly plan: ObjectPlan | undefined;
  /** The `when` functions that were asked with the real source, and the fields that were left out. */
  readonly asked?: ReadonlySet<unknown>;
  readonly withheld?: readonly string[];
  /** The initial values of the fields that were left out. They are not data. */
  readonly initial?: ReadonlyMap<string, unknown>;
  /** Kept only where a `when` or a transform is still to be given it. */
  readonly source?: unknown;
  /** The groups that a request was read with. */
  readonly groups?: readonly string[];
  /** A PATCH sent only a part of it, so it cannot become a new item of a list. */
  readonly isIncomplete?: boolean;
}

/** Keeps a record in a private field of an object, where no key, spread or serializer sees it. */
export interface Stamp {
  read(this: void, object: object): BuildRecord | undefined;
  write(this: void, object: object, record: BuildRecord): void;
}

/** The records of the instances that one mapper has built. */
export class BuildRecords {
  readonly #stamps = new WeakMap<Class, Stamp>();

  constructor(private readonly createStamp: () => Stamp) {}

  /** Each class has its own, so that V8 sees one shape of object in each. */
  stampOf(type: Class): Stamp {
    return remember(this.#stamps, type, this.createStamp);
  }

  isUsedFor(type: Class): boolean {
    return this.#stamps.has(type);
  }

  of(value: unknown): BuildRecord | undefined {
    return isObject(value) ? this.#stamps.get(classOf(value))?.read(value) : undefined;
  }

  set(object: object, record: BuildRecord): void {
    this.stampOf(classOf(object)).write(object, record);
  }
}
