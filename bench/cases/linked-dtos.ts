import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { median, type Result } from '../measure.js';

type Times = Record<'started' | 'documented', number>;

const ROUNDS = 3;
const STEPS = { started: 'start-up', documented: 'documentMappings' } as const;

function timesOf(count: number, shape: 'linked' | 'unlinked'): Times {
  const script = fileURLToPath(new URL('../linked-dtos-process.js', import.meta.url));
  const given = ['--expose-gc', script, String(count), shape];
  return JSON.parse(execFileSync(process.execPath, given, { encoding: 'utf8' })) as Times;
}

export function linkedDtos(): Result[] {
  const rounds = Array.from({ length: ROUNDS }, () => ({
    linked: timesOf(2000, 'linked'),
    unlinked: timesOf(2000, 'unlinked'),
    tenth: timesOf(200, 'linked'),
  }));
  return (['started', 'documented'] as const).flatMap((step): Result[] => {
    const work = `${STEPS[step]} with 2,000 linked DTOs`;
    const against = (other: 'unlinked' | 'tenth'): number =>
      median(rounds.map((round) => round.linked[step] / round[other][step]));
    return [
      { work, ratio: against('unlinked'), unit: '× the same unlinked', goal: ['at most', 1.5] },
      { work, ratio: against('tenth'), unit: '× that of 200', goal: ['at most', 12] },
    ];
  });
}
