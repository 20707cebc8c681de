import { availableParallelism } from 'node:os';

export default {
  testEnvironment: 'node',
  roots: ['<rootDir>/test'],
  testRegex: '\\.spec\\.ts$',
  testTimeout: 60_000,
  // The default leaves one core idle, which on a machine with two is half of it.
  maxWorkers: Math.min(availableParallelism(), 4),
  testSequencer: '<rootDir>/scripts/slow-tests-first.mjs',
  workerIdleMemoryLimit: '1GB',
  setupFiles: ['reflect-metadata'],
  extensionsToTreatAsEsm: ['.ts'],
  moduleFileExtensions: ['js', 'mjs', 'cjs', 'ts', 'cts', 'json', 'node'],
  transform: {
    '\\.c?ts$': ['ts-jest', { useESM: true, tsconfig: '<rootDir>/test/tsconfig.json' }],
  },
  moduleNameMapper: {
    // Fastify's middleware plugin requires an ESM-only version, which Jest on Node 20 cannot load.
    '^path-to-regexp$': '<rootDir>/node_modules/path-to-regexp/dist/index.js',
    '^nestjs-mapto$': '<rootDir>/lib/index.ts',
    '^nestjs-mapto/(core|testing)$': '<rootDir>/lib/$1/index.ts',
    '^nestjs-mapto/(\\w+)$': '<rootDir>/lib/integrations/$1/index.ts',
    '^(\\.{1,2}/.*)\\.js$': ['$1.js', '$1.ts'],
    '^(\\.{1,2}/.*)\\.cjs$': ['$1.cjs', '$1.cts'],
  },
};
