import { IsString } from 'class-validator';
import { MapField, MapFrom } from 'nestjs-mapto';
import type { Row } from './rows.js';

export class UserDto {
  id: number;
  name: string;
}

export class CardDto {
  kind: 'card';
  @MapFrom('digitz') digits: string;
}

export class CashDto {
  kind: 'cash';
  amount: number;
  till?: UserDto;
}

export class GiftDto {
  kind: 'gift';
}

export class OrderDto {
  payment: CardDto | CashDto;
}

export class PresentDto {
  payment: CardDto | GiftDto;
}

export class TeamDto {
  roles: Record<string, UserDto>;
}

export class PostDto {
  author?: UserDto | null;
  readers?: UserDto[];
}

export class TagDto {
  id: number;
}

export class TaggedDto {
  tag: TagDto;
  @MapField({ convert: (id: number) => ({ id, name: 'Ada' }) }) author: UserDto;
}

export class NoteDto {
  title?: string;
  ownerName: string;
}

export class SafeNoteDto {
  title: string | null;
  ownerName: string | null;
  @MapFrom('title') @MapField({ default: 'None' }) heading: string;
  @MapFrom('title', 'owner.name') label?: string | null;
}

export class NewUserDto {
  trusted: string;
  @MapField({ required: true }) required: string;
  @IsString() validated: string;
}

export class PickedDto {
  row: Pick<Row, 'id' | 'profile'>;
}

export class PickedTwiceDto {
  row: { id: number; profile: Pick<Row['profile'], 'bio'> };
}
