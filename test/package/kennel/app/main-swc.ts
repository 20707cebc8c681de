import { loadPluginMetadata } from 'nestjs-mapto';
import metadata from './metadata.js';
import { printApp } from './print-app.js';

void loadPluginMetadata(metadata).then(printApp);
