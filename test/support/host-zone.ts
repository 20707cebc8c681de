import { runInThisContext } from 'node:vm';

/** East and west of UTC, each with its offset in minutes on 2 January 2024. */
export const HOST_ZONES = [
  ['Pacific/Auckland', 780],
  ['UTC', 0],
  ['America/Los_Angeles', -480],
] as const;

/** Moves the host to a zone for the tests of the enclosing `describe`. */
export function useHostZone(zone: string, offset: number): void {
  // Node watches the real `process.env`, and drivers read the copy that Jest gives to tests.
  const environments = [(runInThisContext('process') as NodeJS.Process).env, process.env];
  const original = process.env.TZ;
  beforeAll(() => {
    for (const env of environments) env.TZ = zone;
    expect(new Date(2024, 0, 2).getTimezoneOffset() + offset).toBe(0);
  });
  afterAll(() => {
    for (const env of environments) {
      if (original === undefined) delete env.TZ;
      else env.TZ = original;
    }
  });
}
