import { Body, Controller, Post } from '@nestjs/common';
import { MapperModule, MapTo } from 'nestjs-mapto';
import { eventByHand, EventDto, payloads } from '../../bench/fixtures/webhooks.js';
import { PLATFORMS, startApp } from '../support/apps.js';

@Controller()
class WebhooksController {
  @Post()
  @MapTo(EventDto)
  receive(@Body() payload: object) {
    return payload;
  }
}

it.each(PLATFORMS)(
  'maps every issues, pull_request and push payload as hand-written code does, on %s',
  async (platform) => {
    const { app, http } = await startApp(
      { imports: [MapperModule.forRoot()], controllers: [WebhooksController] },
      platform,
    );
    try {
      expect(payloads.length).toBeGreaterThan(60);
      for (const payload of payloads) {
        expect((await http.post('/').send(payload)).text).toBe(
          JSON.stringify(eventByHand(payload)),
        );
      }
    } finally {
      await app.close();
    }
  },
);
