import { createMapper, expr, MapField } from 'nestjs-mapto/core';
import { eventByHand, EventDto, payloads } from '../fixtures/webhooks.js';
import {
  allocatedBy,
  assertSameOutput,
  compare,
  type Result,
  timeEach,
  timesHand,
} from '../measure.js';

const mapper = createMapper();

interface Row {
  id: number;
  first_name: string;
  last_name: string;
  email: string;
  is_active: boolean;
  login_count: number;
  city: string;
  postal_code: string;
}

class PersonDto {
  @MapField() id: number;
  @MapField() firstName: string;
  @MapField() lastName: string;
  @MapField() email: string;
  @MapField() isActive: boolean;
  @MapField() loginCount: number;
  @MapField() city: string;
  @MapField() postalCode: string;
}

function personByHand(row: Row): PersonDto {
  const dto = new PersonDto();
  dto.id = row.id;
  dto.firstName = row.first_name;
  dto.lastName = row.last_name;
  dto.email = row.email;
  dto.isActive = row.is_active;
  dto.loginCount = row.login_count;
  dto.city = row.city;
  dto.postalCode = row.postal_code;
  return dto;
}

function makeRows(count: number): Row[] {
  return Array.from({ length: count }, (_, id) => ({
    id,
    first_name: `First${id}`,
    last_name: `Last${id}`,
    email: `p${id}@example.com`,
    is_active: id % 2 === 0,
    login_count: id % 50,
    city: 'Leeds',
    postal_code: `LS${id % 99}`,
  }));
}

export async function snakeCase(): Promise<Result[]> {
  const rows = makeRows(1_000);
  const time = await compare({
    hand: () => rows.map(personByHand),
    mapto: () => mapper.map(rows, [PersonDto]),
  });
  return [timesHand('1,000 plain snake-case rows', time.mapto / time.hand, 1.5)];
}

export async function growth(): Promise<Result[]> {
  const [few, many] = [makeRows(10_000), makeRows(100_000)];
  const work = {
    handFew: () => few.map(personByHand),
    handMany: () => many.map(personByHand),
    few: () => mapper.map(few, [PersonDto]),
    many: () => mapper.map(many, [PersonDto]),
  };
  await assertSameOutput({ hand: work.handMany, mapto: work.many });
  const time = await timeEach(work);
  const bytes = (name: keyof typeof work): number => allocatedBy(work[name], 5);
  return [
    timesHand(
      'growth of time, 10,000 to 100,000 rows',
      time.many / time.few / (time.handMany / time.handFew),
      1.25,
    ),
    timesHand(
      'growth of memory, 10,000 to 100,000 rows',
      bytes('many') / bytes('few') / (bytes('handMany') / bytes('handFew')),
      1.25,
    ),
  ];
}

class ContactDto {
  @MapField() id: number;
  @MapField() name: string;
  @MapField() email?: string;
  @MapField() phone?: string;
  @MapField() homePage?: string;
  @MapField() jobTitle?: string;
  @MapField() age?: number;
  @MapField() isVerified?: boolean;
}

const OPTIONAL = Object.entries({
  email: 'a@example.com',
  phone: '555',
  homePage: 'example.com',
  jobTitle: 'Cook',
  age: 40,
  isVerified: true,
});

/** Parsed from JSON, as a request's or a document store's rows are. */
function makeContacts(isPresent: (row: number, field: number) => boolean): ContactDto[] {
  const rows = Array.from({ length: 1_000 }, (_, id) => ({
    id,
    name: `N${id}`,
    ...Object.fromEntries(OPTIONAL.filter((_, field) => isPresent(id, field))),
  }));
  return JSON.parse(JSON.stringify(rows)) as ContactDto[];
}

/** Written twice, so that each keeps type feedback of its own, as each mapper's function does. */
const contactByHand = {
  varying(row: ContactDto): ContactDto {
    const dto = new ContactDto();
    dto.id = row.id;
    dto.name = row.name;
    dto.email = row.email;
    dto.phone = row.phone;
    dto.homePage = row.homePage;
    dto.jobTitle = row.jobTitle;
    dto.age = row.age;
    dto.isVerified = row.isVerified;
    return dto;
  },
  same(row: ContactDto): ContactDto {
    const dto = new ContactDto();
    dto.id = row.id;
    dto.name = row.name;
    dto.email = row.email;
    dto.phone = row.phone;
    dto.homePage = row.homePage;
    dto.jobTitle = row.jobTitle;
    dto.age = row.age;
    dto.isVerified = row.isVerified;
    return dto;
  },
};

export async function absentFields(): Promise<Result[]> {
  const same = makeContacts((_, field) => field % 2 === 0);
  const varying = makeContacts(
    (row, field) => ((Math.imul(row, 2_654_435_761) >>> (20 + field)) & 1) === 1,
  );
  const [first, second] = [createMapper(), createMapper()];
  const one = await compare({
    hand: () => same.map((row) => contactByHand.same(row)),
    mapto: () => first.map(same, [ContactDto]),
  });
  const many = await compare({
    hand: () => varying.map((row) => contactByHand.varying(row)),
    mapto: () => second.map(varying, [ContactDto]),
  });
  return [
    timesHand(
      'rows that each lack a different half of their optional fields',
      many.mapto / many.hand,
      3,
    ),
    timesHand('rows that all lack the same half', one.mapto / one.hand, 3),
  ];
}

export async function webhooks(): Promise<Result[]> {
  const time = await compare({
    hand: () => payloads.map(eventByHand),
    mapto: () => mapper.map(payloads, [EventDto]),
  });
  return [timesHand('the real webhook payloads', time.mapto / time.hand, 1.3)];
}

export async function expressions(): Promise<Result[]> {
  class LabelDto {
    @MapField() name: string;
    @MapField() score: string;
  }
  const rows = makeRows(1_000);
  const labels = createMapper({
    profiles: [
      (maps) => {
        maps
          .from<Row>()
          .to(LabelDto, { mapId: 'function' })
          .field('name', (row) => `${row.first_name} ${row.last_name}`)
          .field('score', (row) => String(row.id + row.login_count + 10));
        maps
          .from<Row>()
          .to(LabelDto, { mapId: 'expression' })
          .field('name', expr("concat(first_name, last_name, ['s'])"))
          .field('score', expr('toString(add(add(id, login_count), 10))'));
      },
    ],
  });
  const time = await compare({
    function: () => labels.map(rows, [LabelDto], { mapId: 'function' }),
    expression: () => labels.map(rows, [LabelDto], { mapId: 'expression' }),
  });
  return [
    {
      work: 'expressions',
      ratio: time.expression / time.function,
      unit: '× function rules',
      goal: ['at most', 2],
    },
  ];
}
