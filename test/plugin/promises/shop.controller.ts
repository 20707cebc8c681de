import { Controller, Get, Post } from '@nestjs/common';
import { MapBody, type MappingBuilder, MapTo } from 'nestjs-mapto';
import { type Animal, Dog, type Row } from './rows.js';
import * as dto from './shop.dto.js';

interface Note {
  title: string | null;
  owner: { name: string } | null;
}

interface Payment {
  kind: string;
}

const note: Note = { title: null, owner: null };
const row: Row = { id: 1, profile: { bio: 'Poet', token: 'secret' } };
const card = { kind: 'card', digits: '1234' };
const cash = { kind: 'cash', amount: 1 };
const ada = { id: 1, name: 'Ada' };
const animals: Animal[] = [new Dog()];
const dogs: Dog[] = [new Dog()];
const pay = (): Payment => cash;
const either = <First, Second>(first: First, _second: Second): First | Second => first;

export function profile(maps: MappingBuilder): void {
  maps.converter(Number, dto.TagDto, (id) => ({ id }));
}

// prettier-ignore
@Controller()
export class WorkingController {
  @Get('cash') @MapTo(dto.OrderDto) cash() { return { payment: cash }; }
  @Get('understated') @MapTo(dto.OrderDto) understated() { return { payment: pay() }; }
  @Get('wide') @MapTo(dto.OrderDto) wide() { return { payment: { ...cash, digits: null } }; }
  @Get('gift') @MapTo(dto.PresentDto) gift() { return { payment: { kind: 'gift', digits: '' } }; }
  @Get('built') @MapTo(dto.OrderDto) built() { return { payment: Object.assign(new dto.CardDto(), card) }; }
  @Get('roles') @MapTo(dto.TeamDto) roles() { return { roles: { lead: ada } }; }
  @Get('nobody') @MapTo(dto.PostDto) nobody() { return { author: null, readers: [] }; }
  @Get('loaded') @MapTo(dto.PostDto) loaded() { return { author: either(ada, 1) }; }
  @Get('converted') @MapTo(dto.TaggedDto) converted() { return { tag: 1, author: 1 }; }
  @Get('note') @MapTo(dto.SafeNoteDto) note() { return note; }
  @Get('dropped') @MapTo(dto.NoteDto, { mapNull: false, omit: ['ownerName'] }) dropped() { return note; }
  @Get('untyped') @MapTo(dto.UserDto) untyped(): { id: any; name?: string } { return ada; }
  @Get('dogs') @MapTo([dto.UserDto]) dogs() { return dogs; }
  @Get('picked') @MapTo(dto.PickedTwiceDto) picked() { return { row }; }
}

// prettier-ignore
@Controller()
export class FaultyController {
  @Get('card') @MapTo(dto.OrderDto) card() { return { payment: card }; }
  @Get('either') @MapTo(dto.OrderDto) either() { return { payment: either(card, cash) }; }
  @Get('till') @MapTo(dto.OrderDto) till() { return { payment: { ...cash, till: { id: 1 } } }; }
  @Get('roles') @MapTo(dto.TeamDto) roles() { return { roles: { lead: { id: 1 } } }; }
  @Get('key') @MapTo(dto.PostDto) key() { return { author: 1 }; }
  @Get('keys') @MapTo(dto.PostDto) keys() { return { readers: ['a1'] }; }
  @Get('animals') @MapTo([dto.UserDto]) animals() { return animals; }
}

// prettier-ignore
@Controller()
export class NullsController {
  @Get('note') @MapTo(dto.NoteDto) note() { return note; }
  @Get('dropped') @MapTo(dto.UserDto, { mapNull: false }) dropped() { return { id: 1, name: note.title }; }
}

// prettier-ignore
@Controller()
export class PickedController {
  @Get() @MapTo(dto.PickedDto) picked() { return { row }; }
}

@Controller()
export class UsersController {
  @Post() create(@MapBody(dto.NewUserDto) _user: dto.NewUserDto) {}
}
