import { Controller, Get, Post, StreamableFile, ValidationPipe } from '@nestjs/common';
import { DocumentBuilder, SwaggerModule } from '@nestjs/swagger';
import { Exclude, Expose } from 'class-transformer';
import { IsIn, IsOptional } from 'class-validator';
import { MapBody, MapField, MapperModule, MapQuery, MapTo, SkipMapTo } from 'nestjs-mapto';
import { documentMappings } from 'nestjs-mapto/swagger';
import { startApp, type TestApp } from '../support/apps.js';

class UserDto {
  @Expose({ name: 'user_id', toPlainOnly: true }) id: number;
}
class InputDto {
  @Exclude({ toPlainOnly: true }) password: string;
  @Exclude({ toClassOnly: true }) isAdmin: boolean;
  @Exclude() @IsOptional() @IsIn(['user']) role: string;
}
class PageDto {
  @MapField() page: number = 1;
  @MapField() after: number;
}

@Controller()
@MapTo(UserDto)
class UsersController {
  @Get('user') user() {
    return { id: 1 };
  }
  @Get('map') byId() {
    return new Map([[1, { id: 1 }]]);
  }
  @Get('file') file(): StreamableFile {
    return new StreamableFile(Buffer.from('x'));
  }
  @Get('page') @SkipMapTo() page(@MapQuery(PageDto) query: PageDto) {
    return query;
  }
  @Post() @SkipMapTo() create(@MapBody(InputDto) input: InputDto) {
    return input;
  }
}

let running: TestApp;
beforeAll(async () => {
  const metadata = { imports: [MapperModule.forRoot()], controllers: [UsersController] };
  running = await startApp(metadata, 'express', (app) => app.useGlobalPipes(new ValidationPipe()));
});
afterAll(() => running.app.close());

it('drops a field that is excluded from input, or that validators would not see', async () => {
  const { body } = await running.http
    .post('/')
    .send({ password: 'p', isAdmin: true, role: 'admin' });
  expect(body).toEqual({ password: 'p' });
});

it('takes an output-only name for the key, and not for an alias', async () => {
  expect((await running.http.get('/user')).body).toEqual({ user_id: 1 });
});

it('calls an exposed method', async () => {
  class LabelDto {
    @Expose() label() {
      return 'x';
    }
  }
  @Controller()
  class LabelsController {
    @Get() @MapTo(LabelDto) find() {
      return {};
    }
  }
  const { app, http } = await startApp({
    imports: [MapperModule.forRoot()],
    controllers: [LabelsController],
  });
  expect((await http.get('/')).body).toEqual({ label: 'x' });
  await app.close();
});

it('keeps an initial value for a blank query value', async () => {
  expect((await running.http.get('/page?page=&after=')).body).toEqual({ page: 1, after: null });
});

it('refuses a Map of entities under a single class', async () => {
  expect((await running.http.get('/map')).status).toBe(500);
});

it("does not document a file as its controller's DTO", () => {
  documentMappings(running.app);
  const { paths } = SwaggerModule.createDocument(running.app, new DocumentBuilder().build());
  const mentionsDto = (path: string) =>
    JSON.stringify(paths[path].get?.responses).includes('UserDto');
  expect([mentionsDto('/user'), mentionsDto('/file')]).toEqual([true, false]);
});
