import { ApiProperty, PickType } from '@nestjs/swagger';
import { createMapper, MapField } from 'nestjs-mapto/core';
import { issuesOf } from '../support/mapping.js';

class SeatDto {
  @MapField() row: number;
}
const seat = { row: '1', heldBy: 'Ada' };

describe("a type that Swagger's options declare", () => {
  it('may be a list of lists, at any depth', () => {
    class HallDto {
      @ApiProperty({ type: [[SeatDto]] }) floor: SeatDto[][];
      @ApiProperty({ type: () => [[SeatDto]] }) lazy: SeatDto[][];
      @ApiProperty({ type: [[[SeatDto]]] as never }) floors: SeatDto[][][];
      @ApiProperty({ type: [[Number]] }) prices: number[][];
    }
    const hall = { floor: [[seat]], lazy: [[seat]], floors: [[[seat]]], prices: [['2']] };

    expect(createMapper().toPlain(hall, HallDto)).toEqual({
      floor: [[{ row: 1 }]],
      lazy: [[{ row: 1 }]],
      floors: [[[{ row: 1 }]]],
      prices: [[2]],
    });
  });

  it('stays a flat list where both brackets and isArray say so', () => {
    class RowDto {
      @ApiProperty({ type: [SeatDto], isArray: true }) seats: SeatDto[];
    }

    expect(createMapper().toPlain({ seats: [seat] }, RowDto)).toEqual({ seats: [{ row: 1 }] });
  });

  it('may be a union with null, also after a mapped type has copied it', () => {
    class NoteDto {
      declare title: string | null;
      static _OPENAPI_METADATA_FACTORY() {
        return {
          title: { type: ['string', 'null'] },
          marks: { type: ['null', 'array'], items: { type: ['integer', 'null'] } },
          either: { type: ['string', 'number'] },
          tags: { type: ['string'] },
        };
      }
    }
    class TitleDto extends PickType(NoteDto, ['title']) {}
    const note = { title: 7, marks: ['1', null], either: 2, tags: [3] };

    expect(createMapper().toPlain(note, NoteDto)).toEqual({
      title: '7',
      marks: [1, null],
      either: 2,
      tags: ['3'],
    });
    expect(createMapper().toPlain(note, TitleDto)).toEqual({ title: '7' });
  });

  it('may be a dictionary, whose entries are converted and let no object through', () => {
    class StockDto {
      @ApiProperty({ type: 'object', additionalProperties: { type: 'integer' } })
      counts: Record<string, number>;
      @ApiProperty({ additionalProperties: { type: 'array', items: { type: 'string' } } })
      codes: Map<string, string[]>;
    }
    const mapper = createMapper();
    const stock = mapper.map({ counts: { a: '1' }, codes: { b: [2] } }, StockDto);

    expect(stock.counts).toEqual({ a: 1 });
    expect([...stock.codes]).toEqual([['b', ['2']]]);
    expect(issuesOf(() => mapper.toPlain({ counts: { a: seat } }, StockDto))).toEqual([
      'counts.a invalid_value',
    ]);
  });
});
