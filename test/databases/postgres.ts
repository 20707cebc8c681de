import { PGlite } from '@electric-sql/pglite';
import { PGLiteSocketServer } from '@electric-sql/pglite-socket';
import pg from 'pg';

export interface Postgres {
  url: string;
  /** One connection: PGlite is a single session, whoever connects. */
  pool: pg.Pool;
}

/** Runs real Postgres in this process, on a free loopback port, for the enclosing file. */
export function usePostgres(): Postgres {
  const postgres = {} as Postgres;
  let db: PGlite;
  let server: PGLiteSocketServer;
  beforeAll(async () => {
    db = await PGlite.create();
    server = new PGLiteSocketServer({ db, host: '127.0.0.1', port: 0, maxConnections: 10 });
    await server.start();
    postgres.url = `postgres://postgres@${server.getServerConn()}/postgres`;
    postgres.pool = new pg.Pool({ connectionString: postgres.url, max: 1 });
  });
  afterAll(async () => {
    await postgres.pool.end();
    await server.stop();
    await db.close();
  });
  return postgres;
}
