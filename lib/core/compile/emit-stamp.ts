import type { BuildRecord, Stamp } from '../runtime/build-records.js';
import { canGenerateCode, js, Unit } from './code.js';

function weakStamp(): Stamp {
  const records = new WeakMap<object, BuildRecord>();
  return {
    read: (object) => records.get(object),
    write: (object, record) => void records.set(object, record),
  };
}

/**
 * A base class whose constructor returns another object makes its subclass add its private field to
 * that object. This costs as much as one more property, where a WeakMap costs more than the mapping.
 */
export function compileStamp(): Stamp {
  if (!canGenerateCode()) return weakStamp();
  const unit = new Unit();
  const frozen = unit.refer(new WeakMap<object, BuildRecord>(), js`frozen`);
  return unit.build(js`let hasFrozen = false;
    class Stamp extends class { constructor(object) { return object; } } {
      #record;
      constructor(object, record) {
        super(object);
        this.#record = record;
      }
      static read(object) {
        return #record in object ? object.#record : hasFrozen ? ${frozen}.get(object) : undefined;
      }
      static write(object, record) {
        if (#record in object) return void (object.#record = record);
        try {
          new Stamp(object, record);
        } catch {
          hasFrozen = true;
          ${frozen}.set(object, record);
        }
      }
    }
    return Stamp;`);
}
