// Prints what each route answers, and the OpenAPI document, for one build to be compared with another.
import 'reflect-metadata';
import { Body, Controller, Get, Module, Post, ValidationPipe } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { PartialType } from '@nestjs/mapped-types';
import { ExpressAdapter } from '@nestjs/platform-express';
import { DocumentBuilder, SwaggerModule } from '@nestjs/swagger';
import { IsInt } from 'class-validator';
import {
  MapBody,
  MapField,
  MapperModule,
  type MapperProfile,
  MapperService,
  type MappingBuilder,
  MapTo,
} from 'nestjs-mapto';
import { documentMappings } from 'nestjs-mapto/swagger';
import * as dtos from './keeper.dto.js';

class Keeper {
  @MapField() id: number;
  @MapField() role: string;
  @MapField() password: string;
}

const hidden = [
  'ignored',
  'excluded',
  'grouped',
  'exposed',
  'gated',
  'pin',
  'converted',
  'transformed',
  'ruled',
  'undeclared',
];
const row = {
  ...Object.fromEntries(hidden.map((name) => [name, 'SECRET'])),
  id: 1,
  room: 'A',
  role: 'keeper',
  extra: 'more',
  badge: { label: 'gold', serial: 'SECRET' },
};
const body = {
  id: 1,
  room: 'A',
  role: 'SECRET',
  password: 'SECRET',
};

const profile: MapperProfile = {
  configure(map: MappingBuilder) {
    map
      .from()
      .to(dtos.KeeperDto)
      .field('ruled', { convert: () => 'masked' });
    map
      .from(dtos.KeeperDto)
      .to(Keeper)
      .field('password', { convert: () => 'hashed' });
  },
};

function controllerFor([path, Dto]: [string, new () => object]) {
  @Controller(path)
  class KeepersController {
    constructor(private readonly mapper: MapperService) {}

    @Get()
    @MapTo(Dto)
    read() {
      return row;
    }

    @Post()
    write(@MapBody(Dto) given: object) {
      return { ...this.mapper.map(given, Keeper) };
    }
  }
  return KeepersController;
}

class RoomDto {
  @IsInt() room: number;
}

class EditRoomDto extends PartialType(RoomDto) {}

/** Only Nest's own pipe guards this route. */
@Controller('rooms')
class RoomsController {
  @Post()
  write(@Body(new ValidationPipe()) given: EditRoomDto) {
    return given;
  }
}

const targets = Object.entries(dtos)
  .filter(([name]) => name !== 'BadgeDto' && name !== 'ExtraDto')
  .sort(([a], [b]) => (a < b ? -1 : 1));

@Module({
  imports: [MapperModule.forRoot({ profiles: [profile] })],
  controllers: [...targets.map(controllerFor), RoomsController],
})
class AppModule {}

async function main(): Promise<void> {
  const options = { logger: false, abortOnError: false } as const;
  const app = await NestFactory.create(AppModule, new ExpressAdapter(), options);
  documentMappings(app);
  const document = SwaggerModule.createDocument(app, new DocumentBuilder().build(), {
    autoTagControllers: false,
    operationIdFactory: (_, method) => method,
  });
  await app.listen(0, '127.0.0.1');
  const url = await app.getUrl();
  const post = {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify(body),
  };
  const answers: Record<string, unknown> = {};
  for (const [path] of targets) {
    for (const request of [{ method: 'GET' }, post]) {
      const response = await fetch(`${url}/${path}`, request);
      answers[`${request.method} ${path}`] = [response.status, await response.json()];
    }
  }
  const { status: unmappedStatus } = await fetch(`${url}/rooms`, post);
  await app.close();
  console.log(JSON.stringify({ answers, document, unmappedStatus }));
}

void main();
