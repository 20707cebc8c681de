import { Controller, Get, StreamableFile } from '@nestjs/common';
import type { Observable } from 'rxjs';
import type * as models from './models.js';
import type { DogDto, PenDto } from './pen.dto.js';

const value = undefined as never;

// prettier-ignore
@Controller()
export class ReturnsController {
  @Get() dto(): Promise<DogDto | null> { return value; }
  @Get() list(): Observable<DogDto[]> { return value; }
  @Get() listOrEmpty(): Promise<DogDto[] | []> { return value; }
  @Get() page(): Promise<models.Page<DogDto>> { return value; }
  @Get() wrapped(): models.Wrapper<models.Address[]> { return value; }
  @Get() inline(): { ok: boolean; dog: DogDto } { return value; }
  @Get() profile(): models.Profile { return value; }
  @Get() pen(): PenDto { return value; }
  @Get() member(): models.Member { return value; }
  @Get() brief(): Omit<models.Member, 'home' | 'motto'> { return value; }
  @Get() region(): models.Region { return value; }
  @Get() guarded(): models.Guarded { return value; }
  @Get() picked(): Pick<models.Account, 'id'> { return value; }
  @Get() masked(): Pick<models.Account, 'card'> { return value; }
  @Get() omitted(): Omit<models.DrizzleUser, 'hash'> { return value; }
  @Get() text(): string { return value; }

  @Get() entity(): Promise<models.Account[]> { return value; }
  @Get() subclass(): models.Admin { return value; }
  @Get() partial(): Partial<models.Account> { return value; }
  @Get() extended(): models.Account & { token: string } { return value; }
  @Get() nested(): { page: models.Page<models.Account> } { return value; }
  @Get() generic(): models.Wrapper<models.Account> { return value; }
  @Get() document(): models.CatDocument { return value; }
  @Get() schemaClass(): models.Cat { return value; }
  @Get() schemaInterface(): models.Dog { return value; }
  @Get() drizzle(): models.DrizzleUser { return value; }
  @Get() loose(): models.LooseUser { return value; }
  @Get() kysely(): models.KyselyUser { return value; }

  @Get() inferred() { return { id: 1 }; }
  @Get() borrowed(): ReturnType<typeof models.load> { return value; }
  @Get() nothing(): Promise<void> { return value; }
  @Get() anything(): Promise<any> { return value; }
  @Get() dictionary(): Record<string, unknown> { return value; }
  @Get() created(): models.Created { return value; }
  @Get() file(): StreamableFile { return value; }
  noHandler(): DogDto { return value; }
}

// prettier-ignore
export abstract class CrudController<T> {
  @Get() all(): Promise<T[]> { return value; }
}

@Controller()
export class DogsController extends CrudController<DogDto> {}

// prettier-ignore
@Controller()
export class YardsController {
  @Get() yard(): import('./yard.dto.js').YardDto { return value; }
}
