import { Controller, Get, type INestApplication, Param, Patch, Post } from '@nestjs/common';
import { InjectModel, MongooseModule, Prop, Schema, SchemaFactory } from '@nestjs/mongoose';
import { Test } from '@nestjs/testing';
import type { Model } from 'mongoose';
import {
  DateOnly,
  MapBody,
  MapField,
  MapIgnore,
  MapperModule,
  MapperService,
  type MappingBuilder,
  MapTo,
} from 'nestjs-mapto';
import request from 'supertest';
import { addressOf } from './addresses.js';

@Schema({ timestamps: true })
class Member {
  @Prop() name: string;
  @Prop() password: string;
  @Prop() born: Date;
  @Prop() photo: Buffer;
  @Prop({ default: 'internal' }) @MapIgnore() rating: string;
}

class MemberInput {
  @MapField() name?: string;
  @MapField() password?: string;
  @MapField(() => DateOnly) born?: string;
  @MapField() photo?: string;
}

class MemberDto {
  @MapField() id: string;
  @MapField() name: string;
  @MapField(() => DateOnly) born: string;
  @MapField() photo: string;
  @MapField() rating?: string;
}

@Controller('members')
@MapTo(MemberDto)
class MembersController {
  constructor(
    @InjectModel(Member.name) readonly members: Model<Member>,
    private readonly mapper: MapperService,
  ) {}

  @Post()
  create(@MapBody(MemberInput, Member) member: Member) {
    return this.members.create(member);
  }

  @Get(':id')
  find(@Param('id') id: string) {
    return this.members.findById(id).orFail().exec();
  }

  @Patch(':id')
  async update(@Param('id') id: string, @MapBody(MemberInput) changes: MemberInput) {
    return this.mapper.mapInto(changes, await this.find(id)).save();
  }
}

class MemberProfile {
  configure(maps: MappingBuilder): void {
    maps
      .from(MemberInput)
      .to(Member)
      .field('password', { convert: (password) => `hash(${String(password)})` });
  }
}

let app: INestApplication;
beforeAll(async () => {
  const module = await Test.createTestingModule({
    imports: [
      MongooseModule.forRoot(`${addressOf('MONGODB')}/app`),
      MongooseModule.forFeature([
        { name: Member.name, schema: SchemaFactory.createForClass(Member) },
      ]),
      MapperModule.forRoot({ strict: 'all', profiles: [MemberProfile] }),
    ],
    controllers: [MembersController],
  }).compile();
  app = module.createNestApplication();
  await app.listen(0, '127.0.0.1');
});
afterAll(() => app.close());

it("applies a schema class's rules to the documents of a Nest app", async () => {
  const http = request(app.getHttpServer());
  const stored = async () => {
    const row = await app.get(MembersController).members.collection.findOne();
    return [row?.password, row?.photo.toString('hex'), row?.rating];
  };
  const member = { name: 'Ada', born: '1990-06-01', photo: 'AQID' };
  const { body: created } = await http.post('/members').send({ ...member, password: '1' });
  expect(created).toEqual({ ...member, id: expect.stringMatching(/^[\da-f]{24}$/) });
  expect(await stored()).toEqual(['hash(1)', '010203', 'internal']);

  await http.patch(`/members/${created.id}`).send({ password: '2', photo: '/w==' }).expect(200);
  expect(await stored()).toEqual(['hash(2)', 'ff', 'internal']);
  await http.get(`/members/${created.id}`).expect({ ...created, photo: '/w==' });
});
