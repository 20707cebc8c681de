import { Controller, Get } from '@nestjs/common';

/** A route without `@MapTo` is left alone. */
@Controller('health')
export class HealthController {
  @Get()
  check(): { status: string } {
    return { status: 'ok' };
  }
}
