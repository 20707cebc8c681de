import { createMapper, MapField, recordOf } from 'nestjs-mapto/core';
import { profile, withWarnings } from '../adoption/support.js';

class AccountDto {
  @MapField() name: string;
  @MapField() token?: string;
  @MapField() ownerToken?: string;
}
class SiteDto {
  @MapField(() => recordOf(AccountDto)) accounts: Record<string, AccountDto>;
}
const site = { accounts: { admin: { name: 'a', token: 't', owner: { token: 'o' } } } };

const hiding = (path: string) =>
  withWarnings(
    () =>
      createMapper(profile((maps) => maps.from().to(SiteDto).ignoreSource(path))).toPlain(
        site,
        SiteDto,
      ).accounts,
  );

it('warns of a path to a field of one entry of a dictionary', () => {
  expect(hiding('accounts.admin.token')[1]).toEqual(['SiteDto.accounts ignored_option']);
});

it.each([
  ['accounts.token', { admin: { name: 'a', ownerToken: 'o' } }],
  ['accounts.admin', {}],
  ['accounts.owner.token', { admin: { name: 'a', token: 't' } }],
])('hides %s with no warning', (path, accounts) => {
  expect(hiding(path)).toEqual([accounts, []]);
});
