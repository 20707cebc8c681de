import { Controller, Get } from '@nestjs/common';
import { MapField, MapperModule } from 'nestjs-mapto';
import { mappingReport } from 'nestjs-mapto/report';
import { startApp } from '../support/apps.js';

export const MARKUP_KEY = '</b><img src=x onerror=alert()>';

class UserDto {
  @MapField() id: number;
}

@Controller()
class Routes {
  @Get('notes') notes(): UserDto {
    return { id: 1, [MARKUP_KEY]: 'VALUE', author: 'VALUE' } as UserDto;
  }
  @Get('users') users(): UserDto {
    return { id: 1, city: 'VALUE', reset_token: 'VALUE', passwordHash: 'VALUE' } as UserDto;
  }
  @Get('clean') clean(): UserDto {
    return { id: 1 };
  }
  @Get('idle') idle(): UserDto {
    return { id: 1 };
  }
  @Get('bare') bare() {
    return {};
  }
}

/** The page of an audited app, after a request to every route but `idle`. */
export async function auditReport(): Promise<string> {
  const imports = [MapperModule.forRoot({ inferTargets: 'audit' })];
  const { app, http } = await startApp({ imports, controllers: [Routes] });
  try {
    for (const path of ['notes', 'users', 'users', 'clean', 'bare'])
      await http.get(`/${path}`).expect(200);
    return mappingReport(app);
  } finally {
    await app.close();
  }
}
