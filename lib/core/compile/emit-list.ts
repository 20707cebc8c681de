import type { MapFn } from '../runtime/run.js';
import { whenAll } from '../runtime/waiting.js';
import { js, Unit } from './code.js';
import { ASYNC, type Link } from '../runtime/compilation.js';
import { asItIs } from '../runtime/targets/free-form.js';
import { isLastClass } from './emit-conversion.js';

/** A loop of its own for each item target, so that V8 sees one kind of item and one callee in it. */
export function compileList(link: Link, anyItem: MapFn, mode: number): MapFn {
  const unit = new Unit();
  const result =
    mode & ASYNC
      ? js`run.count === start ? results : ${unit.refer(whenAll, js`whenAll`)}(run, results, ${unit.refer(asItIs, js`asItIs`)})`
      : js`results`;
  return unit.build(js`return function mapList(items, run) {
    const length = items.length;
    const results = new Array(length);
    const start = run.count;
    let mark = start;
    for (let index = 0; index < length; index++) {
      const item = items[index];
      try {
        results[index] = ${isLastClass(unit, link, js`item`)} ? ${unit.refer(link, js`link`)}.last(item, run) : ${unit.refer(anyItem, js`anyItem`)}(item, run);
      } catch (error) {
        run.nest(mark, [index]);
        results[index] = run.failed(error, [index]);
        mark = run.count;
      }
      if (run.count !== mark) {
        run.nest(mark, [index]);
        mark = run.count;
      }
    }
    return ${result};
  };`);
}
