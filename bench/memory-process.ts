// Measures what a mapper keeps for each DTO, in a process that holds nothing else.
import 'reflect-metadata';
import assert from 'node:assert/strict';
import { makePair, startOurs } from './fixtures/generated-classes.js';

function heldBytes(): number {
  gc?.();
  gc?.();
  return process.memoryUsage().heapUsed;
}

const [count, uses] = process.argv.slice(2).map(Number);
const pairs = Array.from({ length: count }, () => makePair(20, 'distinct'));
const before = heldBytes();
const mapper = startOurs(pairs);
for (const { source, Ours } of pairs) {
  for (let use = 0; use < uses; use++)
    assert.equal(mapper.toJson(source, Ours), JSON.stringify(mapper.map(source, Ours)));
}
const held = heldBytes() - before;
// Still in use, so that the collector has not taken it.
mapper.map(pairs[0].source, pairs[0].Ours);
console.log(held / count);
