import { PartialType } from '@nestjs/mapped-types';
import { createMapper } from 'nestjs-mapto';
import { errorOf } from '../support/mapping.js';

// Each version of class-validator makes the shared store if it finds none.
const globals = globalThis as { classValidatorMetadataStorage?: unknown };
afterEach(() => delete globals.classValidatorMetadataStorage);

it.each(['class-validator-0.13', 'class-validator-0.14', 'class-validator'])(
  'reads the types that %s declares, also through a mapped type',
  async (name) => {
    const { IsInt, IsOptional, IsString, ValidateIf } = await import(name);
    class Base {}
    class Dto extends Base {}
    IsString()(Base.prototype, 'count');
    for (const decorate of [IsInt(), IsOptional()]) decorate(Dto.prototype, 'count');
    for (const decorate of [IsInt(), ValidateIf((_: unknown, value: unknown) => value !== 'max')])
      decorate(Dto.prototype, 'limit');
    const row = { count: '3', limit: 'max', secret: 's' };
    expect(createMapper().toPlain(row, Dto)).toEqual({ count: 3, limit: 'max' });
    if (name !== 'class-validator-0.13')
      expect(createMapper().toPlain(row, PartialType(Dto))).toEqual({ count: 3, limit: 'max' });
  },
);

it('refuses a store of validators that it cannot read', () => {
  globals.classValidatorMetadataStorage = { validationMetadatas: new WeakMap() };
  class Dto {
    id: number;
  }
  expect(errorOf(() => createMapper().toPlain({ id: 1 }, Dto)).message).toMatch(
    /class-validator declare cannot be read.*0\.13/,
  );
});
