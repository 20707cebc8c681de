import { Controller, Post } from '@nestjs/common';
import { MapBody, MapperModule } from 'nestjs-mapto';
import { profileFromFile } from 'nestjs-mapto/files';
import { startApp } from '../support/apps.js';
import { issuesOf, make } from '../support/mapping.js';
import { centsProfile, faultsOf, mapperFrom, save, VERSION_1_ADDITIONS } from './support.js';

class Booking {
  id: string;
  ref: string;
  pin: string;
  arrives: Date;
  leaves: Date;
  guest: { id: number; name: string };
  rooms: { number: number; cleaned?: Date; price?: string }[];
}
class RoomDto {
  number: number;
  cleaned: string;
  price: number;
}
class BookingDto {
  id: number;
  reference: string;
  pin: string;
  name: string;
  arrives: string;
  leaves: string;
  rooms: RoomDto[];
}

const types = { Booking, BookingDto, RoomDto };
const mapper = mapperFrom(VERSION_1_ADDITIONS, types);
const faultsIn = (text: string) => faultsOf(() => mapperFrom(save(text), types));

describe('the later keys of format version 1', () => {
  it('shape a response', () => {
    const evening = new Date('2024-04-03T20:00:00Z');
    const booking = make(Booking, {
      id: '1',
      ref: 'B-1',
      pin: '1234',
      arrives: evening,
      leaves: new Date('2024-04-06T02:00:00Z'),
      guest: { id: 9, name: 'Ada' },
      rooms: [{ number: 4, cleaned: evening, price: '9950' }],
    });
    expect(mapper.toPlain(booking, BookingDto)).toEqual({
      id: 1,
      booking_ref: 'B-1',
      name: 'Ada',
      arrives: '2024-04-04',
      leaves: '2024-04-05',
      rooms: [{ number: 4, cleaned: '2024-04-03', price: 99.5 }],
    });
  });

  it('shape a request', async () => {
    @Controller()
    class BookingsController {
      @Post()
      create(@MapBody(BookingDto, Booking) booking: Booking) {
        return booking;
      }
    }
    const profiles = [profileFromFile(VERSION_1_ADDITIONS, { types }), centsProfile];
    const { app, http } = await startApp({
      imports: [MapperModule.forRoot({ profiles })],
      controllers: [BookingsController],
    });
    const { body } = await http.post('/').send({ id: 7, booking_ref: 'B-2', pin: '1234' });
    await app.close();
    expect(body).toEqual({ ref: 'B-2', pin: '1234' });
  });

  it('refuse an unknown key in an update', () => {
    const patch = make(BookingDto, { rooms: [make(RoomDto, { number: 5 })] });
    const booking = make(Booking, { rooms: [{ number: 4 }] });
    expect(issuesOf(() => mapper.mapInto(patch, booking))).toEqual(['rooms[0] invalid_value']);
    expect(booking.rooms).toEqual([{ number: 4 }]);
  });

  it("check a mapping's converters, and their names once all profiles are known", () => {
    expect(
      faultsIn(`mappings:
  - to: RoomDto
    converters:
      - { from: Date, to: Json, convert: cents }
      - { from: Date, to: DateOnly }
      - { from: Date, to: String, convert: a }
      - { from: Date, to: String, convert: b }`),
    ).toEqual([
      expect.stringMatching(/^maps.yaml:4:27 Expected a class or DateOnly/),
      expect.stringMatching(/^maps.yaml:5:9 The converter has no `convert`/),
      expect.stringMatching(/^maps.yaml:7:9 Another converter/),
    ]);
    expect(
      faultsIn(
        'mappings: [{ to: RoomDto, converters: [{ from: Date, to: String, convert: cent }] }]',
      ),
    ).toEqual([expect.stringMatching(/^maps.yaml:1:12 There is no converter 'cent'.*'cents'/)]);
  });

  it('are checked, each at its place', () => {
    const faults = faultsIn(`mappings:
  - from: Booking
    to: BookingDto
    include: [gest, 'rooms[0]']
    create: makeBooking
    fields:
      pin: { parse: digits, as: '' }
      arrives: { calendarZone: Tokyo }
      rooms: { collection: { key: number, unknown: reject } }`);
    expect(faults).toEqual(
      [
        /^maps.yaml:4:15 Booking has no field 'gest'. Did you mean 'guest'\?/,
        /^maps.yaml:4:21 `include` takes nested objects/,
        /^maps.yaml:5:5 .*'create'.*A file holds no code/,
        /^maps.yaml:7:14 .*'parse'.*A file holds no code/,
        /^maps.yaml:7:33 `as` must be/,
        /^maps.yaml:8:32 `calendarZone` must be an IANA zone or 'host'/,
        /^maps.yaml:9:52 `unknown` must be 'add' or 'refuse'/,
      ].map((pattern) => expect.stringMatching(pattern)),
    );
  });
});
