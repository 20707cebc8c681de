import { spawnSync } from 'node:child_process';

// A process reads its time zone once, so the date specs run again in processes of their own.
it.each(['Pacific/Kiritimati', 'America/Los_Angeles'])(
  'passes the date specs on a host in %s',
  (TZ) => {
    const specs = ['test/core/dates', 'test/java-mappers/jsimplemapper', 'test/java-mappers/dozer'];
    const { status, stderr } = spawnSync(
      process.execPath,
      ['--experimental-vm-modules', 'node_modules/jest/bin/jest.js', '-i', ...specs],
      {
        env: { ...process.env, TZ },
        encoding: 'utf8',
      },
    );
    expect(stderr).toContain('3 passed, 3 total');
    expect(status).toBe(0);
  },
);
