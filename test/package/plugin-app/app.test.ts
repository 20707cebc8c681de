import { checkApp } from './check-app.js';

it('maps and documents a DTO that has no decorators', checkApp, 60_000);
