import { Controller, Get, Post } from '@nestjs/common';
import { ApiOkResponse, ApiProperty, OmitType, PartialType } from '@nestjs/swagger';
import {
  createMapper,
  MapBody,
  MapField,
  type MappingBuilder,
  MapQuery,
  MapTo,
} from 'nestjs-mapto';
import { documentMappings } from 'nestjs-mapto/swagger';
import { createDocument, documented, serve } from './openapi.js';

/** Fresh classes for each test. `declare` keeps a field off instances, so only metadata shows it. */
function shop() {
  class PartDto {
    @MapField() id: number;
  }
  class ItemDto {
    declare total: string;
    @MapField() id: number;
    @ApiProperty() declare second: string;
    @ApiProperty() declare first: string;
    @ApiProperty({ type: [PartDto] }) parts: PartDto[];
    @ApiProperty({ description: 'Any' }) loose: string | number;
    code: string | number;
  }
  const item = {
    id: 1,
    total: 'raw',
    first: 1,
    second: 2,
    parts: [{ id: 2, secret: 1 }],
    loose: 3,
    code: 7,
  };
  @Controller()
  class Items {
    @Get('item')
    @MapTo(ItemDto, { fieldsParam: 'fields' })
    @ApiOkResponse({ description: 'Item' })
    find() {
      return item;
    }
    @Post('item') create(@MapBody(PartDto) _body: PartDto, @MapQuery(PartDto) _query: PartDto) {}
  }
  const configure = (maps: MappingBuilder): void => {
    maps
      .from<typeof item>()
      .to(ItemDto)
      .field('total', () => 'ten', { type: () => String })
      .field('code', { type: () => String })
      .field('loose', { type: () => String });
  };
  const sentAs = (type: new () => object) => JSON.stringify(createMapper().toPlain(item, type));
  return { ItemDto, PartDto, Items, sentAs, withRules: { profiles: [{ configure }] } };
}

describe('documenting', () => {
  it('changes nothing that another application sends, not even the order', async () => {
    const { Items, withRules } = shop();
    const sent = async () => (await (await serve([Items])).http.get('/item').expect(200)).text;
    const before = await sent();

    const { getValid } = await documented([Items], withRules);

    expect(await getValid('/item')).toMatchObject({ total: 'ten', code: '7', loose: '3' });
    expect(JSON.parse(before)).toEqual({
      id: 1,
      parts: [{ id: 2 }],
      loose: 3,
      code: 7,
      first: '1',
      second: '2',
    });
    expect(await sent()).toBe(before);
  });

  it('changes nothing for subclasses and mapped types that are made later', async () => {
    const { ItemDto, PartDto, Items, sentAs, withRules } = shop();
    const derive = () => {
      class Plain extends ItemDto {}
      class Retyped extends ItemDto {
        @ApiProperty({ type: Boolean }) declare id: never;
        @ApiProperty({ type: () => [PartDto] }) declare parts: never;
        @ApiProperty() declare total: string;
      }
      class Rest extends OmitType(ItemDto, ['id']) {}
      class Loose extends PartialType(ItemDto) {}
      return [Plain, Retyped, Rest, Loose].map(sentAs);
    };
    const before = derive();

    await documented([Items], withRules);

    expect(derive()).toEqual(before);
  });

  it('gives the same document when done twice', async () => {
    const { Items, withRules } = shop();
    const started = await documented([Items], withRules);

    documentMappings(started.app);

    expect(createDocument(started)).toEqual(started.document);
  });

  it("leaves nothing of one application in the next one's document", async () => {
    const { document: alone } = await documented([shop().Items]);
    const { Items, withRules } = shop();
    const { schemas } = await documented([Items], withRules);

    const { document } = await documented([Items]);

    expect(schemas.ItemDto.properties).toHaveProperty('total');
    expect(document).toEqual(alone);
  });
});
