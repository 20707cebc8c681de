import assert from 'node:assert/strict';
import { createMapper } from 'nestjs-mapto/core';
// The other of the two files that import each other is loaded first here.
import { CustomerDto } from './customer.dto.js';

const source = { name: 'Ada', passwordHash: 'SECRET', firstOrder: { id: '1', ref: 'A-1' } };
assert.deepEqual(createMapper().toPlain(source, CustomerDto), {
  name: 'Ada',
  firstOrder: { id: 1, reference: 'A-1' },
});
