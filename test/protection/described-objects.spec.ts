import { ApiExtraModels, ApiProperty, ApiPropertyOptional, getSchemaPath } from '@nestjs/swagger';
import { createMapper, MapField } from 'nestjs-mapto';
import { issuesOf, make, mapperWith } from '../support/mapping.js';

class PhotoDto {
  @ApiProperty() url: string;
  @ApiPropertyOptional() title?: string;
}
class NoteDto {
  @ApiProperty() text: string;
  @ApiPropertyOptional() title?: string;
  @MapField({ groups: ['staff'] }) draft?: string;
}
const ref = (type: Function) => ({ $ref: getSchemaPath(type) });

/** Sends `value` in a field that has these options of Swagger. */
function send(options: object, value: unknown, mapper = mapperWith()) {
  @ApiExtraModels(PhotoDto, NoteDto)
  class Dto {
    @ApiProperty(options) field: unknown;
  }
  return mapper.toPlain({ field: value }, Dto).field;
}

const photo = { url: 'u', secret: 's' };
const note = { text: 't', draft: 'd', secret: 's' };

describe('an object that Swagger describes', () => {
  it.each([
    [
      'inline',
      {
        type: 'object',
        properties: { a: { type: 'object', properties: { b: { type: 'number' } } } },
      },
      { a: { b: 1, c: 2 }, d: 3 },
      { a: { b: 1 } },
    ],
    [
      'inline, in a list',
      { type: 'array', items: { properties: { url: { type: 'string' } } } },
      [photo],
      [{ url: 'u' }],
    ],
    ['by $ref in items', { type: 'array', items: ref(PhotoDto) }, [photo], [{ url: 'u' }]],
    [
      'by $ref in additionalProperties',
      { type: 'object', additionalProperties: ref(NoteDto) },
      { a: note },
      { a: { text: 't' } },
    ],
    [
      'by allOf',
      { allOf: [ref(PhotoDto), ref(NoteDto), { properties: { n: { type: 'number' } } }] },
      { ...photo, ...note, n: 1 },
      { url: 'u', text: 't', n: 1 },
    ],
    [
      'by oneOf',
      { type: 'array', items: { oneOf: [ref(PhotoDto), ref(NoteDto), { type: 'string' }] } },
      [note, 'id', photo],
      [{ text: 't' }, 'id', { url: 'u' }],
    ],
    ['as type Object', { type: Object }, photo, photo],
    [
      'with additionalProperties: true',
      { type: 'object', additionalProperties: true },
      photo,
      photo,
    ],
  ])('%s is sent as described', (_, options, value, sent) => {
    expect(send(options, value)).toEqual(sent);
  });

  it('only by reflection is refused', () => {
    expect(issuesOf(() => send({}, photo))).toEqual(['field no_target']);
  });

  it('by a class that is nowhere listed is warned of', () => {
    const lines: string[] = [];
    console.warn = (line) => void lines.push(line);
    expect(issuesOf(() => send({ oneOf: [{ $ref: '#/components/schemas/Lost' }] }, photo))).toEqual(
      ['field no_target'],
    );
    expect(lines).toEqual([expect.stringMatching(/Dto\.field: .*\[unsendable_field]/)]);
  });
});

describe('an untagged union', () => {
  const union = { oneOf: [ref(PhotoDto), ref(NoteDto)] };

  it("chooses by the instance's class", () => {
    expect(send(union, Object.assign(make(NoteDto, { text: 't' }), photo))).toEqual({ text: 't' });
  });

  it.each([
    ['both members', { ...photo, ...note }],
    ['neither', { title: 't' }],
  ])('refuses an object that fits %s', (_, value) => {
    expect(issuesOf(() => send(union, value))).toEqual(['field invalid_value']);
  });
});

it('sends a DTO instance in a field with no target by its own class, only under classTransformer', () => {
  const instance = Object.assign(new PhotoDto(), photo);
  expect(send({}, instance, createMapper({ classTransformer: {} }))).toEqual({ url: 'u' });
  expect(issuesOf(() => send({}, instance))).toEqual(['field no_target']);
});

describe('a description that leaves room for doubt', () => {
  it('filters a part by its class, though other keys are allowed beside it', () => {
    const options = {
      type: 'object',
      additionalProperties: true,
      properties: { note: ref(NoteDto) },
    };
    expect(send(options, { note })).toEqual({ note: { text: 't' } });
  });

  it('converts no scalar that stands in place of an object', () => {
    expect(send({ oneOf: [ref(NoteDto), { type: 'string' }] }, 5)).toBe(5);
  });

  it('chooses among inline objects by their literals', () => {
    const member = (tag: string, key: string) => ({
      properties: { tag: { type: 'string', enum: [tag] }, [key]: { type: 'number' } },
    });
    const options = { oneOf: [member('a', 'x'), member('b', 'y')] };
    expect(send(options, { tag: 'b', x: 1, y: 2 })).toEqual({ tag: 'b', y: 2 });
  });

  it('does not take the wider of two classes for a row that has more than either', () => {
    const narrow = { properties: { id: { type: 'number' } }, required: ['id'] };
    const wide = { properties: { ...narrow.properties, email: { type: 'string' } } };
    const options = { oneOf: [narrow, wide] };
    expect(send(options, { id: 1, email: 'e' })).toEqual({ id: 1, email: 'e' });
    expect(() => send(options, { id: 1, email: 'e', hash: 'h' })).toThrow(/fits exactly one/);
  });
});
