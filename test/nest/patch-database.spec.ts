import { Body, Controller, Patch } from '@nestjs/common';
import { PartialType } from '@nestjs/mapped-types';
import { Type } from 'class-transformer';
import { IsInt, IsOptional, IsString, ValidateNested } from 'class-validator';
import { MapBody, MapField, MapFrom, MapperModule, MapperService, type Ref } from 'nestjs-mapto';
import { Column, DataSource, Entity, ManyToOne, OneToMany, PrimaryGeneratedColumn } from 'typeorm';
import { startApp, type TestApp } from '../support/apps.js';
import { SETUPS } from './pipes.js';

@Entity('customers')
class Customer {
  @PrimaryGeneratedColumn() id: number;
  @Column() name: string = 'initial';
}
class Address {
  @Column() city: string;
  @Column() country: string = 'initial';
}
@Entity('orders')
class Order {
  @PrimaryGeneratedColumn() id: number;
  @Column() ref: string;
  @Column('text', { nullable: true }) note: string | null;
  @Column() status: string = 'initial';
  @Column() priority: number = 0;
  @Column() isPaid: boolean = false;
  @Column(() => Address) address: Address;
  @ManyToOne(() => Customer, { cascade: true }) customer: Customer;
  @OneToMany(() => Line, (line) => line.order, { cascade: true }) lines: Line[];
}
@Entity('lines')
class Line {
  @PrimaryGeneratedColumn() id: number;
  @Column() sku: string;
  @Column() quantity: number = 1;
  @ManyToOne(() => Order, (order) => order.lines, { orphanedRowAction: 'delete' })
  order: Ref<Order>;
}

class AddressDto {
  @IsOptional() @IsString() city?: string;
  @IsOptional() @IsString() country?: string;
}
class LineDto {
  @IsOptional() @IsInt() id?: number;
  @IsOptional() @IsString() sku?: string;
  @MapField({ default: 9 }) @IsOptional() @IsInt() quantity?: number;
}
class CreateOrderDto {
  @MapFrom('ref') @IsString() reference: string;
  @IsOptional() @IsString() note?: string | null;
  @MapField({ default: 'new' }) @IsString() status: string;
  @MapFrom('customer.id') @IsInt() customerId: number;
  @ValidateNested() @Type(() => AddressDto) address: AddressDto;
  @MapField({ collection: { key: 'id', removeOrphans: true } })
  @ValidateNested()
  @Type(() => LineDto)
  lines: LineDto[];
}
class UpdateOrderDto extends PartialType(CreateOrderDto) {}
/** `ValidationPipe` would hand this initial value to a plain `@Body()`, so only `@MapBody` gets it. */
class UpdateWithInitialDto extends UpdateOrderDto {
  @IsOptional() @IsInt() priority?: number = 3;
}

const database = new DataSource({ type: 'sqljs', entities: [Customer, Order, Line] });
const load = () =>
  database.manager.findOneOrFail(Order, {
    where: { id: 1 },
    relations: { customer: true, lines: true },
  });

@Controller()
class OrdersController {
  constructor(private readonly mapper: MapperService) {}

  @Patch('save') async save(@MapBody(UpdateWithInitialDto, Order) changes: Order) {
    await database.manager.save(Object.assign(changes, { id: 1 }));
  }
  @Patch('dto') async dto(@MapBody(UpdateWithInitialDto) changes: UpdateWithInitialDto) {
    await database.manager.save(this.mapper.mapInto(changes, await load()));
  }
  @Patch('body') async body(@Body() body: UpdateOrderDto) {
    await database.manager.save(this.mapper.mapInto(body, await load(), { from: UpdateOrderDto }));
  }
}

const order = {
  id: 1,
  ref: 'A',
  note: 'old',
  status: 'sent',
  priority: 7,
  isPaid: 1,
  addressCity: 'Rome',
  addressCountry: 'IT',
  customerId: 1,
};
const stored = {
  orders: [order],
  customers: [
    { id: 1, name: 'Ada' },
    { id: 2, name: 'Eve' },
  ],
  lines: [
    { id: 1, sku: 'a', quantity: 5, orderId: 1 },
    { id: 2, sku: 'b', quantity: 6, orderId: 1 },
  ],
};
const TABLES = ['customers', 'orders', 'lines'] as const;

async function rows() {
  const tables = TABLES.map(async (table) => [
    table,
    await database.query(`SELECT * FROM ${table} ORDER BY id`),
  ]);
  return Object.fromEntries(await Promise.all(tables));
}

beforeAll(async () => (await database.initialize()).synchronize());
afterAll(() => database.destroy());
beforeEach(async () => {
  for (const table of TABLES.toReversed()) await database.query(`DELETE FROM ${table}`);
  for (const table of TABLES) {
    for (const row of stored[table]) {
      const names = Object.keys(row);
      await database.query(
        `INSERT INTO ${table} (${names.join()}) VALUES (${names.map(() => '?').join()})`,
        Object.values(row),
      );
    }
  }
});

describe.each(SETUPS)('a saved PATCH on $platform with $name', ({ platform, prepare }) => {
  let running: TestApp;
  beforeAll(async () => {
    running = await startApp(
      { imports: [MapperModule.forRoot()], controllers: [OrdersController] },
      platform,
      prepare,
    );
  });
  afterAll(() => running.app.close());

  describe.each(['/save', '/dto', '/body'])('at %s', (path) => {
    const patch = async (body: object) => {
      const { status } = await running.http.patch(path).send(body);
      expect([status, running.logs]).toEqual([200, []]);
      return rows();
    };

    it('sets one field, clears a second and leaves the rest', async () => {
      expect(await patch({ reference: 'B', note: null })).toEqual({
        ...stored,
        orders: [{ ...order, ref: 'B', note: null }],
      });
    });

    it('changes one column of an embedded object', async () => {
      expect(await patch({ address: { city: 'Pisa' } })).toEqual({
        ...stored,
        orders: [{ ...order, addressCity: 'Pisa' }],
      });
    });

    it('points at another customer, and changes neither', async () => {
      expect(await patch({ customerId: 2 })).toEqual({
        ...stored,
        orders: [{ ...order, customerId: 2 }],
      });
    });

    it('edits, adds and removes lines by id', async () => {
      const lines = [
        { id: 2, sku: 'edited' },
        { sku: 'added', quantity: 4 },
      ];
      expect(await patch({ lines })).toEqual({
        ...stored,
        lines: [
          { id: 2, sku: 'edited', quantity: 6, orderId: 1 },
          { id: expect.any(Number), sku: 'added', quantity: 4, orderId: 1 },
        ],
      });
    });
  });
});
