import { fork } from 'node:child_process';
import { once } from 'node:events';
import { asFastAs, median, type Result } from '../measure.js';
import { loadInRounds } from './http.js';

type App = 'plain' | 'audited' | 'sampled';

async function onPlatform(platform: 'Fastify' | 'Express'): Promise<Result[]> {
  const child = fork(new URL('../audit-server.js', import.meta.url), [platform]);
  try {
    const [urls] = (await once(child, 'message')) as [Record<App, string>];
    const rounds = await loadInRounds({ child, address: urls.plain }, Object.values(urls), 11, 0.7);
    const share = (app: App): number =>
      median(
        rounds.map((round) => round[urls[app]].requestsASecond / round[urls.plain].requestsASecond),
      );
    const work = `an audited ${platform} route with 100 orders that leak`;
    const rival = 'the app without the module';
    return [
      asFastAs(work, rival, share('audited'), 0.5),
      asFastAs(`${work}, at auditRate 0.01`, rival, share('sampled'), 0.95),
    ];
  } finally {
    child.kill();
  }
}

export async function audit(): Promise<Result[]> {
  return [...(await onPlatform('Fastify')), ...(await onPlatform('Express'))];
}
