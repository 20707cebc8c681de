import { type Fields, isObject, isPlainObject, type Segment } from '../../core/door/helpers.js';
import type { MappingIssue } from '../../core/index.js';
import type { Difference } from './findings.js';
import { type LoneKey, skim } from './skim.js';
import type { Spot } from './spots.js';

const ADDED =
  'Enforcing would start to send this. If it must stay hidden, give the field @MapIgnore() or `groups`, or remove it from the DTO.';
const HIDDEN =
  'The DTO has this field, but would not send it here. If clients need it, look at its `groups`, `when` and @Exclude, and at its name in the source.';
const UNKNOWN_KEYS =
  'Enforcing would drop this. If its keys are data, declare a dictionary: recordOf(Dto) or Json.';

/** The indexes and names in the path of an issue. A dictionary's key may fall into several. */
const PATH_STEP = /\[(\d+)\]|[^.[\]]+/g;

/** Own data only: a getter may be costly, or load a relation. */
export function ownValue(holder: unknown, key: Segment): unknown {
  return isObject(holder) ? Object.getOwnPropertyDescriptor(holder, key)?.value : undefined;
}

function kindOf(value: unknown): string {
  if (value === null) return 'null';
  return Array.isArray(value) ? 'a list' : isObject(value) ? 'an object' : `a ${typeof value}`;
}

/** A value of plain output, as a client would parse it. */
function asParsed(value: unknown): unknown {
  const text = JSON.stringify(value) as string | undefined;
  return text === undefined ? null : JSON.parse(text);
}

function howChanged(sent: unknown, mapped: unknown): string {
  const [now, then] = [kindOf(sent), kindOf(mapped)];
  return now === then
    ? "Enforcing would send another value here. Look at the field's converter, @Transform or date format, which may have run already."
    : `This is sent as ${now}, and enforcing would send ${then}. Correct the field's type, or what the handler returns.`;
}

/** Compares one value that was sent with what the mapper made of the handler's result. */
export class Comparison {
  /** The way from the result to the object at hand. */
  readonly #steps: Segment[] = [];
  /** Spots outlive a comparison, and must not keep its data alive. */
  readonly #mark = {};

  constructor(
    private readonly result: unknown,
    private readonly note: (difference: Difference) => void,
  ) {}

  /** Notes the mapper's issue, under a path that holds no data. */
  fail(root: Spot, { path, message }: MappingIssue): void {
    let spot = root;
    let source = this.result;
    for (const [key, index] of path.matchAll(PATH_STEP)) {
      if (index === undefined && spot.isOpen)
        spot = isFieldOf(source, key) ? spot.child(key) : spot.anyChild;
      else if (index === undefined && (spot.isDictionary || spot.declares(key)))
        spot = spot.child(key);
      source = ownValue(source, index ?? key);
    }
    spot.notedBy.error = this.#mark;
    // What a user's function threw may quote a value.
    this.note({ kind: 'error', path: spot.path, fix: message.replace(' See the cause.', '') });
  }

  /** `steps` lead from the handler's result to the place of `mapped`. */
  run(sent: unknown, mapped: unknown, spot: Spot, ...steps: Segment[]): void {
    this.#steps.splice(0, Infinity, ...steps);
    if (sent !== mapped) this.#values(sent, mapped, spot);
  }

  /** Does the work of `run` for a body that needs no parsing, and tells whether it was one. */
  skim(text: string, mapped: unknown, root: Spot): boolean {
    const found = skim(text, mapped, root);
    for (const one of found ?? []) {
      if ('key' in one) this.#lone(one.kind, one.holder, one.key, one.holder.child(one.key));
      else this.#values(one.sent, one.mapped, one.spot);
    }
    return found !== undefined;
  }

  #values(sent: unknown, mapped: unknown, spot: Spot): void {
    if (isObject(sent) && isObject(mapped) && typeof mapped.toJSON !== 'function') {
      const isList = Array.isArray(sent);
      if (isList === Array.isArray(mapped)) {
        return isList
          ? this.#lists(sent, mapped as unknown as unknown[], spot)
          : this.#objects(sent, mapped, spot);
      }
    }
    if (spot.notedBy.changed === this.#mark) return;
    const parsed = asParsed(mapped);
    if (isObject(mapped) && typeof mapped.toJSON === 'function') this.#values(sent, parsed, spot);
    else if (parsed !== sent && this.#isNew('changed', spot))
      this.note({ kind: 'changed', path: spot.path, fix: howChanged(sent, parsed) });
  }

  #lists(sent: unknown[], mapped: unknown[], spot: Spot): void {
    if (sent.length !== mapped.length && this.#isNew('changed', spot)) {
      const fix =
        'Enforcing would send a list of another length. Look for a rule or a @Transform that filters it.';
      this.note({ kind: 'changed', path: spot.path, fix });
    }
    const length = Math.min(sent.length, mapped.length);
    for (let index = 0; index < length; index++) {
      if (sent[index] === mapped[index]) continue;
      this.#steps.push(index);
      this.#values(sent[index], mapped[index], spot);
      this.#steps.pop();
    }
  }

  #objects(sent: Fields, mapped: Fields, spot: Spot): void {
    let shared = 0;
    for (const key in sent) {
      const value = mapped[key];
      // A function or an object under such a key may be one that every object inherits.
      if (value === undefined || (value !== sent[key] && !Object.hasOwn(mapped, key))) {
        this.#dropped(sent, key, spot);
        continue;
      }
      shared++;
      if (value === sent[key]) continue;
      const inner = this.#spotOf(spot, key);
      this.#steps.push(key);
      this.#values(sent[key], value, inner);
      this.#steps.pop();
    }
    for (const _ in mapped) shared--;
    if (shared < 0) this.#added(sent, mapped, spot);
  }

  #dropped(sent: Fields, key: string, holder: Spot): void {
    const isUnknown =
      !holder.declares(key) && isObject(sent[key]) && isDictionaryOfObjects(sent, holder);
    this.#lone('dropped', holder, key, isUnknown ? holder.anyChild : this.#spotOf(holder, key));
  }

  #lone(kind: LoneKey['kind'], holder: Spot, key: string, spot: Spot): void {
    if (!this.#isNew(kind, spot)) return;
    const undeclared = `It is sent, but ${holder.owner || 'its class'} does not declare it, so enforcing would drop it. If clients need it, add the field.`;
    const ifDropped = holder.declares(key)
      ? HIDDEN
      : spot === holder.anyChild
        ? UNKNOWN_KEYS
        : undeclared;
    this.note({ kind, path: spot.path, fix: kind === 'added' ? ADDED : ifDropped });
  }

  #added(sent: Fields, mapped: Fields, holder: Spot): void {
    for (const key in mapped) {
      if (mapped[key] === undefined || Object.hasOwn(sent, key)) continue;
      this.#lone('added', holder, key, this.#spotOf(holder, key));
    }
  }

  #spotOf(holder: Spot, key: string): Spot {
    if (!holder.isOpen) return holder.child(key);
    return isFieldOf(this.#steps.reduce(ownValue, this.result), key)
      ? holder.child(key)
      : holder.anyChild;
  }

  /** Where mapping failed, the lack of a value is no further finding. */
  #isNew(kind: Difference['kind'], { notedBy }: Spot): boolean {
    if (notedBy[kind] === this.#mark || notedBy.error === this.#mark) return false;
    notedBy[kind] = this.#mark;
    return true;
  }
}

/** An instance's keys are its fields. Those of a plain object that nothing describes may be data. */
function isFieldOf(source: unknown, key: string): boolean {
  return isObject(source) && !isPlainObject(source) && key in source;
}

/** Objects alone, under keys of which the class has none: a dictionary that was declared as one of its entries. */
function isDictionaryOfObjects(sent: Fields, spot: Spot): boolean {
  if (!spot.namesItsKeys) return false;
  for (const key in sent) if (spot.declares(key) || !isObject(sent[key])) return false;
  return true;
}
