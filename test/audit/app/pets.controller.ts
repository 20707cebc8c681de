import { Controller, Get } from '@nestjs/common';
import { ApiOkResponse, ApiProperty } from '@nestjs/swagger';
import { type Observable, of } from 'rxjs';
import type { Owner, Page, Pet } from './models.js';

const pet = { name: 'Rex', born: new Date(0), chip: 7 };
const owner = { id: 1, hash: 'h' };

export class NameDto {
  @ApiProperty() name: string;
}

@Controller()
export class PetsController {
  @Get('page')
  async page(): Promise<Page<Pet>> {
    return { items: [pet], total: 1 };
  }

  @Get('list')
  list(): Observable<Pet[]> {
    return of([pet]);
  }

  @Get('inline')
  inline(): { ok: boolean; pet: Pet | null } {
    return { ok: true, pet };
  }

  @Get('stream')
  @ApiOkResponse({ type: [NameDto] })
  async *stream(): AsyncGenerator<NameDto> {
    yield pet;
  }

  @Get('owners')
  async owners(): Promise<Page<Owner>> {
    return { items: [owner], total: 1 };
  }

  @Get('undeclared')
  undeclared() {
    return pet;
  }
}
