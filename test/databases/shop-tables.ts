// What a PATCH must do, written over bare rows with neither the mapper nor an ORM.

export type Row = Record<string, unknown>;
export type Tables = Record<string, Row[]>;

export interface Patch {
  name?: string;
  email?: string | null;
  password?: string | null;
  address?: { city?: string };
  ownerId?: number | null;
  auditorId?: number | null;
  partners?: { id: number }[];
  marketCodes?: string[];
  country?: { code: string; name?: string } | null;
  countryCode?: string | null;
  depot?: { region: string; number: number; name?: string } | null;
  roles?: { id: number; name?: string }[];
  roleIds?: number[];
  lines?: { id?: number; sku?: string; quantity?: number | 'many'; packerId?: number | null }[];
  openings?: { day: string; hour: number }[];
}

export const FIRST_NEW_LINE = 100;

const mark = 'stored';
const shop = {
  name: 'Corner',
  mark,
  email: 'corner@example.com',
  emailVerified: true,
  passwordHash: 'hash',
  city: 'Oslo',
  street: 'Storgata',
};
const UNRELATED = {
  ownerId: null,
  auditorId: null,
  countryCode: null,
  depotRegion: null,
  depotNumber: null,
};

/** In an order in which they can be inserted. Shop 1 has every relation, and shop 2 few. */
export const STORED: Tables = {
  countries: [
    { code: 'DE', name: 'Germany', mark },
    { code: 'FR', name: 'France', mark },
  ],
  markets: ['DE', 'FR'].map((code) => ({ code, mark })),
  depots: [
    { region: 'north', number: 1, name: 'N1', mark },
    { region: 'north', number: 2, name: 'N2', mark },
    { region: 'south', number: 1, name: 'S1', mark },
    { region: 'south', number: 2, name: 'S2', mark },
  ],
  owners: [1, 2].map((id) => ({ id, name: `Owner ${id}`, mark })),
  roles: [1, 2, 3].map((id) => ({ id, name: `Role ${id}`, mark })),
  shops: [
    {
      id: 1,
      ...shop,
      ownerId: 1,
      auditorId: 1,
      countryCode: 'DE',
      depotRegion: 'north',
      depotNumber: 1,
    },
    { id: 2, ...shop, ...UNRELATED },
  ],
  shop_roles: [
    { shopsId: 1, rolesId: 1 },
    { shopsId: 1, rolesId: 2 },
  ],
  shop_partners: [{ shopsId: 1, ownersId: 1 }],
  shop_markets: [{ shopsId: 1, marketsCode: 'DE' }],
  lines: [
    { id: 1, sku: 'a', quantity: 5, packerId: 1, shopId: 1 },
    { id: 2, sku: 'b', quantity: 6, packerId: null, shopId: 1 },
    { id: 3, sku: 'c', quantity: 7, packerId: 2, shopId: 2 },
  ],
  openings: [1, 2].flatMap((shopId) =>
    ['mon', 'tue'].map((day) => ({ shopId, day, hour: 8, mark })),
  ),
};

function write(row: Row | undefined, values: Row): void {
  for (const [key, value] of Object.entries(values)) if (value !== undefined) row![key] = value;
}

function find(rows: Row[], key: Row): Row | undefined {
  return rows.find((row) => Object.keys(key).every((name) => row[name] === key[name]));
}

export function isRefused(shopId: number, { lines = [] }: Patch): boolean {
  const ids = lines.flatMap(({ id }) => id ?? []);
  return (
    lines.some(({ quantity }) => quantity === 'many') ||
    new Set(ids).size < ids.length ||
    ids.some((id) => find(STORED.lines, { id, shopId }) === undefined)
  );
}

export function tablesAfter(shopId: number, patch: Patch): Tables {
  const tables: Tables = JSON.parse(JSON.stringify(STORED));
  if (isRefused(shopId, patch)) return tables;
  const { name, email, address, ownerId, country, countryCode, depot, roles, lines } = patch;
  write(find(tables.shops, { id: shopId }), {
    name,
    email,
    ownerId,
    auditorId: patch.auditorId,
    city: address?.city,
    countryCode: country === undefined ? countryCode : country && country.code,
    depotRegion: depot && depot.region,
    depotNumber: depot && depot.number,
  });
  if (country) write(find(tables.countries, { code: country.code }), country);
  if (depot) write(find(tables.depots, { region: depot.region, number: depot.number }), depot);
  for (const role of roles ?? []) write(find(tables.roles, { id: role.id }), role);
  const link = (table: string, column: string, keys: unknown[] | undefined) => {
    if (keys === undefined) return;
    const others = tables[table].filter(({ shopsId }) => shopsId !== shopId);
    tables[table] = [...others, ...keys.map((key) => ({ shopsId: shopId, [column]: key }))];
  };
  link('shop_roles', 'rolesId', roles?.map(({ id }) => id) ?? patch.roleIds);
  link(
    'shop_partners',
    'ownersId',
    patch.partners?.map(({ id }) => id),
  );
  link('shop_markets', 'marketsCode', patch.marketCodes);
  for (const { day, hour } of patch.openings ?? [])
    write(find(tables.openings, { shopId, day }), { hour });
  if (lines) {
    const isKept = (row: Row) => row.shopId !== shopId || lines.some(({ id }) => id === row.id);
    tables.lines = tables.lines.filter(isKept);
    let nextId = FIRST_NEW_LINE;
    for (const line of lines) {
      if (line.id === undefined)
        tables.lines.push({ id: nextId++, quantity: 1, packerId: null, shopId, ...line });
      else write(find(tables.lines, { id: line.id }), line);
    }
  }
  return tables;
}
