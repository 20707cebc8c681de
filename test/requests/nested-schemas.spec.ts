import { Transform, Type } from 'class-transformer';
import { Allow, ValidateNested } from 'class-validator';
import { dtoOf, MapBody, MapField, MapQuery, oneOf, recordOf } from 'nestjs-mapto';
import { createZodDto } from 'nestjs-zod';
import { z } from 'zod';
import { PIPES } from '../nest/pipes.js';
import { refusal, served } from './servers.js';

const guest = z.object({
  guestId: z.int(),
  code: z
    .string()
    .transform((text) => `${text}!`)
    .optional(),
  seats: z.int().default(1),
  born: z.date().optional(),
});
class GuestDto extends dtoOf(guest) {}
class NestZodGuestDto extends createZodDto(guest) {}
class CardDto extends dtoOf(z.strictObject({ last: z.string().length(4) })) {}
class CashDto extends dtoOf(z.object({ kind: z.literal('cash'), sum: z.number().positive() })) {}

describe.each([GuestDto, NestZodGuestDto])('%p in a plain DTO', (Guest) => {
  class TableDto {
    @Allow() @MapField(() => [Guest]) guests?: object[];
  }
  class HostDto extends dtoOf(z.object({ name: z.string() })) {
    @MapField(() => Guest) partner?: object;
  }
  class PartyDto {
    @Allow() @Type(() => Guest) mainGuest?: object;
    @Allow() @MapField(() => [TableDto]) tables?: TableDto[];
    @Allow() @MapField(() => recordOf(Guest)) byName?: object;
    @Allow() @MapField(() => oneOf('kind', { card: CardDto, cash: CashDto })) payment?: object;
    @Allow() host?: HostDto;
  }
  const [good, made, bad] = [
    { guest_id: 1, code: 'a', born: new Date(0), extra: 1 },
    { guestId: 1, code: 'a!', seats: 1, born: new Date(0) },
    { guest_id: 1.5 },
  ];
  const partyOf = (one: object) => ({
    main_guest: one,
    tables: [{ guests: [good, one] }],
    by_name: { ada: one },
    host: { name: 'Bo', partner: one },
  });

  describe.each(Object.entries(PIPES))('with %s', (_name, pipe) => {
    const app = served(
      {
        one: MapBody(PartyDto),
        many: MapBody('parties', [PartyDto]),
        host: MapBody(HostDto),
        query: MapQuery(PartyDto),
      },
      { pipe, root: { keyCase: 'snake' } },
    );

    it('is refused by its schema at any depth', async () => {
      expect(await app.send('/one', partyOf(bad))).toEqual(
        refusal(
          /^main_guest\.guest_id: /,
          /^tables\[0\]\.guests\[1\]\.guest_id: /,
          /^by_name\.ada\.guest_id: /,
          /^host\.partner\.guest_id: /,
        ),
      );
      expect(await app.send('/many', { parties: [{}, { main_guest: {} }] })).toEqual(
        refusal(/^parties\[1\]\.main_guest\.guest_id: /),
      );
      expect(await app.send('/host', { name: 'Bo', partner: bad })).toEqual(
        refusal(/^partner\.guest_id: /),
      );
    });

    it('does not get past it in another shape', async () => {
      for (const body of [
        { main_guest: [bad] },
        { main_guest: 'a' },
        { tables: { guests: bad } },
        { tables: [{ guests: [[bad]] }] },
        { by_name: [bad] },
      ])
        expect(await app.send('/one', body)).toHaveProperty('refused');
    });

    it('is transformed once, and gets no defaults on a PATCH', async () => {
      expect(await app.send('/one', partyOf(good))).toEqual({
        mainGuest: made,
        tables: [{ guests: [made, made] }],
        byName: { ada: made },
        host: { name: 'Bo', partner: made },
      });
      expect(await app.send('PATCH /one', { main_guest: { guest_id: 1 } })).toEqual({
        mainGuest: { guestId: 1 },
      });
      expect(app.logs).toEqual([]);
    });

    it('is converted from text', async () => {
      expect(await app.send('/query?main_guest[guest_id]=2&main_guest[code]=7')).toEqual({
        mainGuest: { guestId: 2, code: '7!', seats: 1 },
      });
      expect(await app.send('/query?main_guest[guest_id]=2.5')).toEqual(
        refusal(/^main_guest\.guest_id: /),
      );
    });

    it("is judged by the schema that a union's tag names", async () => {
      const payment = { kind: 'card', last: '1234' };
      expect((await app.send('/one', { payment })).payment).toBeInstanceOf(CardDto);
      expect(await app.send('/one', { payment: { kind: 'cash', sum: -1 } })).toEqual(
        refusal(/^payment\.sum: /),
      );
    });
  });
});

describe.each([{}, { whitelist: true, transform: true }])('beside a pipe with %j', (pipe) => {
  class SeatDto {
    @ValidateNested() @Type(() => GuestDto) guest: GuestDto;
  }
  const app = served({ seats: MapBody(SeatDto) }, { pipe });

  it('@ValidateNested changes nothing', async () => {
    expect(await app.send('/seats', { guest: { guestId: 1.5 } })).toEqual(
      refusal(/^guest\.guestId: /),
    );
    expect(await app.send('/seats', { guest: { guestId: 1, code: 'a' } })).toEqual({
      guest: { guestId: 1, code: 'a!', seats: 1 },
    });
  });
});

describe('an object that a @Transform made', () => {
  class UploadDto {
    @Transform(({ value }) => JSON.parse(value)) guest: GuestDto;
  }
  const app = served({ uploads: MapBody(UploadDto) }, { pipe: { transform: true } });

  it('is validated too', async () => {
    expect(await app.send('/uploads', { guest: '{"guestId":1.5}' })).toEqual(
      refusal(/^guest\.guestId: /),
    );
  });
});
