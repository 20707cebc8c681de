import { execFileSync } from 'node:child_process';
import { median, type Result } from '../measure.js';

const ROUNDS = 7;

/** Prints the CPU time of loading Nest, then of loading this package on top of it. */
function program(load: string): string {
  return `const cpu = () => Object.values(process.cpuUsage()).reduce((sum, part) => sum + part);
    (async () => {
      const start = cpu();
      await import('reflect-metadata');
      await import('@nestjs/core');
      const withNest = cpu();
      const { MapTo } = ${load}('nestjs-mapto');
      if (typeof MapTo !== 'function') throw new Error('The package did not load.');
      console.log(JSON.stringify([withNest - start, cpu() - withNest]));
    })();`;
}

function ratioOf(load: string): number {
  const printed = execFileSync(process.execPath, ['-e', program(load)], { encoding: 'utf8' });
  const [nest, own] = JSON.parse(printed) as [number, number];
  return own / nest;
}

export function importCost(): Result[] {
  return Object.entries({ ESM: 'await import', CommonJS: 'require' }).map(([format, load]) => ({
    work: `CPU to import the package as ${format}`,
    ratio: median(Array.from({ length: ROUNDS }, () => ratioOf(load))),
    unit: '× @nestjs/core',
    goal: ['at most', 0.2],
  }));
}
