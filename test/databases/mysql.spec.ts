import { createRequire } from 'node:module';
import mysql from 'mysql2';
import { DateOnly, Json, MapField } from 'nestjs-mapto/core';
import { HOST_ZONES, useHostZone } from '../support/host-zone.js';
import { issuesOf, mapperWith } from '../support/mapping.js';

// No MySQL server runs here. Rows come from mysql2's own parser, given the bytes of a result row.
const load = createRequire(createRequire(import.meta.url).resolve('mysql2'));
const getTextParser = load('./lib/parsers/text_parser.js');
const TextRow = load('./lib/packets/text_row.js');

const { Types, Charsets } = mysql;
type Cell = [columnType: number, sent: string, characterSet?: number];

function parseRow(cells: Record<string, Cell>, config: object = {}): object {
  const fields = Object.entries(cells).map(([name, [columnType, , characterSet]]) => ({
    name,
    columnType,
    characterSet: characterSet ?? Charsets.BINARY,
    encoding: 'utf8',
    flags: 0,
  }));
  const packet = TextRow.toPacket(
    Object.values(cells).map(([, sent]) => sent),
    'utf8',
  );
  packet.offset = 4;
  const options = { timezone: 'local', typeCast: true, supportBigNumbers: true, ...config };
  return new (getTextParser(fields, options, options))(fields).next(packet, fields, options);
}

class SampleDto {
  @MapField() id: bigint;
  @MapField() price: number;
  @MapField() isOn: boolean;
  @MapField() isOff: boolean;
  @MapField() isTiny: boolean;
  @MapField(() => DateOnly) born: string;
  @MapField() opens: string;
  @MapField() label: string;
  @MapField() photo: string;
  @MapField(() => Json) meta: unknown;
}

const CELLS: Record<string, Cell> = {
  id: [Types.LONGLONG, '9007199254740993'],
  price: [Types.NEWDECIMAL, '19.90'],
  isOn: [Types.BIT, '\x01'],
  isOff: [Types.BIT, '\x00'],
  isTiny: [Types.TINY, '1'],
  born: [Types.DATE, '2024-01-02'],
  opens: [Types.TIME, '08:30:00'],
  label: [Types.VAR_STRING, 'Bodø', Charsets.UTF8MB4_GENERAL_CI],
  photo: [Types.BLOB, '\x01\x02\x03'],
  meta: [Types.JSON, '{"a": [1]}'],
};

const mapper = mapperWith();

describe.each(HOST_ZONES)("mysql2's values on a host in %s", (zone, offset) => {
  useHostZone(zone, offset);

  it.each([{}, { timezone: 'Z' }, { dateStrings: true }])(
    'are the same JSON under %j',
    (config) => {
      expect(mapper.toPlain(parseRow(CELLS, config), SampleDto)).toEqual({
        id: '9007199254740993',
        price: 19.9,
        isOn: true,
        isOff: false,
        isTiny: true,
        born: '2024-01-02',
        opens: '08:30:00',
        label: 'Bodø',
        photo: 'AQID',
        meta: { a: [1] },
      });
    },
  );

  it("keep a DATE's day under a connection's own zone, given as `calendarZone`", () => {
    const row = parseRow({ born: CELLS.born }, { timezone: '+05:30' });
    expect(mapper.toPlain(row, SampleDto, { calendarZone: 'UTC+5:30' })).toEqual({
      born: '2024-01-02',
    });
  });
});

it('refuses a wider BIT as a boolean, and a zero DATETIME as a day', () => {
  const row = parseRow({
    isOn: [Types.BIT, '\x02'],
    isOff: [Types.BIT, '\x00\x01'],
    born: [Types.DATETIME, '0000-00-00 00:00:00'],
  });
  expect(issuesOf(() => mapper.toPlain(row, SampleDto))).toEqual([
    'isOn invalid_value',
    'isOff invalid_value',
    'born invalid_value',
  ]);
});
