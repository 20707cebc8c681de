import type { INestApplication } from '@nestjs/common';
import { DocumentBuilder, SwaggerModule } from '@nestjs/swagger';
import { documentMappings } from 'nestjs-mapto/swagger';
import { ROLE_HEADER } from './common/demo-auth.js';

/** Serves Swagger UI at /docs and the OpenAPI document at /docs-json. */
export function serveApiDocs(app: INestApplication): void {
  const config = new DocumentBuilder()
    .setTitle('Sample shop')
    .addApiKey(
      { type: 'apiKey', in: 'header', name: ROLE_HEADER, description: 'Demo only: enter staff' },
      'role',
    )
    .addSecurityRequirements({})
    .addSecurityRequirements('role')
    .build();
  documentMappings(app);
  SwaggerModule.setup('docs', app, SwaggerModule.createDocument(app, config));
}
