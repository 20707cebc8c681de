import assert from 'node:assert/strict';
import { toStandardJsonSchema } from '@valibot/to-json-schema';
import { createMapper, dtoOf } from 'nestjs-mapto/core';
import * as v from 'valibot';

const send = (row: object, schema: v.GenericSchema<unknown, object>) =>
  createMapper().toPlain(row, dtoOf(toStandardJsonSchema(schema)));

let calls = 0;
const user = v.object({
  id: v.pipe(v.number(), v.integer(), v.brand('id')),
  joinedAt: v.date(),
  team: v.nullable(v.object({ isOpen: v.boolean() })),
  call: v.optional(v.number(), () => ++calls),
});
const row = { id: '1', joinedAt: '1970-01-01', team: { isOpen: 1, budget: 2 }, passwordHash: 'x' };
assert.deepEqual(send(row, user), {
  id: 1,
  joinedAt: '1970-01-01T00:00:00.000Z',
  team: { isOpen: true },
  call: calls,
});

const mask = v.transform((text: string) => text.replace(/./g, '*'));
const card = v.object({ pin: v.string() });
const masking = [
  v.object({ pin: v.pipe(v.string(), mask) }),
  v.object({ pin: v.optional(v.pipe(v.string(), mask, v.string())) }),
  v.object({ pin: v.array(v.pipe(v.string(), mask, v.string())) }),
  v.pipe(
    card,
    v.transform(() => ({ pin: '*' })),
    card,
  ),
];
for (const schema of masking)
  assert.throws(() => send({ pin: '123' }, schema), /pin: The schema transforms this field/);
