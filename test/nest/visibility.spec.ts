import { setTimeout as sleep } from 'node:timers/promises';
import { Controller, ForbiddenException, Get, type ExecutionContext } from '@nestjs/common';
import fc from 'fast-check';
import {
  batch,
  MapField,
  MapIgnore,
  MapperModule,
  type MappingBuilder,
  MapTo,
  recordOf,
} from 'nestjs-mapto';
import { PLATFORMS, startApp, type TestApp } from '../support/apps.js';

interface Member {
  id: number;
  name: string;
}

class MemberDto {
  @MapField() id: number;
  @MapField({ groups: ['staff'] }) salary?: number;
  @MapField({ when: (member, { viewer }) => (member as Member).name === viewer }) email?: string;
  @MapIgnore() password: string;
  greeting: string;
  rating: number;
}
class TeamDto {
  @MapField() name: string;
  @MapField(() => MemberDto) lead: MemberDto;
  @MapField(() => [MemberDto]) members: MemberDto[];
  @MapField(() => recordOf(MemberDto)) desks: Record<string, MemberDto>;
  @MapField(() => MemberDto, { groups: ['staff'] }) auditor?: MemberDto;
}

const member = (id: number, name = `m${id}`) => ({
  id,
  name,
  salary: id * 10,
  email: `${name}@example.com`,
  password: 'SECRET',
});
const [ada, eve] = [member(1, 'ada'), member(2, 'eve')];
const team = { name: 'core', lead: ada, members: [ada, eve], desks: { window: eve }, auditor: eve };

let lookUps: number[][] = [];
let handled = 0;
const profile = {
  configure(maps: MappingBuilder) {
    maps
      .from<Member>()
      .to(MemberDto)
      .field('greeting', async (_, context) => {
        await sleep(Number(context.delay));
        return `${(context.word as string | undefined) ?? 'hi'} ${String(context.viewer)}`;
      })
      .field(
        'rating',
        batch(
          ({ id }: Member) => id,
          (ids) => {
            lookUps.push([...ids]);
            return Promise.resolve(ids.map((id) => id + 0.5));
          },
        ),
      );
  },
};

@Controller()
class TeamsController {
  @Get('team') @MapTo(TeamDto, { fieldsParam: 'fields' }) team() {
    handled++;
    return team;
  }
  @Get('audit') @MapTo(MemberDto, { groups: ['staff'], context: { word: 'hello' } }) audit() {
    return ada;
  }
  @Get('limited')
  @MapTo(TeamDto, {
    fieldsParam: 'fields',
    pick: ['name', 'lead'],
    omit: ['lead.rating', 'lead.greeting'],
  })
  limited() {
    return team;
  }
  @Get('hundred') @MapTo([MemberDto], { at: 'items', fieldsParam: 'fields' }) hundred() {
    return { total: 100, items: Array.from({ length: 100 }, (_, id) => member(id)) };
  }
}

function optionsFor(context: ExecutionContext) {
  const {
    viewer,
    group,
    delay = 0,
  } = context.switchToHttp().getRequest<{ headers: Record<string, string> }>().headers;
  if (viewer === 'banned') throw new ForbiddenException();
  return { groups: group ? [group] : [], context: { viewer, delay } };
}

function teamAsSeenBy(viewer: string, isStaff: boolean) {
  const seen = ({ id, name, salary, email }: typeof ada) => ({
    id,
    greeting: `hi ${viewer}`,
    rating: id + 0.5,
    ...(isStaff && { salary }),
    ...(name === viewer && { email }),
  });
  return {
    name: 'core',
    lead: seen(ada),
    members: [seen(ada), seen(eve)],
    desks: { window: seen(eve) },
    ...(isStaff && { auditor: seen(eve) }),
  };
}

const ASKERS = {
  synchronous: optionsFor,
  asynchronous: (context: ExecutionContext) => sleep(1).then(() => optionsFor(context)),
};

describe.each([
  [PLATFORMS[0], 'synchronous'],
  [PLATFORMS[1], 'asynchronous'],
] as const)('who sees what on %s, with perRequest %s', (platform, kind) => {
  let running: TestApp;
  beforeAll(async () => {
    const imports = [MapperModule.forRoot({ profiles: [profile], perRequest: ASKERS[kind] })];
    running = await startApp({ imports, controllers: [TeamsController] }, platform);
  });
  afterAll(() => running.app.close());
  beforeEach(() => void (lookUps = []));
  const get = (path: string, viewer = 'ada', group = '') =>
    running.http.get(path).set({ viewer, group });

  it('gives each of many concurrent requests its own view, at every depth', async () => {
    const viewers = Array.from(
      { length: 24 },
      (_, index) => [['ada', 'eve', `guest${index}`][index % 3], index % 2 === 0] as const,
    );
    const responses = await Promise.all(
      viewers.map(([viewer, isStaff], index) =>
        get('/team', viewer, isStaff ? 'staff' : 'other').set('delay', String(30 - index)),
      ),
    );
    expect(responses.map(({ body }) => body)).toEqual(
      viewers.map(([viewer, isStaff]) => teamAsSeenBy(viewer, isStaff)),
    );
  });

  it("adds the route's groups and context to the request's", async () => {
    await get('/audit').expect({
      id: 1,
      salary: 10,
      email: 'ada@example.com',
      greeting: 'hello ada',
      rating: 1.5,
    });
  });

  it('does not run the handler when perRequest throws or `fields` is bad', async () => {
    const before = handled;
    await get('/team', 'banned').expect(403);
    await get('/team?fields=nope').expect(400);
    expect(handled).toBe(before);
  });

  it('looks up a list of 100 once, and not at all when the field is not asked for', async () => {
    const { body } = await get('/hundred');
    expect([lookUps.map((ids) => ids.length), body.items[99].rating]).toEqual([[100], 99.5]);
    const narrowed = await get('/hundred?fields=id');
    expect([lookUps.length, narrowed.body.total, narrowed.body.items[99]]).toEqual([
      1,
      100,
      { id: 99 },
    ]);
  });

  describe('the fields parameter', () => {
    it.each<[string, object]>([
      ['fields=name', { name: 'core' }],
      ['fields=name, lead.id,,name', { name: 'core', lead: { id: 1 } }],
      [
        'fields=members.id&fields=desks.id',
        { members: [{ id: 1 }, { id: 2 }], desks: { window: { id: 2 } } },
      ],
      ['fields=lead.id,lead', { lead: teamAsSeenBy('ada', false).lead }],
      ['fields=members.email', { members: [{ email: 'ada@example.com' }, {}] }],
      ['fields=', teamAsSeenBy('ada', false)],
    ])('narrows with ?%s', async (query, wanted) => {
      await get(`/team?${query}`).expect(200, wanted);
    });

    it.each([
      'nope',
      'NAME',
      'auditor',
      'auditor.id',
      'lead.salary',
      'lead.password',
      'lead.name',
      'name.length',
      '__proto__',
      'constructor',
      '.',
      '*',
      'members[0]',
    ])('gives the same 400 for the unknown or hidden name %s', async (name) => {
      const { body } = await get('/team').query({ fields: `name,${name}` });
      expect(body).toEqual({
        statusCode: 400,
        error: 'Bad Request',
        message: [`fields: There is no field '${name}'`],
      });
    });

    it("accepts a field of the request's group", async () => {
      await get('/team?fields=auditor.salary', 'ada', 'staff').expect({ auditor: { salary: 20 } });
    });

    it("cannot widen the route's pick and omit", async () => {
      await get('/limited?fields=lead', 'eve').expect({ lead: { id: 1 } });
      await get('/limited?fields=members').expect(400);
      await get('/limited?fields=lead.rating').expect(400);
    });

    it.each([
      ['many names', Array.from({ length: 300 }, (_, index) => `f${index}`).join()],
      ['one long name', 'lead.'.repeat(2_000)],
    ])('refuses %s with one short message', async (_, fields) => {
      const { body } = await get(`/team?fields=${fields}`).expect(400);
      expect(body.message).toEqual([expect.stringMatching(/at most 200 names/)]);
    });

    const leaves = ['id', 'email', 'greeting', 'rating'];
    const names = [
      'name',
      ...['lead', 'members', 'desks'].flatMap((head) => leaves.map((leaf) => `${head}.${leaf}`)),
    ];

    it('compiles nothing new for endless different lists', async () => {
      const original = globalThis.Function;
      let compiles = 0;
      const counted = (_: unknown, args: string[]) => (compiles++, original(...args));
      globalThis.Function = new Proxy<FunctionConstructor>(original, {
        construct: counted,
        apply: (type, _, args) => counted(type, args),
      });
      const { app, http } = await startApp(
        {
          imports: [MapperModule.forRoot({ profiles: [profile], perRequest: optionsFor })],
          controllers: [TeamsController],
        },
        platform,
      );
      try {
        compiles = 0;
        await http.get(`/team?fields=${names.join()}`).expect(200);
        const warm = compiles;
        for (let mask = 1; mask < 2 ** names.length; mask += 83)
          await http
            .get(`/team?fields=${names.filter((_, bit) => mask & (1 << bit)).join()}`)
            .expect(200);
        expect([warm > 0, compiles]).toEqual([true, warm]);
      } finally {
        globalThis.Function = original;
        await app.close();
      }
    });

    it('answers any text with 200 or 400, and nothing hidden', async () => {
      const piece = fc.oneof(
        {
          weight: 4,
          arbitrary: fc.constantFrom(
            ...names,
            'lead',
            'auditor',
            'salary',
            'password',
            '__proto__',
            'constructor',
          ),
        },
        {
          weight: 4,
          arbitrary: fc.constantFrom(
            ',',
            ',',
            ',',
            '.',
            '[',
            ']',
            '[0]',
            '[99999999999]',
            ' ',
            "'",
            '"',
            '\\',
            '\n',
            '\0',
          ),
        },
        fc.string({ unit: 'grapheme', maxLength: 4 }),
      );
      const parameter = fc.tuple(
        fc.constantFrom('fields', 'fields', 'fields', 'fields[]', 'fields[a]'),
        fc.array(piece, { maxLength: 6 }),
      );
      const statuses = new Set<number>();
      const property = fc.asyncProperty(
        fc.array(parameter, { minLength: 1, maxLength: 2 }),
        async (parameters) => {
          const query = new URLSearchParams(
            parameters.map(([key, pieces]): [string, string] => [key, pieces.join('')]),
          );
          const response = await fetch(`${running.url}/team?${query}`);
          const text = await response.text();
          statuses.add(response.status);
          expect([200, 400]).toContain(response.status);
          if (response.ok) expect(text).not.toMatch(/SECRET|salary|auditor|email/);
        },
      );
      await fc.assert(property, { seed: 20_240_301, numRuns: 300 });
      expect(statuses).toEqual(new Set([200, 400]));
    });
  });
});
