import { Controller, Get } from '@nestjs/common';
import { ApiOkResponse, ApiProperty } from '@nestjs/swagger';
import { genericOf, MapTo } from 'nestjs-mapto';
import { DogDto, DogNameDto, DogsDto, type KennelDto, OneDogDto, PageDto } from './pets.dto.js';

interface Slice<Item> {
  rows: Item[];
  next?: string;
}

class Badge {
  @ApiProperty() label: string;
  since: Date | null;
}

const dog = { name: 'Rex', owner: null, chip: 7 };
const page = { items: [dog], total: 1, sql: '' };
const badge = { label: 'Good', since: null };

// prettier-ignore
@Controller()
export class InferredController {
  @Get('dog') async dog(): Promise<DogDto> { return dog; }
  @Get('dogs') dogs(): DogDto[] { return [dog]; }
  @Get('page') page(): PageDto<DogDto> { return page; }
  @Get('written') @MapTo(genericOf(PageDto, { items: [DogDto] })) written() { return page; }
  @Get('slice') slice(): Slice<DogDto> { return { rows: [dog] }; }
  @Get('inline') inline(): { ok: boolean; dog: DogDto; place: { city: string } } { return { ok: true, dog, place: { city: 'Oslo' } }; }
  @Get('other') other(): { count: number } { return { count: 1 }; }
  @Get('badge') @ApiOkResponse({ type: Badge }) badge(): Badge { return badge; }
  @Get('kennel') kennel(): KennelDto { return { spot: [1, 2], entry: ['a', null], code: 1, guard: dog, extra: null }; }
}

// prettier-ignore
@Controller()
export class MisfitController {
  @Get('listForObject') @MapTo(OneDogDto) listForObject() { return { dog: [dog] }; }
  @Get('objectForList') @MapTo(DogsDto) objectForList() { return { dog }; }
  @Get('objectForText') @MapTo(DogNameDto) objectForText() { return { dog }; }
  @Get('pageForList') @MapTo([DogDto]) pageForList() { return page; }

    @Get('wrongAt') @MapTo([DogDto], { at: 'rows' }) wrongAt() { return page; }

  @Get('one') @MapTo(OneDogDto) one() { return { dog }; }
  @Get('many') @MapTo(OneDogDto) many() { return [{ dog }]; }
  @Get('set') @MapTo(DogsDto) set() { return { dog: new Set([dog]) }; }
  @Get('date') @MapTo(DogNameDto) date() { return { dog: new Date(0) }; }
  @Get('at') @MapTo([DogDto], { at: 'items' }) at() { return page; }
}
