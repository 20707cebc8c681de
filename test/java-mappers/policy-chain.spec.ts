import {
  aliasPolicy,
  createMapper,
  defaultPolicies,
  globalAliasPolicy,
  MapField,
  MapFrom,
  type MapperPolicy,
} from 'nestjs-mapto/core';

class Inner {
  @MapFrom('text') text: string;
}

class Destination {
  @MapField() Field1: number;
  @MapField() Field2: number;
  @MapField() Field3: string;
  @MapField() Field4: Inner;
  @MapFrom('field1') field5: number;
  @MapFrom('field2') field6: number;
  @MapFrom('field3') field7: string;
  @MapFrom('field4') field8: Inner;
  @MapField() field9: number;
  @MapField() field10: number;
  @MapField() field11: string;
  @MapField() field12: Inner;
}

const source = { field1: 1, field2: 2.5, field3: 'three', field4: { text: 'four' } };
const byName = { Field1: 1, Field2: 2.5, Field3: 'three', Field4: { text: 'four' } };
const byAlias = { field5: 1, field6: 2.5, field7: 'three', field8: { text: 'four' } };
const byGlobalAlias = { field9: 1, field10: 2.5, field11: 'three', field12: { text: 'four' } };

describe('a policy-chain mapper', () => {
  it('fills by name and by alias under the default policies', () => {
    expect(createMapper().map(source, Destination)).toEqual({ ...byName, ...byAlias });
  });

  it('fills the rest from global aliases', () => {
    const aliases = globalAliasPolicy({
      field9: 'field1',
      field10: ['nothing', 'field2'],
      field11: 'field3',
      field12: 'field4',
    });
    const mapper = createMapper({ policies: [...defaultPolicies, aliases] });
    expect(mapper.map(source, Destination)).toEqual({ ...byName, ...byAlias, ...byGlobalAlias });
  });

  it('calls an alias function and a policy factory when first needed, once', () => {
    const calls: string[] = [];
    const factory = () => {
      calls.push('factory');
      return globalAliasPolicy({ field9: () => (calls.push('alias'), 'field1') });
    };
    const mapper = createMapper({ policies: [...defaultPolicies, factory] });
    expect(calls).toEqual([]);
    expect(mapper.map(source, Destination).field9).toBe(1);
    expect(mapper.map({ field1: 7 }, Destination).field9).toBe(7);
    expect(calls).toEqual(['factory', 'alias']);
  });

  it('uses only the policies of a replaced chain', () => {
    expect(createMapper({ policies: [aliasPolicy()] }).map(source, Destination)).toEqual(byAlias);
  });

  it('goes past a null alias only with fallThrough', () => {
    class Named {
      @MapFrom('publicName') name: string;
    }
    const row = { publicName: null, name: 'Ada' };
    expect(createMapper({ fallThrough: true }).map(row, Named).name).toBe('Ada');
    expect(createMapper().map(row, Named).name).toBeNull();
    expect(createMapper().map({ name: 'Ada' }, Named).name).toBeUndefined();
  });

  it("takes a user's policy, which cannot get around an alias either", () => {
    class Person {
      @MapField() name: string;
      @MapFrom('nick') secret: string;
    }
    const prefixed: MapperPolicy = {
      match: ({ name }, keys) => keys.filter((key) => key === `m_${name}`),
    };
    const mapper = createMapper({ policies: [...defaultPolicies, prefixed] });
    expect(mapper.map({ m_name: 'Ada', m_secret: 'x' }, Person)).toEqual({ name: 'Ada' });
  });
});
