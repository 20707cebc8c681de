import { createMapper, DateOnly, MapField, MapFrom } from 'nestjs-mapto/core';
import { make, mapperWith } from '../support/mapping.js';

class Born {
  @MapField() birthDate: Date;
}
class BornOn {
  @MapField(() => DateOnly) birthDate: string;
}

describe('JSimpleMapper', () => {
  const mapper = createMapper();

  it('reads a calendar date', () => {
    const source = { birthDate: '1986-05-12' };
    expect(mapper.safeMap(source, Born)).toEqual({
      ok: true,
      value: { birthDate: new Date(Date.UTC(1986, 4, 12)) },
    });
    expect(mapper.safeMap(source, BornOn)).toEqual({ ok: true, value: source });
  });

  it.each([Born, BornOn])('reports half a date without throwing, for %p', (target) => {
    expect(mapper.safeMap({ birthDate: '1986-05' }, target)).toMatchObject({
      ok: false,
      issues: [{ path: 'birthDate', code: 'invalid_value' }],
    });
  });

  it('nests a flat row, and flattens it again', () => {
    class Address {
      @MapField() street: string;
      @MapField() city: string;
    }
    class Person {
      @MapField() firstName: string;
      @MapFrom('.') address: Address;
    }
    class Row {
      firstName: string;
      street: string;
      city: string;
    }
    const row = { firstName: 'Ada', street: 'High St', city: 'London' };
    const person = mapper.map(row, Person);
    expect(person.address).toStrictEqual(make(Address, { street: 'High St', city: 'London' }));
    expect(mapper.map(person, Row)).toStrictEqual(make(Row, row));
  });

  it('maps classes that have only get and set methods', () => {
    class Bean {
      #name = '';
      getName = () => this.#name;
      setName(name: string) {
        this.#name = name;
      }
    }
    class Copy extends Bean {}
    class Made {
      readonly #label: string;
      constructor(label: string) {
        this.#label = label;
      }
      getLabel() {
        return this.#label;
      }
    }
    const beans = mapperWith((maps) => {
      maps
        .from(Bean)
        .to(Copy)
        .field('name', (bean) => bean.getName(), { set: (copy, name) => copy.setName(name) });
      maps
        .from(Bean)
        .to(Made)
        .construct((_, bean) => new Made(bean.getName()));
    });
    const bean = new Bean();
    bean.setName('Ada');
    expect(beans.map(bean, Copy).getName()).toBe('Ada');
    expect(beans.map(bean, Made).getLabel()).toBe('Ada');
  });
});
