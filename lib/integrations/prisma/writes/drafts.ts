import {
  type Class,
  copyData,
  type Fields,
  isObject,
  writeKey,
} from '../../../core/door/helpers.js';
import type { PrismaModel } from '../../../core/door/rows.js';

/** A column or a relation that was read of a draft, though its row was loaded without it. */
export interface BlindRead {
  readonly draft: Fields;
  readonly model: PrismaModel;
  readonly name: string;
}

/** Copies of loaded rows for the mapper to update, so that the rows themselves show what is stored. */
export class Drafts {
  readonly blindReads: BlindRead[] = [];
  readonly #stored = new Map<unknown, Fields>();
  readonly #drafts = new Map<Fields, Fields>();

  of(stored: Fields, model: PrismaModel, type: Class = model.type): Fields {
    const known = this.#drafts.get(stored);
    if (known !== undefined) return known;
    const copy: Fields = Object.create(type.prototype);
    const draft: Fields = new Proxy(copy, {
      get: (_, name: string) => {
        const isMember = model.columns.has(name) || model.relations.has(name);
        if (isMember && copy[name] === undefined) this.blindReads.push({ draft, model, name });
        return Reflect.get(copy, name, draft);
      },
    });
    this.#drafts.set(stored, draft);
    this.#stored.set(draft, stored);
    for (const [name, value] of Object.entries(stored)) {
      const related = model.relations.get(name)?.related;
      writeKey(copy, name, related ? this.#ofRelated(value, related) : copyData(value));
    }
    return draft;
  }

  /** The loaded row that an object is the draft of. Undefined for an object that the mapper made. */
  storedOf(draft: unknown): Fields | undefined {
    return this.#stored.get(draft);
  }

  #ofRelated(value: unknown, model: PrismaModel): unknown {
    if (Array.isArray(value)) return value.map((item) => this.#ofRelated(item, model));
    return isObject(value) ? this.of(value, model) : value;
  }
}
