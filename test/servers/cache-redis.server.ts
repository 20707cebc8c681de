import { createKeyv } from '@keyv/redis';
import { describeCacheAdvice } from '../nest/cache-advice.js';
import { addressOf } from './addresses.js';

let made = 0;

describe('with Redis', () => {
  describeCacheAdvice(() => createKeyv(addressOf('REDIS'), { namespace: `advice${made++}` }));
});
