import { ApiPropertyOptional } from '@nestjs/swagger';
import { Expose, Transform } from 'class-transformer';
import { IsOptional } from 'class-validator';
import { MapField, MapFrom } from 'nestjs-mapto';

export class UserDto {
  id: number;
  name: string;
}

export class RenamedDto {
  @MapFrom('login') name: string;
}

export class FilledDto {
  firstName: string;
  teamName: string;
  rolesLength: number;
  nickname?: string;
  theme = 'light';
  @MapFrom('missing', 'TEAM.Name') group: string;
  @MapField({ default: 'en' }) language: string;
  @MapField({ groups: ['staff'] }) salary: number;
  @MapField({ when: () => false }) token: string;

  @MapField()
  get initial(): string {
    return this.firstName[0];
  }
}

export class LenientDto {
  name: string;
  @IsOptional() email: string;
  @ApiPropertyOptional() phone: string;
}

export class SetterDto {
  name: string;

  set login(login: string) {
    this.name = login;
  }
}

export class RuledDto {
  name: string;
}

export class HookedDto {
  name: string;
}

export class ReversedDto {
  name: string;
}

export class MemberDto {
  role: string;
  id: number;
  name: string;
}

export class CreatedDto {
  name: string;
}

export class TransformedDto {
  login: string;
  @Transform(({ obj }) => obj.login, { toPlainOnly: true }) name: string;
  @Transform(({ obj }) => obj.id) key: number;
}

export class VersionedDto {
  @MapFrom('login') name: string;
  @Expose({ since: 2 }) email: string;
}

export class PageDto<T> {
  constructor(readonly items: T[]) {}
}

export class TreeDto {
  label: string;
  children: TreeDto[];
}
