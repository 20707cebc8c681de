import 'reflect-metadata';
import assert from 'node:assert/strict';
import { PrismaLibSql } from '@prisma/adapter-libsql';
import { createMapper, Json, MapField } from 'nestjs-mapto/core';
import { toPrismaCreate, toPrismaSelect, toPrismaUpdate } from 'nestjs-mapto/prisma';
import { Prisma, PrismaClient } from './client/client.js';
import { Post } from './models/index.js';

class CommentDto {
  @MapField() id: number;
  @MapField() text: string;
}

class PostDto {
  @MapField() title: string;
  @MapField(() => Json) meta: unknown;
  @MapField(() => [CommentDto], { collection: { key: 'id' } }) comments: CommentDto[];
}

async function main(): Promise<void> {
  const prisma = new PrismaClient({ adapter: new PrismaLibSql({ url: 'file:posts.db' }) });
  await prisma.$executeRaw`CREATE TABLE Post (id INTEGER PRIMARY KEY, title TEXT, meta JSONB)`;
  await prisma.$executeRaw`CREATE TABLE comment (id INTEGER PRIMARY KEY, text TEXT, postId INTEGER)`;
  const mapper = createMapper({
    strict: 'all',
    profiles: [(maps) => void maps.from(Post).to(PostDto)],
  });
  const select = toPrismaSelect(mapper, PostDto, { from: Post });

  const body = { title: 'One', meta: { pinned: true }, comments: [{ text: 'First' }] };
  const existing = await prisma.post.create({
    data: toPrismaCreate(mapper, body, Post, { from: PostDto }),
    select,
  });
  const edit = { meta: null, comments: [{ id: 1, text: 'Edited' }, { text: 'Second' }] };
  const data = toPrismaUpdate(mapper, edit, Post, { from: PostDto, existing });
  const post = await prisma.post.update({ where: { id: existing.id }, data, select });

  assert.equal(data.meta, Prisma.DbNull);
  assert.deepEqual(mapper.toPlain(post, PostDto), {
    title: 'One',
    meta: null,
    comments: [
      { id: 1, text: 'Edited' },
      { id: 2, text: 'Second' },
    ],
  });
  await prisma.$disconnect();
}

void main();
