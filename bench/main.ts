import 'reflect-metadata';
import { cpus } from 'node:os';
import { audit } from './cases/audit.js';
import { route } from './cases/http.js';
import { importCost } from './cases/import-cost.js';
import { linkedDtos } from './cases/linked-dtos.js';
import { memory, singleCalls, startUp } from './cases/many-classes.js';
import { awaiting, instances, json, toJson, withGroups } from './cases/orders.js';
import { plugin } from './cases/plugin.js';
import { projection } from './cases/projection.js';
import { requests } from './cases/requests.js';
import { absentFields, expressions, growth, snakeCase, webhooks } from './cases/rows.js';
import { schemas } from './cases/schemas.js';
import { manyOptionalFields, newKeys } from './cases/sparse-rows.js';
import { tenTimesTheInput } from './cases/tenfold.js';
import { transforms } from './cases/transforms.js';
import { trips } from './cases/trips.js';
import { validation } from './cases/validation.js';
import { inPlace, scaling, staged } from './cases/updates.js';
import type { Result } from './measure.js';

// All in one process, so that shared code has seen many classes, as it has in an application.
const CASES = {
  // First, since the load comes from this process, and a full heap would make it the slower side.
  route,
  audit,
  importCost,
  startUp,
  memory,
  linkedDtos,
  instances,
  trips,
  json,
  toJson,
  awaiting,
  withGroups,
  transforms,
  snakeCase,
  absentFields,
  manyOptionalFields,
  newKeys,
  webhooks,
  expressions,
  schemas,
  singleCalls,
  inPlace,
  staged,
  scaling,
  growth,
  tenTimesTheInput,
  projection,
  requests,
  validation,
  plugin,
};

function line({ work, ratio, unit, goal }: Result): string {
  const isMet = goal && (goal[0] === 'at most' ? ratio <= goal[1] : ratio >= goal[1]);
  const verdict = goal ? `${goal.join(' ')}: ${isMet ? 'met' : 'MISSED'}` : '';
  return `${work.padEnd(64)} ${`${ratio.toPrecision(3)}${unit}`.padEnd(46)} ${verdict}`;
}

const wanted = process.argv.slice(2);
const unknown = wanted.filter((name) => !Object.hasOwn(CASES, name));
if (unknown.length > 0)
  throw new Error(
    `No case named ${unknown.join(', ')}. Choose from ${Object.keys(CASES).join(', ')}.`,
  );

console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0].model}\n`);
for (const [name, run] of Object.entries(CASES)) {
  if (wanted.length > 0 && !wanted.includes(name)) continue;
  for (const result of await run()) console.log(line(result));
}
