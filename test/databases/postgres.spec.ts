import { describeColumnTypes } from './column-types.js';
import { describeDrizzleQueries } from './drizzle-queries.js';
import { usePostgres } from './postgres.js';
import { describeRandomPatches } from './random-patches.js';

// Postgres takes seconds to start, so these suites share one, each with tables of its own.
const postgres = usePostgres();

describeColumnTypes(postgres);
describeDrizzleQueries(postgres);
describeRandomPatches(postgres);
