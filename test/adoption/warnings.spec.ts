import { CACHE_MANAGER, CacheInterceptor } from '@nestjs/cache-manager';
import { ClassSerializerInterceptor, SerializeOptions, UseInterceptors } from '@nestjs/common';
import { ApiProperty } from '@nestjs/swagger';
import { createCache } from 'cache-manager';
import {
  Exclude,
  Expose,
  Transform,
  TransformInstanceToInstance,
  TransformInstanceToPlain,
  TransformPlainToInstance,
  Type,
} from 'class-transformer';
import { IsString, ValidateNested } from 'class-validator';
import { createMapper, Json, MapField, MapTo } from 'nestjs-mapto';
import { ask } from '../nest/one-route.js';
import { issuesOf, make } from '../support/mapping.js';
import { AS_PLAIN_TO_INSTANCE, AS_SERIALIZER, profile, withWarnings } from './support.js';

class Owner {
  name = 'ops';
}
const row = () => ({ id: 1, text: ' a ', owner: { name: 'ops' } });
const serializer = UseInterceptors(ClassSerializerInterceptor);

/** A class with an exposed `id`, and one more field with this reflected type and these decorators. */
function dtoWith(name: string, type: unknown, decorators: PropertyDecorator[]) {
  class Dto {
    @Expose() id: number;
    constructor() {
      Object.assign(this, { [name]: undefined });
    }
  }
  Reflect.defineMetadata('design:type', type, Dto.prototype, name);
  for (const decorate of decorators) decorate(Dto.prototype, name);
  return Dto;
}

interface Advice {
  /** The words of the message that say to do this. */
  says: string;
  add?: PropertyDecorator;
  root?: object;
  sends: unknown;
}

const trim = Transform(({ value }) => value.trim(), { toClassOnly: true });

describe.each<[string, string, unknown, PropertyDecorator[], Advice[]]>([
  [
    'untyped_object',
    'owner',
    Owner,
    [Expose()],
    [
      { says: '@MapField(() => SomeDto)', add: MapField(() => Owner), sends: { name: 'ops' } },
      { says: '@MapField(() => Json)', add: MapField(() => Json), sends: { name: 'ops' } },
    ],
  ],
  [
    'untyped_object',
    'owner',
    Object,
    [Expose(), ValidateNested()],
    [{ says: '@MapField(() => SomeDto)', add: MapField(() => Owner), sends: { name: 'ops' } }],
  ],
  [
    'unexposed_field',
    'text',
    String,
    [],
    [
      {
        says: 'excludeExtraneousValues: true',
        root: { classTransformer: { excludeExtraneousValues: true } },
        sends: undefined,
      },
      { says: 'add @Expose()', add: Expose(), sends: ' a ' },
    ],
  ],
  [
    'write_only_sent',
    'text',
    String,
    [Expose(), ApiProperty({ writeOnly: true })],
    [
      {
        says: '@MapField({ writeOnly: true })',
        add: MapField({ writeOnly: true }),
        sends: undefined,
      },
    ],
  ],
  [
    'skipped_transform',
    'text',
    String,
    [Expose(), trim],
    [{ says: "replaces: 'plainToInstance'", root: AS_PLAIN_TO_INSTANCE, sends: 'a' }],
  ],
])('%s', (code, name, type, decorators, advice) => {
  const route = [MapTo(dtoWith(name, type, decorators))];
  const warningsOf = async (root?: object) =>
    (await ask(route, row, { root })).logs.filter((line) => line.startsWith('warn'));

  it('is logged once, and each of its fixes ends it', async () => {
    const logs = await warningsOf();
    expect(logs).toEqual([expect.stringMatching(`^warn Dto.${name}: .*\\[${code}\\]$`)]);
    for (const { says, add, root, sends } of advice) {
      expect(logs[0]).toContain(says);
      const fixed = dtoWith(name, type, add ? [...decorators, add] : decorators);
      const answer = await ask([MapTo(fixed)], row, { root: { ...root, strict: true } });
      expect(answer).toMatchObject({ status: 200, logs: [] });
      expect(answer.body).toEqual({ id: 1, [name]: sends });
    }
  });

  it('fails start-up under `strict`, unless its code is ignored', async () => {
    await expect(
      warningsOf({ strict: true, ignoreWarnings: ['shared_cache'] }),
    ).rejects.toMatchObject({
      issues: [{ path: `Dto.${name}`, code }],
    });
    expect(await warningsOf({ strict: true, ignoreWarnings: [code] })).toEqual([]);
  });

  it('is logged once outside Nest, at first use', () => {
    const [dto, mapper] = [dtoWith(name, type, decorators), createMapper()];
    const [, warnings] = withWarnings(() => [mapper.toPlain({}, dto), mapper.toPlain([{}], [dto])]);
    expect(warnings).toEqual([`Dto.${name} ${code}`]);
  });
});

it('ignoreWarnings refuses a code that does not exist', () => {
  expect(issuesOf(() => createMapper({ ignoreWarnings: ['unexposed' as never] }))).toEqual([
    'invalid_option',
  ]);
});

it('unexposed_field is not logged where @Expose has other work to do', async () => {
  class Dto {
    id: number = 0;
    @Expose({ groups: ['staff'] }) text: string;
    @Exclude() owner: unknown;
    @Expose() get next() {
      return this.id + 1;
    }
  }
  expect(await ask([MapTo(Dto)], row)).toMatchObject({ body: { id: 1, next: 2 }, logs: [] });
});

it('skipped_transform is not logged for a field that a validator shows to serve requests', async () => {
  const type = dtoWith('text', String, [Expose(), trim, IsString()]);
  expect((await ask([MapTo(type)], row)).logs).toEqual([]);
  const { warnings } = await ask([MapTo(type), serializer, SerializeOptions({ type })], row);
  expect(warnings).toEqual(['Dto.text skipped_transform']);
});

it('shared_cache is logged for versions that perRequest may choose, and ends with the cache inside', async () => {
  const type = dtoWith('text', String, [Expose({ since: 2 })]);
  const setting = {
    root: { perRequest: () => ({ version: 1 }) },
    providers: [{ provide: CACHE_MANAGER, useValue: createCache() }],
  };
  const cache = UseInterceptors(CacheInterceptor);
  expect((await ask([MapTo(type), cache], row, setting)).warnings).toEqual([
    'Routes.find shared_cache',
  ]);
  expect((await ask([cache, MapTo(type)], row, setting)).logs).toEqual([]);
});

describe('skipped_rule', () => {
  class CardDto {
    @MapField({ convert: (text: string) => text.slice(-2) }) number: string;
  }
  const card = () => make(CardDto, { number: '1234' });

  it('is logged once for a class, and is no error under `strict`', async () => {
    const { body, logs } = await ask([MapTo([CardDto])], () => [card(), card()], {
      root: { strict: true },
    });
    expect(body).toEqual([card(), card()]);
    expect(logs).toEqual([
      expect.stringMatching(/maps\.from\(CardDto\)\.to\(CardDto\).*\[skipped_rule\]/),
    ]);
  });

  it('ends with the entity, with that mapping, or with an instance that the mapper built', () => {
    const declared = createMapper(profile((maps) => maps.from(CardDto).to(CardDto)));
    const mapper = createMapper();
    const [sent, warnings] = withWarnings(() => [
      mapper.toPlain({ ...card() }, CardDto),
      declared.toPlain(card(), CardDto),
      mapper.toPlain(mapper.map({ ...card() }, CardDto), CardDto),
    ]);
    expect([sent, warnings]).toEqual([[{ number: '34' }, { number: '34' }, { number: '34' }], []]);
  });
});

describe('what a serializer added after plainToInstance', () => {
  const subTypes = [{ name: 'owner', value: Owner }];
  const dtoFor = (toPlainOnly: boolean) => {
    class Dto {
      @Expose({ name: 'text', toPlainOnly }) label: string;
      @Type(() => Object, {
        discriminator: { property: 'kind', subTypes },
        keepDiscriminatorProperty: toPlainOnly,
      })
      part: object;
      @Expose({ toPlainOnly }) get initial() {
        return this.label[0];
      }
    }
    return Dto;
  };
  const source = () => ({ label: 'ab', text: 'ab', part: { kind: 'owner' } });
  const sent = { text: 'ab', part: { kind: 'owner', name: 'ops' }, initial: 'a' };
  const root = AS_PLAIN_TO_INSTANCE;

  it('is named, where there is a serializer', async () => {
    expect(
      (await ask([MapTo(dtoFor(false)), serializer], source, { root })).warnings.sort(),
    ).toEqual([
      'Dto.initial ignored_option',
      'Dto.label ambiguous_name',
      'Dto.part ignored_option',
    ]);
    expect((await ask([MapTo(dtoFor(false))], source, { root })).logs).toEqual([]);
  });

  it('is sent after either fix', async () => {
    for (const mapTo of [MapTo(dtoFor(true)), MapTo(dtoFor(false), AS_SERIALIZER)])
      expect(await ask([mapTo, serializer], source, { root })).toMatchObject({
        body: sent,
        logs: [],
      });
  });
});

describe("class-transformer's decorators for methods", () => {
  class Dto {
    @Expose() @Transform(({ value }) => value + 1) id: number;
    @Expose({ groups: ['staff'] }) text: string;
  }
  const staff = { groups: ['staff'] };
  const dto = () => make(Dto, { id: 1, text: 'a' });

  it.each([
    TransformInstanceToPlain(staff),
    TransformInstanceToInstance(staff),
    TransformPlainToInstance(Dto, staff),
  ])(
    'are named on a mapped route, unless the target has nothing for them to decide',
    async (decorator) => {
      expect((await ask([MapTo(Dto), decorator], dto)).warnings).toEqual([
        'Routes.find ignored_option',
      ]);
      class IdDto {
        @Expose() id: number;
      }
      expect((await ask([MapTo(IdDto), decorator], dto)).logs).toEqual([]);
    },
  );

  it('give way to the same options in @MapTo, as the warning advises', async () => {
    const { body } = await ask([TransformInstanceToPlain(staff)], dto);
    expect(await ask([MapTo(Dto, { ...staff, ...AS_SERIALIZER })], dto)).toMatchObject({
      body,
      logs: [],
    });
  });
});
