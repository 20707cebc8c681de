import { once } from 'node:events';
import type { AddressInfo, Server } from 'node:net';
import { Controller, type INestMicroservice } from '@nestjs/common';
import {
  type ClientProxy,
  ClientProxyFactory,
  MessagePattern,
  Payload,
  RpcException,
  Transport,
} from '@nestjs/microservices';
import { WsAdapter } from '@nestjs/platform-ws';
import { Test } from '@nestjs/testing';
import { SubscribeMessage, WebSocketGateway, WsException } from '@nestjs/websockets';
import { MapField, MapperModule, MapTo, SkipMapTo } from 'nestjs-mapto';
import { from, lastValueFrom, toArray } from 'rxjs';
import { WebSocket } from 'ws';
import { startApp, type TestApp } from '../support/apps.js';
import {
  badUser,
  racingDtos,
  racingUsers,
  until,
  user,
  UserDto,
  userDto,
  userProfile,
} from './fixtures.js';

class RefusingDto {
  @MapField({
    convert: (_, { transport }) => {
      throw transport === 'rpc' ? new RpcException('Not yours') : new WsException('Not yours');
    },
  })
  id: number;
}
class AccountDto {
  @MapField() id: number;
  @MapField({ groups: ['staff'] }) login?: string;
}

const root = () =>
  MapperModule.forRoot({
    profiles: [userProfile],
    perRequest(context) {
      const transport = context.getType();
      const source = transport === 'rpc' ? context.switchToRpc() : context.switchToWs();
      return { groups: source.getData<{ groups?: string[] }>().groups, context: { transport } };
    },
  });

describe('a microservice over TCP', () => {
  @Controller()
  @MapTo(UserDto)
  class UsersController {
    @MessagePattern('one') one(@Payload('id') id: number) {
      return Promise.resolve(user(id, 1));
    }
    @MessagePattern('list') list() {
      return racingUsers();
    }
    @MessagePattern('many') many() {
      return from(racingUsers());
    }
    @MessagePattern('page') @MapTo([UserDto], { at: 'items' }) page() {
      return { total: 1, items: [user()] };
    }
    @MessagePattern('iterable') iterable() {
      return Object.assign(user(), { async *[Symbol.asyncIterator]() {} });
    }
    @MessagePattern('account') @MapTo(AccountDto) account() {
      return user();
    }
    @MessagePattern('bad') bad() {
      return badUser();
    }
    @MessagePattern('refused') @MapTo(RefusingDto) refused() {
      return user();
    }
  }

  let service: INestMicroservice;
  let client: ClientProxy;
  beforeAll(async () => {
    const host = '127.0.0.1';
    const module = await Test.createTestingModule({
      imports: [root()],
      controllers: [UsersController],
    }).compile();
    service = module.createNestMicroservice({
      transport: Transport.TCP,
      options: { host, port: 0 },
      logger: false,
    });
    await service.listen();
    const { port } = service.unwrap<Server>().address() as AddressInfo;
    client = ClientProxyFactory.create({ transport: Transport.TCP, options: { host, port } });
  });
  afterAll(async () => {
    await client.close();
    await service.close();
  });
  const send = (pattern: string, data = {}) =>
    lastValueFrom(client.send(pattern, data).pipe(toArray()));

  it.each<[string, object, unknown[]]>([
    ['one', { id: 7 }, [userDto(7)]],
    ['list', {}, [racingDtos]],
    ['many', {}, racingDtos],
    ['page', {}, [{ total: 1, items: [userDto()] }]],
    ['iterable', {}, [userDto()]],
    ['account', {}, [{ id: 1 }]],
    ['account', { groups: ['staff'] }, [{ id: 1, login: 'u1' }]],
  ])('answers %s with %j', async (pattern, data, wanted) => {
    expect(await send(pattern, data)).toEqual(wanted);
  });

  it("reveals nothing of a failure, and passes a rule's RpcException", async () => {
    await expect(send('bad')).rejects.toEqual({
      status: 'error',
      message: 'Internal server error',
    });
    await expect(send('refused')).rejects.toMatchObject({ message: 'Not yours' });
  });
});

describe('a WebSocket gateway', () => {
  @WebSocketGateway()
  @MapTo(UserDto)
  class UsersGateway {
    @SubscribeMessage('bare') bare() {
      return user();
    }
    @SubscribeMessage('wrapped') wrapped() {
      return Promise.resolve({ event: 'users', data: [user(1, 1)] });
    }
    @SubscribeMessage('many') many() {
      return from(racingUsers().map((data) => ({ event: 'user', data })));
    }
    @SubscribeMessage('text') text() {
      return { event: 'pong', data: 'ok' };
    }
    @SubscribeMessage('page') @MapTo([UserDto], { at: 'items' }) page() {
      return { event: 'page', data: { total: 1, items: [user()] } };
    }
    @SubscribeMessage('extra') extra() {
      return { event: 'user', data: user(), previous: user() };
    }
    @SubscribeMessage('columns') columns() {
      return Object.assign(user(), { event: 'login', data: 'SECRET' });
    }
    @SubscribeMessage('spread') spread() {
      return { ...user(), event: 'login', data: null };
    }
    @SubscribeMessage('account') @MapTo(AccountDto) account() {
      return user();
    }
    @SubscribeMessage('skipped') @SkipMapTo() skipped() {
      return { ok: true };
    }
    @SubscribeMessage('bad') bad() {
      return { event: 'user', data: badUser() };
    }
    @SubscribeMessage('refused') @MapTo(RefusingDto) refused() {
      return user();
    }
  }

  let running: TestApp;
  beforeAll(async () => {
    running = await startApp({ imports: [root()], providers: [UsersGateway] }, 'express', (app) =>
      app.useWebSocketAdapter(new WsAdapter(app)),
    );
  });
  afterAll(() => running.app.close());

  async function send(event: string, count: number, data = {}) {
    const socket = new WebSocket(running.url.replace('http', 'ws'));
    const replies: unknown[] = [];
    socket.on('message', (reply: Buffer) => replies.push(JSON.parse(reply.toString())));
    await once(socket, 'open');
    socket.send(JSON.stringify({ event, data }));
    await until(() => replies.length >= count);
    socket.close();
    return replies;
  }

  it.each<[string, unknown[]]>([
    ['bare', [userDto()]],
    ['wrapped', [{ event: 'users', data: [userDto()] }]],
    ['many', racingDtos.map((data) => ({ event: 'user', data }))],
    ['text', [{ event: 'pong', data: 'ok' }]],
    ['page', [{ event: 'page', data: { total: 1, items: [userDto()] } }]],
    ['extra', [{ event: 'user', data: userDto() }]],
    ['columns', [userDto()]],
    ['spread', [userDto()]],
    ['skipped', [{ ok: true }]],
  ])('answers %s', async (event, wanted) => {
    expect(await send(event, wanted.length)).toEqual(wanted);
  });

  it('asks perRequest for each message', async () => {
    expect(await send('account', 1)).toEqual([{ id: 1 }]);
    expect(await send('account', 1, { groups: ['staff'] })).toEqual([{ id: 1, login: 'u1' }]);
  });

  it("reveals nothing of a failure, and passes a rule's WsException", async () => {
    expect(JSON.stringify(await send('bad', 1))).toMatch(
      /^(?!.*(?:SECRET|Expected)).*Internal server error/i,
    );
    expect(JSON.stringify(await send('refused', 1))).toContain('Not yours');
  });
});
