// Each DTO is built by a constructor that takes its entity, and lists go out in a generic page.
import { ClassSerializerInterceptor, Controller, Get, Module } from '@nestjs/common';
import { APP_INTERCEPTOR } from '@nestjs/core';
import { ApiProperty, ApiPropertyOptional } from '@nestjs/swagger';
import { genericOf, MapperModule, MapTo } from 'nestjs-mapto';

interface Entity {
  id: string;
  createdAt: Date;
}
interface Author extends Entity {
  first: string;
  last: string;
  passwordHash: string;
}
interface Post extends Entity {
  title: string;
  author?: Author;
}

abstract class BaseDto {
  @ApiProperty() id: string;
  @ApiProperty() createdAt: Date;

  constructor(entity: Entity) {
    this.id = entity.id;
    this.createdAt = entity.createdAt;
  }
}

class AuthorDto extends BaseDto {
  @ApiProperty() fullName: string;

  constructor(author: Author) {
    super(author);
    this.fullName = `${author.first} ${author.last}`;
  }
}

class PostDto extends BaseDto {
  @ApiProperty() title: string;
  @ApiPropertyOptional({ type: () => AuthorDto }) author?: AuthorDto;

  constructor(post: Post) {
    super(post);
    this.title = post.title.toUpperCase();
    if (post.author) this.author = new AuthorDto(post.author);
  }
}

class PageMetaDto {
  @ApiProperty() readonly page: number;
  @ApiProperty() readonly pageCount: number;
  @ApiProperty() readonly hasNextPage: boolean;

  constructor({ page, size, total }: { page: number; size: number; total: number }) {
    this.page = page;
    this.pageCount = Math.ceil(total / size);
    this.hasNextPage = page < this.pageCount;
  }
}

class PageDto<T> {
  @ApiProperty({ isArray: true }) readonly data: T[];
  @ApiProperty() readonly meta: PageMetaDto;

  constructor(data: T[], meta: PageMetaDto) {
    this.data = data;
    this.meta = meta;
  }
}

const createdAt = new Date(0);
const author: Author = { id: 'a', createdAt, first: 'Night', last: 'Desk', passwordHash: 'LEAK' };
const posts: Post[] = [
  { id: 'p', createdAt, title: 'Signed', author },
  { id: 'q', createdAt, title: 'Unsigned' },
];
const pageOf = <T>(data: T[]) => new PageDto(data, new PageMetaDto({ page: 1, size: 2, total: 5 }));

@Controller()
class PostsController {
  @Get('one') @MapTo(PostDto) one() {
    return new PostDto(posts[0]);
  }

  @Get('posts') @MapTo(genericOf(PageDto, { data: [PostDto] })) posts() {
    return pageOf(posts.map((post) => new PostDto(post)));
  }

  @Get('authors') @MapTo(genericOf(PageDto, { data: [AuthorDto] })) authors() {
    return pageOf([new AuthorDto(author)]);
  }

  @Get('empty') @MapTo(genericOf(PageDto, { data: [PostDto] })) empty() {
    return pageOf([]);
  }

  /** The entities were not turned into DTOs. */
  @Get('leak') @MapTo(genericOf(PageDto, { data: [PostDto] })) leak() {
    return pageOf(posts);
  }
}

@Module({
  imports: [MapperModule.forRoot({ classTransformer: { replaces: 'serializer' }, strict: true })],
  controllers: [PostsController],
  providers: [{ provide: APP_INTERCEPTOR, useClass: ClassSerializerInterceptor }],
})
export class AppModule {}
