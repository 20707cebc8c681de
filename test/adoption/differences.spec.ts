import {
  Exclude,
  Expose,
  instanceToPlain,
  plainToInstance,
  Transform,
  Type,
} from 'class-transformer';
import { createMapper } from 'nestjs-mapto/core';
import { issuesOf, make } from '../support/mapping.js';
import {
  AS_PLAIN_TO_INSTANCE,
  AS_SERIALIZER,
  asJson,
  filled,
  send,
  serialized,
} from './support.js';

// Each intended difference from class-transformer 0.5.1: first its result, then ours.

class NameDto {
  @Expose() name: string;
}
const entity = () => ({ name: 'ops', hash: 'SECRET' });

const MODES = [
  [
    'serializer',
    AS_SERIALIZER,
    (type: any, row: object, options?: object) => serialized(make(type, row), options),
  ],
  ['plainToInstance', AS_PLAIN_TO_INSTANCE, filled],
] as const;

describe.each(MODES)('in place of the %s', (_, mode, theirs) => {
  const ours = (type: any, row: object, options?: object) => send(row, type, options, mode);

  it('an undeclared key is not sent, also from a transform', () => {
    class Dto {
      @Type(() => NameDto) @Transform(entity) owner: NameDto;
    }
    const row = { owner: null, extra: 1 };
    expect(theirs(Dto, row)).toEqual({ owner: entity(), extra: 1 });
    expect(ours(Dto, row)).toEqual({ owner: { name: 'ops' } });
  });

  it("a transform's object goes through the reflected class, unless @Type says Object", () => {
    const reshape = Transform(({ value }) => ({ label: value.name }));
    class Dto {
      @reshape owner: NameDto;
      @reshape @Type(() => Object) other: NameDto;
    }
    const row = { owner: { name: 'ops' }, other: { name: 'ops' } };
    expect(theirs(Dto, row)).toEqual({ owner: { label: 'ops' }, other: { label: 'ops' } });
    expect(ours(Dto, row)).toEqual({ owner: {}, other: { label: 'ops' } });
  });

  it('an object of no known class is an issue, until @Type names one', () => {
    class Loose {
      @Expose() owner: unknown;
    }
    class Typed {
      @Type(() => NameDto) owner: unknown;
      @Type(() => Object) free: unknown;
    }
    class Entity {
      hash = 'SECRET';
    }
    for (const owner of [entity(), new Entity()]) {
      expect(theirs(Loose, { owner })).toEqual({ owner: { ...owner } });
      expect(issuesOf(() => ours(Loose, { owner }))).toEqual(['owner no_target']);
    }
    expect(ours(Typed, { owner: entity(), free: { a: 1 } })).toEqual({
      owner: { name: 'ops' },
      free: { a: 1 },
    });
  });

  it('a value that @Type would corrupt is right or an issue', () => {
    class Dto {
      @Type(() => Number) count: number;
      @Type(() => Boolean) isOn: boolean;
      @Type(() => String) text: string;
    }
    expect(theirs(Dto, { count: 'abc', isOn: 'false', text: {} })).toEqual({
      count: null,
      isOn: true,
      text: '[object Object]',
    });
    expect(ours(Dto, { isOn: 'false' })).toEqual({ isOn: false });
    expect(issuesOf(() => ours(Dto, { count: 'abc', text: {} }))).toEqual([
      'count invalid_value',
      'text invalid_value',
    ]);
  });

  it("a subclass's further fields, and the keys of a dictionary under @Type, are undeclared", () => {
    class Wider extends NameDto {
      @Expose() role = 'admin';
    }
    class Dto {
      @Type(() => NameDto) one: NameDto;
      @Type(() => NameDto) byKey: Record<string, NameDto>;
    }
    const row = { one: make(Wider, { name: 'ops' }), byKey: { a: { name: 'ops' } } };
    expect(theirs(Dto, row)).toEqual(asJson(row));
    expect(ours(Dto, row)).toEqual({ one: { name: 'ops' }, byKey: {} });
  });

  it("an accessor's backing field is not sent", () => {
    class Dto {
      _name = 'ops';
      @Expose({ toPlainOnly: true }) get name() {
        return this._name;
      }
    }
    expect(theirs(Dto, {})).toHaveProperty('_name');
    expect(ours(Dto, {})).toEqual({ name: 'ops' });
  });

  it('bytes are base64', () => {
    const row = { name: Buffer.from('a') };
    expect(theirs(NameDto, row)).toEqual({ name: { type: 'Buffer', data: [97] } });
    expect(ours(NameDto, row)).toEqual({ name: 'YQ==' });
  });

  it('blank text is null, and a date that is not ISO text or a lone item is an issue', () => {
    class Dto {
      @Type(() => Number) count: number;
      @Type(() => Date) at: Date;
      @Type(() => NameDto) all: NameDto[];
    }
    const row = { at: '5 Jan 2020 00:00 GMT', all: { name: 'ops' } };
    expect(theirs(Dto, { ...row, count: '' })).toEqual({
      ...row,
      count: 0,
      at: '2020-01-05T00:00:00.000Z',
    });
    expect(ours(Dto, { count: '' })).toEqual({ count: null });
    expect(issuesOf(() => ours(Dto, row))).toEqual(['at invalid_value', 'all invalid_value']);
  });

  it("keys come in the class's order", () => {
    const Dto = class {};
    for (const name of ['a', 'b']) Expose()(Dto.prototype, name);
    expect(Object.keys(theirs(Dto, { b: 1, a: 2 }))).toEqual(['b', 'a']);
    expect(Object.keys(ours(Dto, { b: 1, a: 2 }))).toEqual(['a', 'b']);
  });

  it('an empty list of groups limits nothing', () => {
    class Dto {
      @Expose({ groups: [] }) a: number;
      @Transform(() => 2, { groups: [] }) b: number;
    }
    expect(theirs(Dto, { a: 1, b: 1 }, { groups: ['any'] })).toEqual({ b: 1 });
    expect(ours(Dto, { a: 1, b: 1 }, { groups: ['any'] })).toEqual({ a: 1, b: 2 });
  });

  it('an object that is met inside itself keeps its scalar fields', () => {
    class Node {
      id: number;
      @Type(() => Node) next?: Node;
    }
    const row: any = { id: 1 };
    row.next = row;
    expect(() => theirs(Node, row)).toThrow(/call stack/);
    expect(ours(Node, row)).toEqual({ id: 1, next: { id: 1 } });
  });

  it('the source keeps or lacks its tag, as it did', () => {
    class Dto {
      @Type(() => Object, {
        discriminator: { property: 'kind', subTypes: [{ name: 'n', value: NameDto }] },
      })
      part: object;
    }
    const part = () =>
      mode === AS_SERIALIZER ? make(NameDto, { name: 'a' }) : { kind: 'n', name: 'a' };
    const [changed, kept] = [part(), part()];
    expect(ours(Dto, { part: kept })).toEqual(theirs(Dto, { part: changed }));
    expect(changed).not.toEqual(part());
    expect(kept).toEqual(part());
  });

  it('a promise is awaited', async () => {
    const row = { name: Promise.resolve('late') };
    expect(theirs(NameDto, row)).not.toEqual({ name: 'late' });
    expect(await createMapper(mode).mapAsync(row, NameDto)).toEqual({ name: 'late' });
  });

  it('free-form data keeps its content under excludeExtraneousValues', () => {
    class Dto {
      @Expose() @Type(() => Object) free: object;
    }
    const [row, options] = [{ free: { a: 1 } }, { excludeExtraneousValues: true }];
    expect(theirs(Dto, row, options)).toEqual({ free: {} });
    expect(ours(Dto, row, { classTransformer: options })).toEqual(row);
  });
});

describe('in place of the serializer alone', () => {
  it('the getters of a @Type are called for a nested entity too', () => {
    class InitialDto extends NameDto {
      @Expose() get initial() {
        return this.name[0];
      }
    }
    class Dto {
      @Type(() => InitialDto) owner: unknown;
    }
    const dto = make(Dto, { owner: { name: 'ops' } });
    expect(serialized(dto)).toEqual({ owner: { name: 'ops' } });
    expect(send(dto, Dto, AS_SERIALIZER)).toEqual({ owner: { name: 'ops', initial: 'o' } });
  });

  const ours = (source: object, type: any) => send(source, type, AS_SERIALIZER);

  it("a method's transform gets its result", () => {
    class Dto {
      @Expose() @Transform(({ value }) => typeof value) label() {
        return 'text';
      }
    }
    expect(serialized(new Dto())).toEqual({ label: 'function' });
    expect(ours(new Dto(), Dto)).toEqual({ label: 'string' });
  });

  it("a transform's result that @Type cannot convert is sent as it is", () => {
    class Dto {
      @Type(() => Number) @Transform(({ value }) => `${value} kg`) weight = 2;
    }
    expect(serialized(new Dto())).toEqual({ weight: null });
    expect(ours(new Dto(), Dto)).toEqual({ weight: '2 kg' });
  });

  class Account {
    @Exclude() hash = 'SECRET';
    name = 'ops';
  }

  it("a row obeys the class's decorators", () => {
    expect(serialized(entity())).toEqual(entity());
    expect(ours(entity(), Account)).toEqual({ name: 'ops' });
  });

  it('the values of a Map with no @Type obey theirs', () => {
    class Dto {
      @Expose() accounts = new Map([['a', new Account()]]);
    }
    expect(serialized(new Dto())).toEqual({ accounts: { a: entity() } });
    expect(ours(new Dto(), Dto)).toEqual({ accounts: { a: { name: 'ops' } } });
  });
});

describe('in place of plainToInstance alone', () => {
  const ours = (source: object, type: any, options?: object) =>
    send(source, type, options, AS_PLAIN_TO_INSTANCE);
  const allowList = { excludeExtraneousValues: true };

  it('a name does not lift @Exclude, groups or versions', () => {
    class Dto {
      @Expose({ name: 'A' }) @Exclude() a: number;
      @Expose({ name: 'B', groups: ['staff'] }) b: number;
      @Expose({ name: 'C', until: 2 }) c: number;
    }
    const row = { A: 1, B: 2, C: 3 };
    expect(filled(Dto, row, { version: 2 })).toEqual({ a: 1, b: 2, c: 3 });
    expect(ours(row, Dto, { version: 2 })).toEqual({});
  });

  it('a hidden field does not show its initial value', () => {
    class Dto {
      @Exclude() a = 1;
      @Expose({ groups: ['staff'] }) b = 2;
    }
    expect(filled(Dto, {})).toEqual({ a: 1, b: 2 });
    expect(ours({}, Dto)).toEqual({ b: 2 });
    expect(ours(plainToInstance(Dto, {}), Dto)).toEqual({});
  });

  it('a value that was put past the allow-list is not sent', () => {
    class Dto extends NameDto {
      isOk = true;
      hash = '';
      token?: string;
    }
    const dto = Object.assign(plainToInstance(Dto, {}, allowList), entity(), { token: 't' });
    expect(asJson(dto)).toEqual({ ...entity(), isOk: true, token: 't' });
    expect(ours(dto, Dto, { classTransformer: allowList })).toEqual({ name: 'ops', isOk: true });
  });

  it('a reflected class is a target', () => {
    class Dto {
      @Expose() owner: NameDto;
    }
    expect(filled(Dto, { owner: entity() }, allowList)).toEqual({ owner: entity() });
    expect(ours({ owner: entity() }, Dto, { classTransformer: allowList })).toEqual({
      owner: { name: 'ops' },
    });
  });

  it('an inherited getter is no error', () => {
    class Base extends NameDto {
      @Expose() get initial() {
        return this.name[0];
      }
    }
    class Dto extends Base {}
    expect(() => filled(Dto, entity())).toThrow(/only a getter/);
    expect(ours(entity(), Dto)).toEqual({ name: 'ops' });
  });

  it('a field that gets no value is not sent for the sake of a toPlainOnly transform', () => {
    class Dto extends NameDto {
      @Transform(() => 'made', { toPlainOnly: true }) label: string = undefined as never;
    }
    expect(instanceToPlain(plainToInstance(Dto, {}, allowList)).label).toBe('made');
    expect(ours({}, Dto, { classTransformer: allowList })).toEqual({});
  });

  it('a transform that gives undefined leaves the initial value of a field with no @Expose', () => {
    class Dto {
      @Transform(() => undefined) count = 1;
    }
    expect(filled(Dto, { count: 2 })).toEqual({});
    expect(ours({ count: 2 }, Dto)).toEqual({ count: 1 });
  });
});
