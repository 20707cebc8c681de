// Needs Chromium, so `npm test` leaves it out. Run: npm run -s jest -- --testRegex '\.browser\.ts$'
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { MapField, MapFrom } from 'nestjs-mapto';
import { type Browser, chromium, type Page } from 'playwright-core';
import { auditReport, MARKUP_KEY } from './audited-shop.js';
import { controllerOf, MARKUP, markupReport, named, reportOf, shopReport } from './shop.js';

let browser: Browser;
let page: Page;
/** Requests, console messages and script errors. The page must cause none. */
let noise: string[];

function findChromium(): string {
  const onPath = (process.env.PATH ?? '')
    .split(delimiter)
    .map((folder) => join(folder, 'chromium'));
  const path = process.env.CHROMIUM_PATH || onPath.find((candidate) => existsSync(candidate));
  if (path === undefined) throw new Error('Install Chromium, or set CHROMIUM_PATH.');
  return path;
}

beforeAll(async () => {
  browser = await chromium.launch({
    executablePath: findChromium(),
    args: ['--disable-gpu', '--disable-quic'],
  });
});
afterAll(() => browser?.close());

beforeEach(async () => {
  noise = [];
  page = await browser.newPage({ offline: true });
  page.on('request', (request) => noise.push(request.url()));
  page.on('console', (message) => noise.push(message.text()));
  page.on('pageerror', (error) => noise.push(error.message));
});
afterEach(async () => {
  await page.close();
  expect(noise).toEqual([]);
});

const texts = (selector: string) => page.locator(selector).allTextContents();
const findingsOf = (address: string) =>
  texts(`.route:has(.address:text-is("${address}")) .finding`);
const CUSTOMER = '.mapping:has(h3:text-is("Customer → CustomerDto"))';

async function search(query: string): Promise<string[]> {
  await page.fill('#search', query);
  return texts('#mapped .address');
}

describe("a shop's page", () => {
  beforeEach(async () => page.setContent(await shopReport()));

  it('finds each route that a field reaches: nested, by needs, expression or alias', async () => {
    expect(await search('email')).toEqual(
      ['orders/:id', 'page', 'avatar', 'label', 'lead', 'tree'].map((path) => `/shop/${path}`),
    );
    expect(await findingsOf('/shop/page')).toEqual(['items.customer.contact ← emailgroups: staff']);
    expect(await findingsOf('/shop/label')).toEqual(['text ← customer.email']);
    expect(await findingsOf('/shop/lead')).toEqual(['reach ← e_mail']);
  });

  it('shows the public way to a field, though a guarded one comes first', async () => {
    await search('email');
    expect(await findingsOf('/shop/tree')).toEqual(['root.avatar.url ← email']);
  });

  it('lists apart the routes that it cannot rule out', async () => {
    expect(await search('passwordHash')).toEqual([]);
    expect(await texts('#unsure .finding')).toEqual([
      'token ← a function with no needs',
      'payload ← free-form data',
      'customer ← a converter with no needs',
      'slug ← a getter',
      '(hook) ← a hook with no needs',
    ]);
    expect(await texts('#bare .address')).toEqual(['/shop/sign-up, /shop/join', '/']);
    expect(await page.textContent('#status')).toMatch(/^0 of 11 routes, 3 not ruled out/);
  });

  it("leaves out a field that is not sent, and counts a hook's needs", async () => {
    expect(await search('Order.id')).toEqual(
      ['orders/:id', 'page', 'brief', 'ids'].map((path) => `/shop/${path}`),
    );
    await search('customer.name');
    expect(await findingsOf('/shop/card')).toEqual(['(hook) ← customer.name']);
  });

  it('ignores case and naming convention, and narrows by class', async () => {
    expect(await search(' PhoneNumber')).toEqual([
      '/shop/orders/:id',
      '/shop/page',
      '/shop/brief',
      '/shop/tree',
    ]);
    expect(await search('Customer.email')).toEqual(await search('email'));
    // The lead's source has no known class, so it may be an Order.
    expect(await search('Order.email')).toEqual(['/shop/lead']);
  });

  it('marks the matching fields, and shows all again when cleared', async () => {
    const all = await texts('.mapping:visible h3');
    await search('phone');
    expect(await texts('.mapping:visible h3')).toEqual(['Customer → CustomerDto']);
    expect(await texts('li.hit b')).toEqual(['phone_number', 'phoneNumber']);
    await page.click('#mapped a:text-is("TreeDto")');
    expect(await page.isVisible('h3:text-is("any source → TreeDto")')).toBe(true);
    expect(await search('')).toHaveLength(11);
    expect(await texts('.mapping:visible h3')).toEqual(all);
    expect(await texts('.hit, .finding')).toEqual([]);
  });

  it('marks unfilled, group-only, ignored and unused fields', async () => {
    const marked = (mark: string) => texts(`${CUSTOMER} li.${mark} b`);
    expect(await Promise.all(['unfilled', 'group-only', 'ignored', 'unused'].map(marked))).toEqual([
      ['nickname'],
      ['contact'],
      ['passwordHash'],
      ['passwordHash'],
    ]);
  });

  it('draws each line from its source field to its destination field', async () => {
    const card = page.locator('.mapping:has(h3:text-is("Order → LabelDto"))');
    await card.scrollIntoViewIfNeeded();
    await card.locator('.fields li').hover();
    expect(await texts('li.pointed b')).toEqual(['customer.name', 'customer.email', 'text']);
    const [from, line, to] = await Promise.all(
      ['.sources li:has-text("customer.email")', 'path >> nth=1', '.fields li'].map(
        async (selector) => (await card.locator(selector).boundingBox())!,
      ),
    );
    const gaps = [
      line.x - (from.x + from.width),
      line.y + line.height - (from.y + from.height / 2),
      line.x + line.width - to.x,
      line.y - (to.y + to.height / 2),
    ];
    expect(gaps.filter((gap) => Math.abs(gap) > 6)).toEqual([]);
  });
});

it('shows names that look like HTML as text, also in search results', async () => {
  await page.setContent(await markupReport());
  expect(await search('<img')).toEqual([`/<b>"'`]);
  expect(await texts('h3')).toContain(`S${MARKUP} → D${MARKUP}`);
  expect(await texts('.finding .tag')).toEqual([`groups: ${MARKUP}`]);
  expect(await page.locator('img').count()).toBe(0);
  expect(await page.title()).toBe('Mapping report');
});

it('searches 500 mappings whose DTOs share one another, in a page of bounded size', async () => {
  const dtos = Array.from({ length: 500 }, (_, index) => named(`Dto${index}`));
  for (const [index, dto] of dtos.entries()) {
    for (let field = 0; field < 10; field++)
      MapFrom(`column${field}of${index}x`)(dto.prototype, `field${field}`);
    // Two ways down at each level: 2^499 paths lead from the first DTO to the last.
    for (const side of index < 499 ? ['left', 'right'] : [])
      MapField(() => dtos[index + 1])(dto.prototype, side);
  }
  const html = await reportOf(
    [controllerOf(dtos.map((dto, index) => [`r${index}`, dto]))],
    [{ configure: (maps) => dtos.forEach((dto) => maps.from().to(dto)) }],
  );
  expect(html.length).toBeLessThan(4_000_000);
  await page.setContent(html);
  expect(await search('column3of2x')).toEqual(['/r0', '/r1', '/r2']);
  expect(await page.textContent('#status')).toBe('3 of 500 routes · 1 of 500 mappings');
  expect(await search('column3of499x')).toHaveLength(500);
});

describe("an audited app's page", () => {
  beforeEach(async () => page.setContent(await auditReport()));

  it('shows the findings by route, those that look like secrets first', async () => {
    expect(await texts('.audited .address')).toEqual(['/users', '/notes']);
    expect(await texts('.audited.secret li b')).toEqual(['reset_token', 'passwordHash', 'city']);
    expect(await texts('.audited li:has(.tag:text-is("looks secret")) b')).toEqual([
      'reset_token',
      'passwordHash',
    ]);
    expect(await texts('.audited.secret li > i:last-child')).toEqual(['2×', '2×', '2×']);
  });

  it('keeps a key as text, and holds no value', async () => {
    expect(await texts('.audited:not(.secret) li b')).toEqual([MARKUP_KEY, 'author']);
    expect(await page.locator('img').count()).toBe(0);
    expect(await page.content()).not.toContain('VALUE');
  });

  it('shows the routes that were not exercised, and the others on a click', async () => {
    const shown = () => page.locator('#audit details li:visible b').allTextContents();
    expect(await shown()).toEqual(['GET /idle']);
    await page.click('#untargeted summary');
    await page.click('#clean summary');
    expect(await shown()).toEqual(['GET /idle', 'GET /bare', 'GET /clean']);
  });

  it('fits a narrow screen', async () => {
    await page.setViewportSize({ width: 375, height: 700 });
    const right = await page.locator('#audit').evaluate((own) => own.scrollWidth - own.clientWidth);
    expect(right).toBe(0);
  });
});
