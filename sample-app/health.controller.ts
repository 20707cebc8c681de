import { Controller, Get } from '@nestjs/common';
import { SkipMapTo } from 'nestjs-mapto';

/** Under `unmappedRoutes: 'error'`, a route with no DTO must say so. */
@Controller('health')
export class HealthController {
  @Get()
  @SkipMapTo()
  check(): { status: string } {
    return { status: 'ok' };
  }
}
