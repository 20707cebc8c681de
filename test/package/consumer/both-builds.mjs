// A CommonJS package of shared DTOs in an ESM app: the process holds both builds of the library.
import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import { createMapper } from 'nestjs-mapto/core';

const other = createRequire(import.meta.url)('nestjs-mapto/core');
assert.notEqual(other.createMapper, createMapper);

class Dto {}
other.MapFrom('ref')(Dto.prototype, 'reference');
other.MapField(() => other.DateOnly)(Dto.prototype, 'day');
other.MapField(() => other.Json)(Dto.prototype, 'extra');
other.MapField(() => other.recordOf(other.enumOf({ Paid: 'paid' })))(Dto.prototype, 'states');

const source = {
  ref: 'A-1',
  day: new Date('2024-03-04T05:06:07Z'),
  extra: { tags: ['a'] },
  states: { first: 'PAID' },
  note: 'SECRET',
};
assert.deepEqual(createMapper().toPlain(source, Dto), {
  reference: 'A-1',
  day: '2024-03-04',
  extra: { tags: ['a'] },
  states: { first: 'paid' },
});
