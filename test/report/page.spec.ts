import { Test } from '@nestjs/testing';
import { createMapper, MapField } from 'nestjs-mapto';
import { mappingReport } from 'nestjs-mapto/report';
import { issuesOf, mapperWith } from '../support/mapping.js';
import { markupReport, shopReport } from './shop.js';

const textOf = (html: string) => html.replaceAll(/<[^>]*>/g, ' ').replaceAll(/\s+/g, ' ');
const section = (html: string, id: string) =>
  textOf(html.split(`<section id="${id}">`)[1].split('</section>')[0]);

it('lists routes with their DTOs, and apart from them those with no @MapTo', async () => {
  const html = await shopReport();
  expect(section(html, 'mapped')).toContain(
    'GET /shop/orders/:id ShopController.order returns OrderDto GET /shop/page ShopController.page returns [OrderDto] at: items',
  );
  expect(section(html, 'bare')).toContain(
    'POST /shop/sign-up, /shop/join ShopController.signUp body SignUpDto → Customer GET / HealthController.check',
  );
  expect(section(html, 'mapped')).not.toMatch(/sign-up|HealthController/);
});

it('draws a mapping once, however many routes use it, and links only to what it draws', async () => {
  const html = await shopReport();
  expect(html.match(/<h3>Customer → CustomerDto/g)).toHaveLength(1);
  const links = Array.from(html.matchAll(/(?:href|src)="([^"]*)"/g), ([, link]) => link);
  expect(links.length).toBeGreaterThan(10);
  expect(links.filter((link) => !html.includes(`id="${link.slice(1)}"`))).toEqual([]);
  expect(html).not.toMatch(/https?:|url\(|@import/);
});

it('does not call a field unfilled that a request leaves alone', async () => {
  expect(section(await shopReport(), 'mappings')).toContain(
    'login name not supplied email String phone_number not supplied',
  );
});

it('gives the same page each time', async () => {
  expect(await shopReport()).toBe(await shopReport());
});

it('escapes every name', async () => {
  const html = await markupReport();
  expect(html).not.toMatch(/<img|<!--|<b>"/);
  expect(html.match(/<\/script>/g)).toHaveLength(2);
});

it('draws the mappings of a mapper, which has no routes', () => {
  class Row {
    id: number;
    cost: number;
  }
  class RowDto {
    @MapField() id: number;
    @MapField() price: number;
  }
  const html = mappingReport(mapperWith((maps) => maps.from(Row).to(RowDto)));
  expect(section(html, 'mappings')).toContain(
    'Row → RowDto declared id cost id Number price unfilled',
  );
  expect(html).not.toContain('id="mapped"');
  expect(mappingReport(createMapper())).toContain('No mapping is declared.');
});

it('explains what it was given instead of an app with MapperModule', async () => {
  const compiling = Test.createTestingModule({}).compile();
  expect(issuesOf(() => mappingReport(compiling as never))).toEqual([
    'mappingReport invalid_option',
  ]);
  const module = await compiling;
  expect(issuesOf(() => mappingReport(module))).toEqual(['missing_module']);
});
