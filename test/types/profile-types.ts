// Compiled, never run. Each `fails:` comment gives words that the next line's error must hold.
import {
  batch,
  createMapper,
  DateOnly,
  enumOf,
  expr,
  type MappingBuilder,
  oneOf,
  setOf,
} from 'nestjs-mapto/core';

class Customer {
  name: string;
  address?: { city: string } | null;
  orders: Order[];
  referrer: Promise<Customer>;
}
class Order {
  id: number;
  customer: Customer;
  lines: { sku: string; order: Order }[];
  extra: Record<string, unknown>;
  total(): number {
    return 0;
  }
}
class CustomerDto {
  name: string;
}
class OrderDto {
  id: number;
  city: string | null;
  at: Date;
  customer: CustomerDto;
  lines: { sku: string }[];
}
declare const maps: MappingBuilder;
const rules = maps.from(Order).to(OrderDto);

rules
  .field('city', 'customer.address.city')
  .field('city', 'customer.orders[0].lines[1].order.customer.referrer.name')
  .field('city', 'extra.anything.at.all')
  .field(['city', 'customer.name'], 'customer.name', { groups: ['staff'] })
  .field('id', 'lines.length')
  .field('lines', 'lines.order.lines')
  .field('customer', '.')
  .field('customer', (order) => order.customer)
  .field('city', async (order) => order.customer.name)
  .field('city', (order) => order.id, { convert: (id: number) => `#${id}` })
  .field('at', () => '2024-01-01')
  .field('city', expr('concat(id)'))
  .field(
    'id',
    batch(
      (order) => order.id,
      (ids) => ids.map((id) => id * 2),
    ),
  )
  .field('lines', { collection: 'append', when: (order) => order.id > 0 })
  .ignore('lines.sku', 'customer.name')
  .ignoreSource('customer.address');
maps.from<[number, string]>().to(OrderDto).field('id', '[0]');

// fails: "customer.address.city"
rules.field('city', 'customer.address.cty');
// fails: "city"
rules.field('cty', 'id');
// fails: "lines[0].sku"
rules.field('city', 'lines[0].name');
// fails: "total"
rules.field('id', 'total');
// fails: 'number' is not assignable
rules.field('city', (order) => order.id);
// fails: 'string' is not assignable
rules.field('id', async (order) => order.customer.name);
// fails: 'nope' does not exist
rules.field('city', (order) => order.nope);
// fails: "customer.name"
rules.ignore('id', 'customer.nmae');
// fails: 'group'
rules.field('id', { group: ['staff'] });
// fails: group
rules.field('id', 'id', { required: true, group: ['staff'] });
// fails: 'Class<Order>'
rules.subtype(Customer, OrderDto);

type Same<A, B> = [A] extends [B] ? ([B] extends [A] ? true : false) : false;
declare function typeOf<Actual>(value: Actual): { is<Wanted>(same: Same<Actual, Wanted>): void };
declare const order: Order;
enum Size {
  Small,
}
const mapper = createMapper();

typeOf(mapper.map(order, OrderDto)).is<OrderDto>(true);
typeOf(mapper.map(order as Order | null, [OrderDto])).is<OrderDto[] | null>(true);
typeOf(mapper.mapArray([order], OrderDto)).is<OrderDto[]>(true);
typeOf(mapper.map(order, setOf(Number))).is<Set<number>>(true);
typeOf(mapper.map(order, DateOnly)).is<string>(true);
typeOf(mapper.map(order, Date)).is<Date>(true);
typeOf(mapper.map(order, enumOf(Size))).is<Size>(true);
typeOf(mapper.map(order, oneOf('kind', { a: OrderDto, b: CustomerDto }))).is<
  OrderDto | CustomerDto
>(true);
typeOf(mapper.toPlain(order, OrderDto).at).is<string>(true);
typeOf(mapper.mapAsync(order, OrderDto)).is<Promise<OrderDto>>(true);
// fails: 'true' is not assignable
typeOf(mapper.map(order, OrderDto)).is<CustomerDto>(true);
