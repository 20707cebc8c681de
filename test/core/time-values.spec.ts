import { Temporal } from '@js-temporal/polyfill';
import dayjs from 'dayjs';
import duration from 'dayjs/plugin/duration.js';
import { DateTime, Duration, Interval } from 'luxon';
import moment from 'moment';
import { DateOnly, Json, MapField, MapFrom, type MapOptions } from 'nestjs-mapto/core';
import { HOST_ZONES, useHostZone } from '../support/host-zone.js';
import { issuesOf, mapperWith } from '../support/mapping.js';

dayjs.extend(duration);

const AT = '2024-01-02T23:30:00.000Z';
const mapper = mapperWith();

class UntypedDto {
  @MapField() value: unknown;
}

describe.each(HOST_ZONES)('on a host in %s', (zone, offset) => {
  useHostZone(zone, offset);

  it.each<[string, () => object]>([
    ['Luxon', () => DateTime.fromISO(AT)],
    ['Day.js', () => dayjs(AT)],
    ['Moment', () => moment(AT)],
    ['Temporal.Instant', () => Temporal.Instant.from(AT)],
    ['Temporal.ZonedDateTime', () => Temporal.Instant.from(AT).toZonedDateTimeISO('Asia/Tokyo')],
  ])('a %s value converts as its Date does', (_, make) => {
    const settings: MapOptions[] = [
      {},
      { dateFormat: 'epoch-s' },
      { dateFormat: 'dd.MM. HH:mm', timeZone: 'Europe/Oslo' },
      { calendarZone: 'host' },
    ];
    for (const target of [Date, DateOnly, String, Number, Json])
      for (const options of settings)
        expect(mapper.toPlain(make(), target, options)).toEqual(
          mapper.toPlain(new Date(AT), target, options),
        );
    expect(mapper.map(make(), Date)).toStrictEqual(new Date(AT));
    expect(mapper.toPlain({ value: make() }, UntypedDto)).toEqual({ value: AT });
  });

  it("takes the host's midnight as the host's day, and any other Date in UTC", () => {
    const midnight = new Date(2024, 0, 2);
    const later = new Date(2024, 0, 2, 0, 0, 0, 1);
    expect(mapper.map([midnight, new Date('2024-01-02'), later], [DateOnly])).toEqual([
      '2024-01-02',
      '2024-01-02',
      later.toISOString().slice(0, 10),
    ]);
    expect(mapper.map(midnight, DateOnly, { timeZone: 'UTC' })).toBe(
      midnight.toISOString().slice(0, 10),
    );
  });

  it("takes a library's midnight in its own zone as that day", () => {
    const days = [
      DateTime.fromISO('2024-01-02', { zone: 'Asia/Tokyo' }),
      moment.parseZone('2024-01-02T00:00+09:00'),
      dayjs('2024-01-02'),
      Temporal.PlainDate.from('2024-01-02').toZonedDateTime('Asia/Tokyo'),
    ];
    expect(new Set(mapper.map(days, [DateOnly]))).toEqual(new Set(['2024-01-02']));
  });

  it('reads an instant in `calendarZone`, which wins over `timeZone`', () => {
    const options = { calendarZone: 'Asia/Tokyo', timeZone: 'America/Lima' };
    expect(mapper.map([new Date(AT), AT], [DateOnly], options)).toEqual([
      '2024-01-03',
      '2024-01-03',
    ]);
    expect(mapper.map(new Date(2024, 0, 2, 23), DateOnly, { calendarZone: 'host' })).toBe(
      '2024-01-02',
    );
  });

  it.each<MapOptions>([
    {},
    { calendarZone: 'host' },
    { calendarZone: 'Pacific/Pago_Pago', timeZone: 'Asia/Tokyo' },
    { timeZone: 'Asia/Tokyo' },
  ])('keeps the day of a value with no zone under %j', (options) => {
    const days = [
      '2024-01-02',
      '2024-01-02 23:59',
      Temporal.PlainDate.from('2024-01-02').withCalendar('hebrew'),
      Temporal.PlainDateTime.from('2024-01-02T23:59'),
    ];
    expect(new Set(mapper.map(days, [DateOnly], options))).toEqual(new Set(['2024-01-02']));
  });

  it.each<[() => object, string]>([
    [() => Duration.fromObject({ hours: 1, minutes: 30 }), 'PT1H30M'],
    [() => dayjs.duration(90, 'minutes'), 'PT1H30M'],
    [() => moment.duration(-90, 'minutes'), '-PT1H30M'],
    [() => Temporal.Duration.from({ hours: 1, minutes: 30 }), 'PT1H30M'],
    [() => Interval.after(DateTime.fromISO(AT), { minutes: 1 }), `${AT}/2024-01-02T23:31:00.000Z`],
    [() => Temporal.PlainTime.from('08:30'), '08:30:00'],
    [() => Temporal.PlainDate.from('2024-01-02'), '2024-01-02'],
    [() => Temporal.PlainDateTime.from('2024-01-02T08:30'), '2024-01-02T08:30:00'],
  ])('a value that is no instant is its ISO string: %#', (make, text) => {
    expect(mapper.map(make(), String)).toBe(text);
    expect(mapper.toPlain({ value: make() }, UntypedDto)).toEqual({ value: text });
  });
});

describe('on a host whose clocks skip midnight', () => {
  useHostZone('Asia/Beirut', 120);

  it("takes the day's first moment as that day", () => {
    const first = new Date(2024, 2, 31);
    expect([first.getHours(), mapper.map(first, DateOnly)]).toEqual([1, '2024-03-31']);
  });
});

it('takes `calendarZone` from the root, a mapping, a call and a field', () => {
  class DayDto {
    @MapField(() => DateOnly) day: string;
  }
  class FieldDto {
    @MapField(() => DateOnly, { calendarZone: 'Asia/Tokyo' }) day: string;
  }
  const [row, tokyo] = [{ day: new Date(AT) }, { calendarZone: 'Asia/Tokyo' }];
  const results = [
    mapperWith(undefined, tokyo).map(row, DayDto),
    mapperWith((maps) => maps.from().to(DayDto, tokyo)).map(row, DayDto),
    mapper.map(row, DayDto, tokyo),
    mapper.map(row, FieldDto, { calendarZone: 'UTC' }),
  ];
  expect(results.map(({ day }) => day)).toEqual(Array(4).fill('2024-01-03'));
  expect(issuesOf(() => mapper.map(row, DayDto, { calendarZone: 'local' }))).toEqual([
    'invalid_option',
  ]);
});

it('reads a Temporal value with no zone in `timeZone`, whatever `dateFormat` is', () => {
  const options = { timeZone: 'Asia/Tokyo', dateFormat: 'yyyy-dd-MM' };
  const day = Temporal.PlainDate.from('2024-01-02');
  expect(mapper.toPlain(day, Date, options)).toBe('2024-01-01T15:00:00.000Z');
  expect(mapper.map(day, String, options)).toBe('2024-02-01');
});

it('refuses invalid values, durations as dates, and JSON that looks like a date', () => {
  const invalid = [DateTime.invalid('no'), dayjs('no'), moment.invalid(), Duration.invalid('no')];
  const lookalikes = [{ isLuxonDateTime: true, ts: 0, toISO: 1 }, { _isAMomentObject: true }];
  for (const value of [...invalid, ...lookalikes])
    for (const target of [Date, String])
      expect(issuesOf(() => mapper.toPlain(value, target))).toEqual(['invalid_value']);
  expect(issuesOf(() => mapper.map(moment.duration(5), Date))).toEqual(['invalid_value']);
});

it('still reads the public parts of a Luxon value, a URL and bytes', () => {
  class SpanDto {
    @MapField() hours: number;
  }
  class PartsDto {
    @MapFrom('at.year') year: number;
    @MapFrom('link.hostname') host: string;
    @MapFrom('photo.length') size: number;
    @MapField(() => SpanDto) span: SpanDto;
  }
  const row = {
    at: DateTime.utc(2024),
    link: new URL('https://example.com/a'),
    photo: Buffer.alloc(3),
    span: Duration.fromObject({ hours: 2 }),
  };
  expect(mapper.toPlain(row, PartsDto)).toEqual({
    year: 2024,
    host: 'example.com',
    size: 3,
    span: { hours: 2 },
  });
});
