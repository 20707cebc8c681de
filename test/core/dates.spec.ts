import fc from 'fast-check';
import { createMapper, DateOnly, type MapOptions } from 'nestjs-mapto/core';
import { errorOf, issuesOf } from '../support/mapping.js';

const mapper = createMapper();

describe('dates', () => {
  it.each<[unknown, MapOptions, string]>([
    ['2024-03-04', {}, '2024-03-04T00:00:00.000Z'],
    [' 2024-03-04 05:06 ', {}, '2024-03-04T05:06:00.000Z'],
    ['2024-03-04T05:06:07.123456+02:00', {}, '2024-03-04T03:06:07.123Z'],
    ['2024-03-04 05:06:07-05', {}, '2024-03-04T10:06:07.000Z'],
    ['0050-02-28', {}, '0050-02-28T00:00:00.000Z'],
    ['2024-02-29T00:00:00Z', { timeZone: 'Asia/Tokyo' }, '2024-02-29T00:00:00.000Z'],
    ['2024-07-01T12:00', { timeZone: 'America/New_York' }, '2024-07-01T16:00:00.000Z'],
    [
      '03/04/2024 05:06',
      { dateFormat: 'MM/dd/yyyy HH:mm', timeZone: 'Europe/Paris' },
      '2024-03-04T04:06:00.000Z',
    ],
    ['2024-03-04', { dateFormat: 'dd/MM/yyyy' }, '2024-03-04T00:00:00.000Z'],
    [
      '4 Mar 2024 at 5:06 PM +02:00',
      { dateFormat: "d MMM yyyy 'at' h:mm a XXX" },
      '2024-03-04T15:06:00.000Z',
    ],
    [86_400, { dateFormat: 'epoch-s' }, '1970-01-02T00:00:00.000Z'],
    ['1000', { dateFormat: 'epoch-ms' }, '1970-01-01T00:00:01.000Z'],
  ])('reads %p under %j', (value, options, wanted) => {
    expect(mapper.map(value, Date, options).toISOString()).toBe(wanted);
    expect(mapper.toPlain(value, Date, options)).toBe(wanted);
  });

  it.each([
    '1986-05',
    '2023-02-29',
    '2024-02-30T00:00:00Z',
    '2024-13-01T00:00:00Z',
    '2024-01-01T25:00:00Z',
    '2024-01-0xT00:00:00Z',
    'soon',
    true,
    new Date(NaN),
  ])('refuses %p', (value) => {
    expect(issuesOf(() => mapper.map(value, Date))).toEqual(['invalid_value']);
    expect(issuesOf(() => mapper.map(value, DateOnly))).toEqual(['invalid_value']);
  });

  it.each(['03/04/2024', 1700000000])('names dateFormat for %p', (value) => {
    expect(errorOf(() => mapper.map(value, Date)).message).toContain('dateFormat');
  });

  it('keeps a calendar date in every zone, and takes an instant in `timeZone`', () => {
    for (const timeZone of ['UTC', 'Pacific/Kiritimati', 'Pacific/Pago_Pago']) {
      expect(mapper.map('1986-05-12', DateOnly, { timeZone })).toBe('1986-05-12');
    }
    const instant = new Date('2024-03-04T23:30Z');
    expect(mapper.map(instant, DateOnly)).toBe('2024-03-04');
    expect(mapper.map(instant, DateOnly, { timeZone: 'Asia/Tokyo' })).toBe('2024-03-05');
    expect(
      mapper.map(instant, String, { timeZone: 'Asia/Tokyo', dateFormat: 'dd.MM. HH:mm' }),
    ).toBe('05.03. 08:30');
  });

  it.each([{ dateFormat: 'YYYY-MM-DD' }, { timeZone: 'Mars/Olympus' }])(
    'refuses the setting %j',
    (options) => {
      expect(issuesOf(() => createMapper(options))).toEqual(['invalid_option']);
      expect(issuesOf(() => mapper.map('2024-01-01', Date, options))).toEqual(['invalid_option']);
    },
  );

  it('writes and reads the same ISO text as Date does', () => {
    const dates = fc.date({
      min: new Date('0000-01-01T00:00Z'),
      max: new Date('9999-12-31T23:59Z'),
      noInvalidDate: true,
    });
    const property = fc.property(dates, (date) => {
      expect(mapper.toPlain(date, Date)).toBe(date.toISOString());
      expect(mapper.map(date.toISOString(), Date)).toEqual(date);
    });
    fc.assert(property, { seed: 1, numRuns: 3_000 });
  });
});
