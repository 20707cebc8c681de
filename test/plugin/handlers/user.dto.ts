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

export class RuledDto {
  name: string;
}

export class HookedDto {
  name: string;
}

export class ReversedDto {
  name: string;
}

export class TreeDto {
  label: string;
  children: TreeDto[];
}
