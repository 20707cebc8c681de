import { Controller, Post, ValidationPipe } from '@nestjs/common';
import { Equals, IsInt } from 'class-validator';
import { MapBody, MapField, MapperModule } from 'nestjs-mapto';
import { startApp } from '../support/apps.js';

class SignUpDto {
  @Equals(true) accepted: boolean;
  @IsInt() age: number;
  @MapField() newsletter: boolean;
}

@Controller()
class SignUpController {
  @Post()
  signUp(@MapBody(SignUpDto) dto: SignUpDto) {
    return dto;
  }
}

it('stores no value other than the one that a validator saw', async () => {
  const pipe = new ValidationPipe({
    transform: true,
    transformOptions: { enableImplicitConversion: true },
  });
  const metadata = { imports: [MapperModule.forRoot()], controllers: [SignUpController] };
  const { app, http } = await startApp(metadata, 'express', (created) =>
    created.useGlobalPipes(pipe),
  );
  const send = async (body: object) =>
    (await http.post('/').send({ accepted: true, age: 30, ...body })).body;
  try {
    expect(await send({ accepted: 'true', age: '30', newsletter: 'false' })).toEqual({
      accepted: true,
      age: 30,
      newsletter: false,
    });
    expect(await send({ accepted: 'false' })).toMatchObject({
      statusCode: 400,
      message: [expect.stringMatching(/^accepted: /)],
    });
    expect(await send({ age: '' })).toMatchObject({
      statusCode: 400,
      message: [expect.stringMatching(/^age: /)],
    });
  } finally {
    await app.close();
  }
});
