import { SwaggerModule } from '@nestjs/swagger';
import { loadPluginMetadata } from 'nestjs-mapto';
import { checkApp } from './check-app.js';
import metadata from './metadata.js';

void Promise.all([loadPluginMetadata(metadata), SwaggerModule.loadPluginMetadata(metadata)]).then(
  checkApp,
);
