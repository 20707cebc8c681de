import fc from 'fast-check';
import { compileWithPlugin } from '../plugin/compile.js';
import { bodySchema, checkerOf, documented } from '../swagger/openapi.js';

const point = { lat: 1, lon: 2.5, label: 'pier' };
const car = { kind: 'car', seats: 4 };
const TRIP = {
  title: 'Coast',
  note: null,
  days: 3,
  isPublic: true,
  starts_at: '2026-05-01T10:00:00.000Z',
  cents: '1200',
  pace: 'slow',
  level: 2,
  tags: ['sea'],
  scores: [1, null],
  prices: { bed: 40 },
  home: point,
  route: [point],
  stops: [{ id: 1, town: 'Kiel', at: point }],
  by: car,
  guide: point,
  code: 7,
};

const OTHER_VALUES = [
  undefined,
  undefined,
  undefined,
  null,
  null,
  'fast',
  '',
  1,
  -1.5,
  true,
  [],
  ['x'],
  [null],
  {},
  { lat: 1 },
  { kind: 'train', line: 'S1' },
];

function pathsIn(data: unknown): string[][] {
  if (typeof data !== 'object' || data === null) return [];
  return Object.entries(data).flatMap(([key, part]) => [
    [key],
    ...pathsIn(part).map((path) => [key, ...path]),
  ]);
}

/** A valid body with one or two of its values removed or replaced. */
function changed(valid: object) {
  const change = fc.tuple(
    fc.constantFrom(...pathsIn(valid)),
    fc.constantFrom<unknown>(...OTHER_VALUES),
  );
  return fc.array(change, { minLength: 1, maxLength: 2 }).map((changes) => {
    const body = JSON.parse(JSON.stringify(valid));
    for (const [path, value] of changes) {
      const holder = path.slice(0, -1).reduce((part, key) => part?.[key], body);
      if (typeof holder === 'object' && holder !== null)
        holder[path.at(-1)!] = structuredClone(value);
    }
    return JSON.parse(JSON.stringify(body));
  });
}

describe('requests whose types the plugin has seen', () => {
  let controllers: any[];
  beforeAll(async () => {
    controllers = [
      (await import(`${compileWithPlugin('test/requests/typed')}/trips.controller.js`))
        .TripsController,
    ];
  });
  const start = () =>
    documented(controllers, { validate: { forbidNonWhitelisted: true }, strict: 'all' });

  it.each([
    ['post', '/trips', TRIP, 300],
    ['patch', '/trips', TRIP, 300],
    ['post', '/vehicles', car, 40],
  ] as const)('%s %s accepts just what OpenAPI allows', async (method, path, valid, numRuns) => {
    const { document, http } = await start();
    const violationsOf = checkerOf(document)(bodySchema(document, path, method));
    const ends = { accepted: 0, refused: 0 };
    const disagreements: unknown[] = [];
    for (const body of [valid, ...fc.sample(changed(valid), { seed: 3, numRuns })]) {
      const { status, body: answer } = await http[method](path).send(body);
      const violations = violationsOf(body);
      ends[status === 400 ? 'refused' : 'accepted']++;
      if (status >= 500 || (status === 400) !== violations.length > 0)
        disagreements.push([JSON.stringify(body), answer.message, violations]);
    }
    expect(disagreements.slice(0, 3)).toEqual([]);
    expect(ends.accepted).toBeGreaterThanOrEqual(numRuns / 20);
    expect(ends.refused).toBeGreaterThan(numRuns / 4);
  });

  it('names every value that its type refuses', async () => {
    const { http } = await start();
    const { body } = await http
      .post('/trips')
      .send({ title: 5, days: null, tags: ['a', 1], home: { lat: '1' }, by: { kind: 'bus' } });
    expect(body).toEqual({
      statusCode: 400,
      error: 'Bad Request',
      message: [
        'days should not be null',
        'title must be a string',
        'note should not be undefined',
        'tags.1 must be a string',
        'home.lat must be a number',
        'home.lon should not be null or undefined',
        'by.kind must be one of the following values: car, train',
      ],
    });
  });

  it('takes a part of a nested object or of a named item in a PATCH, but only a whole new item', async () => {
    const { http } = await start();
    await http
      .patch('/trips')
      .send({ home: { lat: 2 }, stops: [{ id: 1, at: { lon: 3 } }] })
      .expect(200);
    const { body } = await http
      .patch('/trips')
      .send({ title: null, route: [{ lat: 2 }], stops: [{ at: point }] });
    expect(body.message.toSorted()).toEqual([
      'route.0.lon should not be null or undefined',
      'stops.0.town must be a string',
      'title should not be null',
    ]);
  });

  it('shows defaults, encoded text and headers as they are read', async () => {
    const { document, http } = await start();
    const parameters = Object.fromEntries(
      document.paths['/trips'].get.parameters.map((one: any) => [one.name, one]),
    );
    expect(parameters).toMatchObject({
      page: { in: 'query', required: false, schema: { type: 'number', default: 1 } },
      pace: { required: false, schema: { default: 'slow' } },
      near: { required: true },
      ids: { style: 'form', explode: false, schema: { type: 'array', items: { type: 'number' } } },
      at: {
        content: { 'application/json': { schema: { $ref: expect.stringMatching(/PointDto/) } } },
      },
      'request-id': { in: 'header', required: true, schema: { type: 'string' } },
      'x-retries': { in: 'header', required: false, schema: { type: 'number' } },
    });
    expect(parameters.at.schema).toBeUndefined();
    const { body } = await http
      .get('/trips?near=Kiel&radius=&ids=1,2&at={"lat":1,"lon":2}')
      .set({ 'Request-ID': 'r1', 'x-retries': '2' });
    expect(body).toEqual({
      query: { page: 1, pace: 'slow', near: 'Kiel', ids: [1, 2], at: { lat: 1, lon: 2 } },
      trace: { requestId: 'r1', retries: 2 },
    });
  });
});
