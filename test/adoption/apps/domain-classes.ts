// Handlers return domain classes, and a global serializer hides their secrets. Compiled for ES2021.
import {
  ClassSerializerInterceptor,
  Controller,
  Get,
  type INestApplication,
  Module,
  SerializeOptions,
} from '@nestjs/common';
import { Reflector } from '@nestjs/core';
import { ApiProperty } from '@nestjs/swagger';
import { Exclude, Expose, instanceToPlain, Transform } from 'class-transformer';
import { MapperModule, MapTo } from 'nestjs-mapto';

class Model {
  toJSON() {
    return instanceToPlain(this);
  }
}

class Team {
  @ApiProperty() id: number | string;
  @ApiProperty() title?: string;
}

class Picture {
  @ApiProperty({ type: String }) id: string;

  @ApiProperty({ type: String })
  @Transform(({ value }) => `https://files.example.com/${value}`, { toPlainOnly: true })
  path: string;
}

class Member extends Model {
  @ApiProperty({ type: Number }) id: number | string;
  @ApiProperty({ type: String }) @Expose({ groups: ['self', 'admin'] }) email: string | null;
  @Exclude({ toPlainOnly: true }) password?: string;
  @Expose({ groups: ['admin'] }) provider: string;
  @ApiProperty() @Expose({ name: 'display_name' }) displayName: string;
  @ApiProperty({ type: () => Picture }) picture?: Picture | null;
  @ApiProperty({ type: () => Team }) team?: Team;
  @ApiProperty() createdAt: Date;
  @ApiProperty() deletedAt: Date;

  @Expose() get initial(): string {
    return this.displayName[0];
  }
}

class Session {
  @ApiProperty() token: string;
  @ApiProperty({ type: () => Member }) member: Member;
}

function load(id: number): Member {
  return Object.assign(new Member(), {
    id,
    email: id === 1 ? 'one@example.com' : null,
    password: 'SECRET',
    provider: 'email',
    displayName: `Member ${id}`,
    picture: id === 1 ? Object.assign(new Picture(), { id: 'p', path: 'p.png' }) : null,
    team: Object.assign(new Team(), { id: 3, title: 'Support' }),
    createdAt: new Date(id * 86_400_000),
    deletedAt: null,
  });
}

@Controller()
class MembersController {
  @Get('public') @MapTo(Member) find() {
    return load(1);
  }

  @Get('session') @SerializeOptions({ groups: ['self'] }) @MapTo(Session) session() {
    return { token: 't', member: load(1) };
  }

  /** A column was joined in that no class declares. */
  @Get('leak') @MapTo(Member) leak() {
    return Object.assign(load(2), { resetToken: 'LEAK' });
  }
}

@Controller('admin')
@SerializeOptions({ groups: ['admin'] })
class AdminController {
  @Get('list') @MapTo([Member]) list() {
    return Promise.resolve([load(1), load(2)]);
  }

  @Get('page') @MapTo([Member], { at: 'data' }) page() {
    return { data: [load(1), load(2)], hasNextPage: false };
  }
}

@Module({
  imports: [MapperModule.forRoot({ classTransformer: { replaces: 'serializer' }, strict: true })],
  controllers: [MembersController, AdminController],
})
export class AppModule {}

export function prepare(app: INestApplication) {
  app.useGlobalInterceptors(new ClassSerializerInterceptor(app.get(Reflector)));
}
