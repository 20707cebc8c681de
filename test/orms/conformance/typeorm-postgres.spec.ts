import { usePostgres } from '../../databases/postgres.js';
import { describeStore } from './suite.js';
import { useTypeorm } from './typeorm-store.js';

const postgres = usePostgres();

describe('TypeORM on Postgres', () => describeStore(useTypeorm('postgres', () => postgres.url)));
