import type { MatchRead, ObjectPlan } from '../plan/plan.js';
import type { Compilation } from '../runtime/compilation.js';
import { Shapes } from '../runtime/shapes.js';
import { mustReadCarefully, type Site } from '../runtime/site.js';
import type { Class } from '../values/class.js';
import { gettersOf } from '../values/properties.js';
import { type Code, js, Unit } from './code.js';
import { compileScan } from './emit-scan.js';
import { SharedReads } from './shared-reads.js';

function hasEnumerableKeys(prototype: object): boolean {
  for (const _ in prototype) return true;
  return false;
}

/** The state that the emitters of one function share. */
export class Emitter implements Site {
  /** Whether `source[key]` could give something other than the source's own value. */
  readonly readsCarefully: boolean;
  readonly sharedReads: SharedReads;
  /** The function runs ahead of the object's own, and hands it the raw values. */
  leavesReadAhead: boolean = false;
  readonly #declarations: Code[] = [];
  readonly #locals = new Map<unknown, Code>();
  readonly #matches: MatchRead[] = [];
  readonly #shapes: Shapes;

  constructor(
    readonly compilation: Compilation,
    readonly plan: ObjectPlan,
    readonly mode: number,
    readonly sourceClass: Class,
    readonly unit: Unit = new Unit(),
  ) {
    this.readsCarefully = mustReadCarefully(this);
    const getters = gettersOf(sourceClass.prototype);
    this.sharedReads = new SharedReads(plan);
    this.#shapes = new Shapes(
      compilation.planner.policies,
      this.#matches,
      !this.readsCarefully,
      getters,
      compileScan,
    );
  }

  get declarations(): readonly Code[] {
    return this.#declarations;
  }

  /** The variable for what the source's keys say. It is undefined until a field has had to ask. */
  get shape(): Code {
    return this.local(js`shape`);
  }

  /** The record that a mapper left on the source, if one built it. */
  get record(): Code {
    const { read } = this.compilation.records.stampOf(this.sourceClass);
    return this.local(js`record`, 'record', js`${this.unit.refer(read, js`recordOf`)}(source)`);
  }

  /** A variable of the function, declared once for each `key`. */
  local(hint: Code, key: unknown = String(hint), initial?: Code): Code {
    let name = this.#locals.get(key);
    if (name === undefined) {
      this.#locals.set(key, (name = this.unit.variable(hint)));
      this.#declarations.push(js`let ${name}${initial && js` = ${initial}`};`);
    }
    return name;
  }

  /** Where the source's keys say that a field is. The keys are looked at once for each object. */
  lookupFor(read: MatchRead): Code {
    const index = this.#matches.push(read) - 1;
    const method =
      this.readsCarefully || hasEnumerableKeys(this.sourceClass.prototype) ? js`ofAny` : js`of`;
    return js`(${this.shape} ??= ${this.unit.refer(this.#shapes, js`shapes`)}.${method}(source)).lookups[${index}]`;
  }
}
