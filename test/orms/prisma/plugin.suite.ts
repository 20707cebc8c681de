import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { MapperModule } from 'nestjs-mapto';
import { compileWithPlugin } from '../../plugin/compile.js';
import { startApp } from '../../support/apps.js';
import { datasource, generate, GENERATORS, root } from './generate.js';

const SCHEMA = 'model Post {\nid Int @id\ntitle String\nprice Decimal\nmeta Json\n}';

const DTO = `export class PostDto { id: number; title: string; price: string }`;

const CONTROLLER = `
import { Controller, Get } from '@nestjs/common';
import { createMapper, MapTo } from 'nestjs-mapto';
import { toPrismaSelect } from 'nestjs-mapto/prisma';
import type { PrismaClient } from './client/client.js';
import { Post } from './models/index.js';
import { PostDto } from './post.dto.js';

declare const prisma: PrismaClient;
const select = toPrismaSelect(createMapper(), PostDto, { from: Post });
const findPosts = () => prisma.post.findMany({ select });

@Controller()
export class PostsController {
  @Get('one') @MapTo(PostDto, { from: Post })
  one() { return prisma.post.findFirst({ select: toPrismaSelect(createMapper(), PostDto, { from: Post }) }); }

  @Get('page') @MapTo([PostDto], { at: 'items' })
  async page() { return { items: await findPosts() }; }

  @Get('spread') @MapTo([PostDto])
  spread() { return prisma.post.findMany({ select: { ...select, meta: true } }); }

  @Get('no-model') @MapTo([PostDto])
  noModel() { return prisma.post.findMany({ select: toPrismaSelect(createMapper(), PostDto) }); }

  @Get('by-hand') @MapTo([PostDto])
  byHand() { return prisma.post.findMany({ select: { id: true, price: true } }); }
}`;

it('takes a row of toPrismaSelect to have more than its type says', async () => {
  const folder = generate('plugin', GENERATORS + datasource('sqlite') + SCHEMA);
  writeFileSync(join(folder, 'post.dto.ts'), DTO);
  writeFileSync(join(folder, 'posts.controller.ts'), CONTROLLER);
  const paths = {
    'nestjs-mapto': [join(root, 'lib/index.ts')],
    'nestjs-mapto/prisma': [join(root, 'lib/integrations/prisma/index.ts')],
  };
  const built = compileWithPlugin(folder, { compilerOptions: { paths } });
  const { PostsController } = await import(`${built}/posts.controller.js`);
  const { app, logs } = await startApp({
    imports: [MapperModule.forRoot()],
    controllers: [PostsController],
  });
  await app.close();
  expect(logs).toEqual([expect.stringMatching(/PostDto\.title: PostsController\.byHand /)]);
});
