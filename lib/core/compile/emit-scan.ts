import type { ScanCompiler } from '../runtime/shapes.js';
import { type Code, js, literal, Unit } from './code.js';

export const compileScan: ScanCompiler = (idle, guessed, [usual, withGuesses], otherwise) => {
  const unit = new Unit();
  const cases = (keys: readonly string[], action: Code): Code | false =>
    keys.length > 0 && js`${keys.map((key) => js`case ${literal(key)}:`)} ${action} continue;`;
  return unit.build(js`return function scan(source) {
    let shape = ${unit.refer(usual, js`usual`)};
    for (const key in source) {
      switch (key) {
        ${cases(idle, js``)}
        ${cases(guessed, js`shape = ${unit.refer(withGuesses, js`withGuesses`)};`)}
      }
      return ${unit.refer(otherwise, js`otherwise`)}(source);
    }
    return shape;
  };`);
};
