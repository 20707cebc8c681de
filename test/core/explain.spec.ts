import { expr, MapField, MapFrom } from 'nestjs-mapto/core';
import { make, mapperWith } from '../support/mapping.js';

class Order {
  id: number;
  ref: string;
  created_at: string;
  cents: number;
  customer: { name: string };
  passwordHash: string;
}
class OrderDto {
  @MapField() id: number;
  @MapFrom('ref') reference: string;
  @MapField() createdAt: Date;
  @MapField({ groups: ['staff'] }) customerName: string;
  @MapField() total: number;
  label: string;
  missing: string;
  hidden: string;
}
const configure: Parameters<typeof mapperWith>[0] = (maps) => {
  maps.converter('cents', (cents: number) => cents / 100);
  maps
    .from(Order)
    .to(OrderDto)
    .field('total', 'cents', { convert: 'cents' })
    .field('label', expr('concat(id, ref)'))
    .ignore('hidden');
};

describe('explain', () => {
  const explanation = mapperWith(configure).explain(Order, OrderDto);

  it('tells where each field comes from, and what is left unused', () => {
    expect(String(explanation).split('\n')).toEqual([
      'Order -> OrderDto',
      'field         from             via                conversion                      conditions',
      'id            id               same name          Number',
      'reference     ref              alias              String',
      'createdAt     created_at       naming convention  Date',
      'customerName  customer.name    flatten            String                          groups: staff',
      "total         cents            rule               converter 'cents', then Number",
      'label         concat(id, ref)  expression         as it is',
      'missing       -                unmapped           as it is',
      'hidden        -                ignored            as it is',
      'unused: passwordHash',
    ]);
    expect(explanation.fields[1]).toMatchObject({ name: 'reference', from: 'ref', via: 'alias' });
  });

  it('shows the generated function', () => {
    expect(explanation.code).toContain('value1 = source["ref"];');
    expect(explanation.code).not.toContain('hidden');
  });

  it('shows the same code whatever other mappings use', () => {
    class Other {
      @MapField({ required: true }) id: number;
    }
    const busy = mapperWith((maps) => {
      configure(maps);
      maps
        .function('f', () => 1)
        .from(Order)
        .to(Other, { trimStrings: true })
        .after(() => {});
    });
    expect(busy.explain(Order, OrderDto).code).toBe(explanation.code);
  });
});

describe('trace', () => {
  it('logs the path that each field was really read from, and no value', () => {
    const lines: string[] = [];
    const mapper = mapperWith(configure, { trace: (line) => lines.push(line) });
    mapper.map(Object.assign(make(Order, { id: 777, cents: 777 }), { REF: 'SECRET' }), OrderDto);
    mapper.map({ REF: 'SECRET' }, OrderDto, { pick: ['reference'] });
    expect(lines).toEqual([
      'OrderDto.id <- id (same name)',
      'OrderDto.total <- cents (rule)',
      'OrderDto.label <- concat(id, ref) (expression)',
      'OrderDto.reference <- REF (alias)',
    ]);
    expect(mapperWith(configure).explain(Order, OrderDto).code).not.toContain('trace');
  });
});
