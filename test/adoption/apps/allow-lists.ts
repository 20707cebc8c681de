// DTOs list their fields with @Expose, and plainToInstance fills them. Compiled for ES2023.
import {
  type CallHandler,
  Controller,
  type ExecutionContext,
  Get,
  Module,
  type NestInterceptor,
  UseInterceptors,
} from '@nestjs/common';
import { APP_INTERCEPTOR } from '@nestjs/core';
import { Expose, plainToInstance, Transform, Type } from 'class-transformer';
import { MapperModule, MapTo } from 'nestjs-mapto';
import { map } from 'rxjs';

class OwnerDto {
  @Expose({ name: 'login' }) name: string;
  passwordHash: string;
}

class KeyDto {
  @Expose() @Transform(({ obj }) => `key_${obj._id}`) id: string;
  @Expose() label: string;
  @Expose() @Transform(({ obj }) => obj.secret.slice(-2)) hint: string;
  @Expose() @Transform(({ value }) => value?.length ?? 0) scopes: number;
  @Expose() @Type(() => Date) expiresAt: Date | null;
  @Expose() @Type(() => OwnerDto) owner: OwnerDto;
  @Expose() @Type(() => OwnerDto) readers: OwnerDto[];
  secret: string;
}

const owner = (login: string) => ({ login, passwordHash: 'SECRET' });
const key = (_id: number) => ({
  _id,
  label: `Key ${_id}`,
  secret: `SECRET-0${_id}`,
  scopes: _id === 1 ? ['read', 'write'] : null,
  expiresAt: _id === 1 ? '2030-01-01T00:00:00Z' : null,
  owner: owner('ops'),
  readers: [owner('audit')],
});
const toDto = (rows: unknown) => plainToInstance(KeyDto, rows, { excludeExtraneousValues: true });

class Envelope implements NestInterceptor {
  intercept(_context: ExecutionContext, next: CallHandler) {
    return next.handle().pipe(map((result: unknown) => ({ success: true, result })));
  }
}

class FillAndWrap implements NestInterceptor {
  intercept(_context: ExecutionContext, next: CallHandler) {
    return next.handle().pipe(map((rows: unknown) => ({ version: 1, data: toDto(rows) })));
  }
}

@Controller()
class KeysController {
  @Get('one') @MapTo(KeyDto) one() {
    return toDto(key(1));
  }

  @Get('list') @MapTo([KeyDto]) list() {
    return toDto([key(1), key(2)]);
  }

  @Get('intercepted')
  @UseInterceptors(FillAndWrap)
  @MapTo([KeyDto], { at: 'data' })
  intercepted() {
    return [key(1), key(2)];
  }

  /** The call of plainToInstance was forgotten. */
  @Get('leak') @MapTo(KeyDto) leak() {
    return key(1);
  }
}

const classTransformer = { replaces: 'plainToInstance', excludeExtraneousValues: true } as const;

@Module({
  imports: [MapperModule.forRoot({ classTransformer, strict: true })],
  controllers: [KeysController],
  providers: [{ provide: APP_INTERCEPTOR, useClass: Envelope }],
})
export class AppModule {}
