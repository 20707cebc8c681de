import { EventEmitter, on } from 'node:events';
import { ApolloDriver, type ApolloDriverConfig } from '@nestjs/apollo';
import {
  Args,
  createUnionType,
  Field,
  GqlExecutionContext,
  GraphQLModule,
  Int,
  ObjectType,
  Parent,
  PickType,
  Query,
  ResolveField,
  Resolver,
  Subscription,
} from '@nestjs/graphql';
import { type Client, createClient } from 'graphql-ws';
import { MapField, MapFrom, MapperModule, MapTo, oneOf } from 'nestjs-mapto';
import { WebSocket } from 'ws';
import { startApp, type TestApp } from '../support/apps.js';
import { until } from './fixtures.js';

@ObjectType()
class Tag {
  @Field() label: string;
}
@ObjectType()
class Post {
  @Field(() => Int) id: number;
  @Field() createdAt: Date;
  @Field(() => [Tag]) tags: Tag[];
  @Field(() => Tag, { nullable: true }) mainTag: Tag | null;
}
@ObjectType()
class PostTags extends PickType(Post, ['tags']) {}
@ObjectType()
class Author {
  @Field(() => Int) id: number;
  @Field() @MapFrom('login') name: string;
  @Field({ nullable: true }) @MapField({ groups: ['staff'] }) email?: string;
}
@ObjectType()
class Car {
  @Field(() => Int) doors: number;
}
@ObjectType()
class Train {
  @Field(() => Int) @MapFrom('wagon_count') wagons: number;
}
const Vehicle = createUnionType({ name: 'Vehicle', types: () => [Car, Train] as const });

const author = (id: unknown = 1) => ({
  id,
  login: 'ada',
  email: 'ada@example.com',
  teamId: id,
  passwordHash: 'SECRET',
});
const post = {
  id: 5,
  created_at: '2024-03-01',
  tags: [{ LABEL: 'a', secret: 'SECRET' }],
  main_tag: { LABEL: 'b' },
};
const bus = new EventEmitter();

/** Like a PubSub's iterator, it closes at once, even while it waits. */
function listen(): AsyncIterableIterator<unknown> {
  const events = on(bus, 'event');
  return {
    [Symbol.asyncIterator]() {
      return this;
    },
    next: () =>
      events
        .next()
        .then(({ done, value }) => ({ done, value: value?.[0] }) as IteratorResult<unknown>),
    return: () => events.return!(),
  };
}

type Row = ReturnType<typeof author>;

@Resolver(() => Author)
@MapTo(Author)
class AuthorsResolver {
  readonly key = 'row';

  @Query(() => Author) author() {
    return author();
  }
  @Query(() => [Author]) authors() {
    return Promise.resolve([author(1), author(2)]);
  }
  @Query(() => Author, { nullable: true }) nobody() {
    return null;
  }
  @Query(() => Author, { nullable: true }) bad() {
    return author('SECRET');
  }
  @Query(() => Post) @MapTo(Post) post() {
    return post;
  }
  @Query(() => PostTags) @MapTo(PostTags) postTags() {
    return post;
  }
  @Query(() => [Vehicle]) @MapTo([oneOf('kind', { car: Car, train: Train })]) vehicles() {
    return [
      { kind: 'train', wagon_count: 8 },
      { kind: 'car', doors: '4' },
    ];
  }
  @ResolveField(() => [Post]) @MapTo([Post]) posts() {
    return [post];
  }
  @ResolveField(() => Tag) badge(@Parent() { name }: Author) {
    return { label: name };
  }

  @Subscription(() => Author) added() {
    return listen();
  }
  @MapTo([Author]) @Subscription(() => [Author], { name: 'imported' }) onImport() {
    return listen();
  }
  @Subscription(() => Author, {
    filter: ({ joined }: { joined: Row }, { team }: { team: number }) => joined.teamId === team,
  })
  joined(@Args('team') _team: number) {
    return listen();
  }
  @Subscription(() => Author, {
    resolve(this: AuthorsResolver, payload: Record<string, Row>) {
      return Promise.resolve(payload[this.key]);
    },
  })
  @MapTo(Author)
  resolved() {
    return listen();
  }
}

function metadata(fieldResolverEnhancers: 'interceptors'[]) {
  const graphql = GraphQLModule.forRoot<ApolloDriverConfig>({
    driver: ApolloDriver,
    autoSchemaFile: true,
    fieldResolverEnhancers,
    subscriptions: { 'graphql-ws': true },
    context: ({
      req,
      connectionParams,
    }: {
      req?: { headers: object };
      connectionParams?: object;
    }) => connectionParams ?? { ...req?.headers },
  });
  const mapper = MapperModule.forRoot({
    perRequest: (context) => ({
      groups: [GqlExecutionContext.create(context).getContext<{ group?: string }>().group ?? ''],
    }),
  });
  return { imports: [graphql, mapper], providers: [AuthorsResolver] };
}

describe('GraphQL', () => {
  let running: TestApp;
  const clients: Client[] = [];
  beforeAll(async () => void (running = await startApp(metadata(['interceptors']))));
  afterEach(async () => {
    for (const client of clients.splice(0)) await client.dispose();
    await until(() => bus.listenerCount('event') === 0);
  });
  afterAll(() => running.app.close());

  const ask = async (query: string, group = '') =>
    (await running.http.post('/graphql').set({ group }).send({ query })).body;

  it('maps objects, lists and null', async () => {
    expect(await ask('{ author { id name } authors { id } nobody { id } }')).toEqual({
      data: { author: { id: 1, name: 'ada' }, authors: [{ id: 1 }, { id: 2 }], nobody: null },
    });
  });

  it("shows a field only to the request's groups", async () => {
    expect((await ask('{ author { email } }')).data.author.email).toBeNull();
    expect((await ask('{ author { email } }', 'staff')).data.author.email).toBe('ada@example.com');
  });

  it('takes fields and nested targets from @Field alone', async () => {
    const tags = [{ label: 'a' }];
    expect(
      await ask(
        '{ post { createdAt tags { label } mainTag { label } } postTags { tags { label } } }',
      ),
    ).toEqual({
      data: {
        post: { createdAt: '2024-03-01T00:00:00.000Z', tags, mainTag: { label: 'b' } },
        postTags: { tags },
      },
    });
  });

  it('gives instances, so that a union needs no resolveType', async () => {
    expect(
      await ask('{ vehicles { __typename ... on Car { doors } ... on Train { wagons } } }'),
    ).toEqual({
      data: {
        vehicles: [
          { __typename: 'Train', wagons: 8 },
          { __typename: 'Car', doors: 4 },
        ],
      },
    });
  });

  it("maps a field resolver by its own @MapTo, and never by its class's", async () => {
    expect(await ask('{ author { posts { tags { label } } badge { label } } }')).toEqual({
      data: { author: { posts: [{ tags: [{ label: 'a' }] }], badge: { label: 'ada' } } },
    });
  });

  it('fails start-up where a field resolver would not be mapped', async () => {
    await expect(startApp(metadata([]))).rejects.toThrow(
      /AuthorsResolver.posts: .*fieldResolverEnhancers/,
    );
  });

  it('reveals nothing of a failure', async () => {
    const body = await ask('{ bad { id } }');
    expect(body).toMatchObject({
      data: { bad: null },
      errors: [{ message: 'Internal Server Error' }],
    });
    expect(JSON.stringify(body)).not.toMatch(/SECRET|Expected/);
  });

  describe('a subscription', () => {
    async function subscribe(selection: string, group = '') {
      const client = createClient({
        url: `${running.url.replace('http', 'ws')}/graphql`,
        webSocketImpl: WebSocket,
        connectionParams: { group },
        retryAttempts: 0,
      });
      clients.push(client);
      const listeners = bus.listenerCount('event');
      const results = client.iterate({ query: `subscription { ${selection} }` });
      await until(() => bus.listenerCount('event') > listeners);
      return { next: async () => (await results.next()).value, stop: () => results.return?.() };
    }

    it.each<[string, string, unknown, unknown]>([
      ['{ fieldName: value }', 'added', { added: author() }, { name: 'ada' }],
      ['a bare value', 'added', author(), { name: 'ada' }],
      ['a list under its schema name', 'imported', { imported: [author()] }, [{ name: 'ada' }]],
      ['what `resolve` gives', 'resolved', { row: author() }, { name: 'ada' }],
    ])('maps %s', async (_, field, payload, wanted) => {
      const { next } = await subscribe(`${field} { name }`);
      bus.emit('event', payload);
      expect(await next()).toEqual({ data: { [field]: wanted } });
    });

    it('lets `filter` read what the DTO lacks, and maps only what passes', async () => {
      const { next } = await subscribe('joined(team: 2) { id name }');
      for (const id of [1, 'unmappable', 2]) bus.emit('event', { joined: author(id) });
      expect(await next()).toEqual({ data: { joined: { id: 2, name: 'ada' } } });
    });

    it('gives each subscriber its own view of one payload', async () => {
      const [guest, staff] = [
        await subscribe('added { email }'),
        await subscribe('added { email }', 'staff'),
      ];
      bus.emit('event', Object.freeze({ added: Object.freeze(author()) }));
      expect([
        (await guest.next()).data.added.email,
        (await staff.next()).data.added.email,
      ]).toEqual([null, 'ada@example.com']);
    });

    it('goes on after an event that fails', async () => {
      const { next } = await subscribe('added { id }');
      for (const id of ['SECRET', 2]) bus.emit('event', { added: author(id) });
      expect(JSON.stringify(await next())).toMatch(/^(?!.*SECRET).*Internal Server Error/);
      expect(await next()).toEqual({ data: { added: { id: 2 } } });
    });

    it('closes its quiet source when the client stops', async () => {
      const { stop } = await subscribe('added { id }');
      expect(bus.listenerCount('event')).toBe(1);
      await stop();
      await until(() => bus.listenerCount('event') === 0);
    });
  });
});
