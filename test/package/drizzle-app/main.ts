import 'reflect-metadata';
import assert from 'node:assert/strict';
import { defineRelations, sql } from 'drizzle-orm';
import { drizzle } from 'drizzle-orm/libsql';
import { integer, sqliteTable, text } from 'drizzle-orm/sqlite-core';
import { createMapper, MapField } from 'nestjs-mapto/core';
import { toDrizzleQuery } from 'nestjs-mapto/drizzle';

const users = sqliteTable('users', { id: integer().primaryKey(), name: text(), secret: text() });
const posts = sqliteTable('posts', {
  id: integer().primaryKey(),
  title: text(),
  userId: integer(),
});
const relations = defineRelations({ users, posts }, (r) => ({
  users: { posts: r.many.posts() },
  posts: { author: r.one.users({ from: r.posts.userId, to: r.users.id }) },
}));

class PostDto {
  @MapField() title: string;
  @MapField() authorName: string;
}

class UserDto {
  @MapField(() => [PostDto]) posts: PostDto[];
}

const db = drizzle(':memory:', { relations });
await db.run(sql`CREATE TABLE users (id INTEGER PRIMARY KEY, name TEXT, secret TEXT)`);
await db.run(sql`CREATE TABLE posts (id INTEGER PRIMARY KEY, title TEXT, userId INTEGER)`);
await db.insert(users).values({ id: 1, name: 'Ada', secret: 'hash' });
await db.insert(posts).values(['a', 'b', 'c'].map((title) => ({ title, userId: 1 })));

const mapper = createMapper();
const query = toDrizzleQuery(mapper, db.query.users, UserDto, {
  relations: { posts: { where: { title: { ne: 'c' } }, orderBy: { title: 'desc' }, limit: 1 } },
});
const rows = await db.query.users.findMany({ ...query, limit: 5 });
assert.doesNotMatch(JSON.stringify(rows), /hash/);
assert.deepEqual(mapper.toPlain(rows, [UserDto]), [{ posts: [{ title: 'b', authorName: 'Ada' }] }]);

assert.throws(
  // @ts-expect-error There is no such relation.
  () => toDrizzleQuery(mapper, db.query.users, UserDto, { relations: { post: {} } }),
  /Did you mean 'posts'/,
);
toDrizzleQuery(mapper, db.query.users, UserDto, {
  // @ts-expect-error An author has no such column.
  relations: { posts: { relations: { author: { where: { title: 'a' } } } } },
});
