// Times one start-up, which in real life is always the first thing that a process does.
import 'reflect-metadata';
import { makePair, useOurs, useTheirs } from './fixtures/generated-classes.js';

const [contender, names] = process.argv.slice(2);
const pairs = Array.from({ length: 500 }, () => makePair(20, names as 'shared' | 'distinct'));
gc?.();
const began = performance.now();
const mapOne = (contender === 'mapto' ? useOurs : useTheirs)(pairs);
const started = performance.now() - began;
pairs.forEach(mapOne);
console.log(JSON.stringify({ started, used: performance.now() - began }));
