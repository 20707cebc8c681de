import { eq, relations } from 'drizzle-orm';
import { drizzle, type NodePgDatabase } from 'drizzle-orm/node-postgres';
import { date, integer, jsonb, pgSchema, text } from 'drizzle-orm/pg-core';
import { drizzle as mysql } from 'drizzle-orm/mysql-proxy';
import { int, mysqlTable } from 'drizzle-orm/mysql-core';
import { drizzle as sqlite } from 'drizzle-orm/sqlite-proxy';
import { integer as sqliteInteger, sqliteTable } from 'drizzle-orm/sqlite-core';
import fc from 'fast-check';
import { DateOnly, Json, MapField, MapFrom, type Ref } from 'nestjs-mapto/core';
import { toDrizzleQuery } from 'nestjs-mapto/drizzle';
import { issuesOf, mapperWith } from '../support/mapping.js';
import type { Postgres } from './postgres.js';

const TABLES = `
  create schema blog;
  create table blog.users (
    password_hash text, id integer primary key, display_name text, email text, born date,
    settings jsonb, mentor_id integer
  );
  create table blog.posts (id integer primary key, title text, body text, author_id integer);
  create table blog.post_tags (post_id integer, tag text);
  insert into blog.users values
    ('h1', 1, 'Ada', 'ada@example.com', '1990-01-02', '{"theme": "dark", "pin": 1}', null),
    ('h2', 2, 'Eve', null, null, null, 1),
    ('h3', 3, 'Kim', null, null, '{}', 2);
  insert into blog.posts values (1, 'One', 'a b c', 1), (2, 'Two', 'd', 1), (3, null, '', 2);
  insert into blog.post_tags values (1, 'x'), (1, 'y'), (3, 'x');
`;

const blog = pgSchema('blog');
const users = blog.table('users', {
  passwordHash: text('password_hash'),
  id: integer().primaryKey(),
  display_name: text(),
  email: text(),
  born: date(),
  settings: jsonb(),
  mentorId: integer('mentor_id'),
});
const posts = blog.table('posts', {
  id: integer().primaryKey(),
  title: text(),
  body: text(),
  authorId: integer('author_id'),
});
const postTags = blog.table('post_tags', { postId: integer('post_id'), tag: text() });
const userRelations = relations(users, ({ one, many }) => ({
  mentor: one(users, { fields: [users.mentorId], references: [users.id] }),
  posts: many(posts),
}));
const schema = {
  users,
  posts,
  postTags,
  userRelations,
  postRelations: relations(posts, ({ one, many }) => ({
    author: one(users, { fields: [posts.authorId], references: [users.id] }),
    tags: many(postTags),
  })),
  tagRelations: relations(postTags, ({ one }) => ({
    post: one(posts, { fields: [postTags.postId], references: [posts.id] }),
  })),
};

class TagDto {
  @MapField() tag: string;
}
class PostDto {
  @MapField() title: string;
  @MapField() words: number;
  @MapField(() => [TagDto]) tags: TagDto[];
  @MapFrom('tags.length') tagCount: number;
  @MapFrom('tags.tag') @MapField(() => [String]) tagNames: string[];
}
class SettingsDto {
  @MapField() theme: string;
}
class UserDto {
  @MapField() id: number;
  @MapField() displayName: string;
  @MapField({ groups: ['staff'] }) email: string;
  @MapField(() => DateOnly) born: string;
  @MapField(() => SettingsDto) settings: SettingsDto;
  @MapFrom('settings.theme') theme: string;
  @MapField() mentorEmail: string;
  @MapFrom('posts.length') postCount: number;
  @MapField(() => [PostDto]) posts: PostDto[];
}

const mapper = mapperWith((maps) =>
  maps
    .from<{ body: string }>()
    .to(PostDto)
    .field('words', ({ body }) => body.split(' ').length, { needs: ['body'] }),
);

export function describeDrizzleQueries(postgres: Postgres): void {
  describe('toDrizzleQuery', () => {
    let db: NodePgDatabase<typeof schema>;
    beforeAll(async () => {
      await postgres.pool.query(TABLES);
      db = drizzle(postgres.pool, { schema });
    });

    it('names only the columns and relations that the target reads', () => {
      expect(toDrizzleQuery(mapper, db.query.users, UserDto)).toEqual({
        columns: { id: true, display_name: true, born: true, settings: true },
        with: {
          mentor: { columns: { email: true }, with: {} },
          posts: {
            columns: { title: true, body: true },
            with: { tags: { columns: { tag: true }, with: {} } },
          },
        },
      });
    });

    it('loads rows that map as full ones do, for any pick and groups', async () => {
      const full = await db.query.users.findMany({
        with: { mentor: true, posts: { with: { tags: true } } },
        orderBy: users.id,
      });
      expect(mapper.toPlain(full[1], UserDto)).toMatchObject({
        mentorEmail: 'ada@example.com',
        posts: [{ title: null, words: 1, tags: [{ tag: 'x' }], tagCount: 1 }],
      });
      const names = fc.subarray(
        [
          'id',
          'displayName',
          'born',
          'settings',
          'theme',
          'mentorEmail',
          'postCount',
          'posts',
          'posts.title',
          'posts.words',
          'posts.tags',
          'posts.tagCount',
          'posts.tagNames',
        ],
        { minLength: 1, maxLength: 4 },
      );
      const property = fc.asyncProperty(
        fc.option(names, { nil: undefined }),
        fc.subarray(['staff']),
        async (pick, groups) => {
          const rows = await db.query.users.findMany({
            ...toDrizzleQuery(mapper, db.query.users, UserDto, { pick, groups }),
            orderBy: users.id,
          });
          expect(mapper.toPlain(rows, [UserDto], { pick, groups })).toEqual(
            mapper.toPlain(full, [UserDto], { pick, groups }),
          );
          expect(JSON.stringify(rows)).not.toContain('passwordHash');
        },
      );
      await fc.assert(property, { seed: 13, numRuns: 60 });
    });

    it('selects the primary key of rows that are only counted', () => {
      expect(toDrizzleQuery(mapper, db.query.users, UserDto, { pick: ['postCount'] })).toEqual({
        columns: {},
        with: { posts: { columns: { id: true }, with: {} } },
      });
    });

    it('passes arguments to relations at any depth', async () => {
      const options = { pick: ['posts.title', 'posts.tagNames'] };
      const query = toDrizzleQuery(mapper, db.query.users, UserDto, {
        ...options,
        relations: {
          posts: {
            orderBy: (post, { asc }) => asc(post.id),
            take: 1,
            relations: { tags: { where: eq(postTags.tag, 'y') } },
          },
        },
      });
      const row = await db.query.users.findFirst({ ...query, where: eq(users.id, 1) });
      expect(mapper.toPlain(row, UserDto, options)).toEqual({
        posts: [{ title: 'One', tagNames: ['y'] }],
      });
      expect(
        // @ts-expect-error There is no such relation.
        issuesOf(() =>
          toDrizzleQuery(mapper, db.query.users, UserDto, { relations: { post: {} } }),
        ),
      ).toEqual(['relations.post invalid_option']);
    });

    it('works with findFirst and `where`, in a transaction', async () => {
      const row = await db.transaction((tx) =>
        tx.query.posts.findFirst({
          ...toDrizzleQuery(mapper, tx.query.posts, PostDto, { pick: ['title'] }),
          where: eq(posts.id, 2),
        }),
      );
      expect(row).toEqual({ title: 'Two' });
    });

    it('loads every column of a relation that `needs` names whole', () => {
      const ruled = mapperWith((maps) =>
        maps
          .from()
          .to(TagDto)
          .field('tag', (row) => JSON.stringify(row), { needs: ['post'] }),
      );
      expect(toDrizzleQuery(ruled, db.query.postTags, TagDto).with).toEqual({
        post: { columns: { id: true, title: true, body: true, authorId: true }, with: {} },
      });
    });

    it('loads every column of a relation that is sent as Json', async () => {
      class AuthoredDto {
        @MapField(() => Json) author: unknown;
      }
      const projected = toDrizzleQuery(mapper, db.query.posts, AuthoredDto);
      const [row, full] = [
        await db.query.posts.findFirst({ ...projected, where: eq(posts.id, 1) }),
        await db.query.posts.findFirst({ with: { author: true }, where: eq(posts.id, 1) }),
      ];
      expect(mapper.toPlain(row, AuthoredDto)).toEqual({ author: full?.author });
    });

    it('reads the tables of the MySQL and SQLite dialects', () => {
      class IdDto {
        @MapField() id: number;
      }
      const noRows = async () => ({ rows: [] });
      const tables = [
        mysql(noRows, { schema: { t: mysqlTable('t', { id: int(), pin: int() }) } }).query.t,
        sqlite(noRows, {
          schema: { t: sqliteTable('t', { id: sqliteInteger(), pin: sqliteInteger() }) },
        }).query.t,
      ];
      for (const table of tables)
        expect(toDrizzleQuery(mapper, table, IdDto)).toEqual({ columns: { id: true }, with: {} });
    });

    it('says what it cannot tell', () => {
      class ChainDto {
        @MapField(() => ChainDto) mentor: Ref<ChainDto>;
      }
      const vague = mapperWith((maps) => maps.from().to(TagDto).field('tag', String));
      const partial = drizzle(postgres.pool, { schema: { users, userRelations } });
      const attempts = [
        () => toDrizzleQuery(mapper, db.query.users, ChainDto),
        () => toDrizzleQuery(vague, db.query.postTags, TagDto),
        () => toDrizzleQuery(mapper, users as never, UserDto),
        () => toDrizzleQuery(mapper, partial.query.users, UserDto),
      ];
      expect(attempts.flatMap(issuesOf)).toEqual([
        'ChainDto.mentor cycle',
        'TagDto.tag missing_needs',
        'invalid_option',
        'users invalid_option',
      ]);
    });
  });
}
