import { Controller, Inject, Patch } from '@nestjs/common';
import { PartialType } from '@nestjs/mapped-types';
import { IsInt, IsNumber, IsOptional, IsString, ValidateBy } from 'class-validator';
import { MapBody, MapField, MapperService } from 'nestjs-mapto';
import { refusal, served } from './servers.js';

const root = { validate: true };

describe('a validator that throws', () => {
  const defaultMessage = () => '$property is no code';
  const isCode = (code: string) => code.startsWith('A');
  class PriceDto {
    @IsNumber({ maxDecimalPlaces: 2 }) amount: number;
  }
  class CodeDto {
    @ValidateBy({ name: 'isCode', validator: { validate: isCode, defaultMessage } })
    code: string;
    @ValidateBy({
      name: 'isCodeLater',
      validator: { validate: async (code: string) => isCode(code), defaultMessage },
    })
    later: string;
  }
  class BrokenDto {
    @ValidateBy({ name: 'isBroken', validator: { validate: (code) => code.missing() } })
    code: string;
  }
  const app = served(
    { price: MapBody(PriceDto), code: MapBody(CodeDto), broken: MapBody(BrokenDto) },
    { root },
  );

  it('refuses a number that is written with an exponent', async () => {
    expect(await app.send('/price', { amount: 1e-7 })).toEqual(refusal(/^amount must be a number/));
  });

  it('refuses a missing value or a null', async () => {
    const refused = ['code is no code', 'later is no code'];
    expect(await app.send('/code', {})).toEqual({ refused });
    expect(await app.send('/code', { code: null, later: null })).toEqual({ refused });
  });

  it("is the application's failure for a value of the right type", async () => {
    expect(await app.send('/broken', { code: 'A' })).toMatchObject({ status: 500 });
  });
});

describe('a new item of a keyed list', () => {
  class Size {
    @MapField() width: number;
    @MapField() height: number;
  }
  class Item {
    @MapField() sku: string;
    @MapField() quantity: number;
    @MapField(() => Size) size?: Size;
  }
  class Cart {
    @MapField(() => [Item], { collection: { key: 'sku' } }) items: Item[];
  }
  class SizeDto {
    @IsInt() width: number;
    @IsInt() height: number;
  }
  class ItemDto {
    @IsString() sku: string;
    @IsInt() quantity: number;
    @IsOptional() @MapField(() => SizeDto) size?: SizeDto;
  }
  class CartDto {
    @MapField(() => [ItemDto], { collection: { key: 'sku' } }) items: ItemDto[];
  }
  class EditCartDto extends PartialType(CartDto) {}
  @Controller('cart')
  class Carts {
    constructor(@Inject(MapperService) private readonly mapper: MapperService) {}
    @Patch() edit(@MapBody(EditCartDto) changes: EditCartDto) {
      const size = Object.assign(new Size(), { width: 1, height: 2 });
      const items = [Object.assign(new Item(), { sku: 'pen', quantity: 1, size })];
      return this.mapper.mapInto(changes, Object.assign(new Cart(), { items })).items;
    }
  }
  const app = served({}, { root, controllers: [Carts] });
  const send = (...items: object[]) => app.send('PATCH /cart', { items });
  const notWhole = refusal(/^items\[0\]: Expected a whole item/);

  it('needs more than its key', async () => {
    expect(await send({ sku: 'ink' })).toEqual(notWhole);
  });

  it('must be whole at every depth', async () => {
    expect(await send({ sku: 'ink', quantity: 1, size: { width: 3 } })).toEqual(notWhole);
  });

  it('may follow a partial item that is stored', async () => {
    const ink = { sku: 'ink', quantity: 1, size: { width: 5, height: 6 } };
    expect(await send({ sku: 'pen', size: { width: 3 } }, ink)).toEqual([
      { sku: 'pen', quantity: 1, size: { width: 3, height: 2 } },
      ink,
    ]);
  });
});
