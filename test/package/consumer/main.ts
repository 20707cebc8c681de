import assert from 'node:assert/strict';
import { callRoutes, expectedAnswers } from './call-routes.js';
import { program } from './program.js';

program(async () => {
  const hasMetadata = !process.argv.includes('--no-metadata');
  assert.deepEqual(await callRoutes(), expectedAnswers({ hasMetadata }));
});
