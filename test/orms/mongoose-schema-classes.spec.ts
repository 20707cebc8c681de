import { Prop, Schema, SchemaFactory } from '@nestjs/mongoose';
import { ApiProperty } from '@nestjs/swagger';
import { Exclude, Type } from 'class-transformer';
import mongoose from 'mongoose';
import { MapField, MapIgnore, recordOf } from 'nestjs-mapto';
import { mapperWith } from '../support/mapping.js';

const HEX = '65a1b2c3d4e5f60718293a4b';

@Schema({ _id: false })
class Home {
  @Prop() city: string;
  @Prop() @MapIgnore() doorCode: string;
}

@Schema()
class Keeper {
  @Prop() name: string;
}

@Schema({ discriminatorKey: 'kind' })
class Pet {
  @Prop() @ApiProperty() name: string;
  @Prop() @MapIgnore() chip: string;
  @Prop() @Exclude() vetNotes: string;
  @Prop() pin: string;
  @Prop() home: Home;
  @Prop([String]) tricks: string[];
  @Prop({ type: mongoose.Schema.Types.ObjectId, ref: 'Keeper' }) @Type(() => Keeper) keeper: Keeper;
}

@Schema()
class Dog extends Pet {
  @Prop() breed: string;
}

/** It has the same property as `Keeper`, so only the link to its schema tells them apart. */
@Schema()
class Shelter {
  @Prop() name: string;
}

// The names differ from the classes', as they do in a minified app.
const Pets = mongoose.model('a', SchemaFactory.createForClass(Pet));
const Dogs = Pets.discriminator('b', SchemaFactory.createForClass(Dog));
const Keepers = mongoose.model('c', SchemaFactory.createForClass(Keeper));
const Shelters = mongoose.model('d', SchemaFactory.createForClass(Shelter));

const ROW = {
  _id: HEX,
  name: 'Rex',
  chip: 'c1',
  vetNotes: 'bites',
  home: { city: 'Oslo', doorCode: '1' },
};

describe('a document of a @Schema class, as a source', () => {
  it.each([
    ['model', () => Pets.hydrate(ROW)],
    ['discriminator', () => Dogs.hydrate({ ...ROW, kind: 'b' })],
  ])('hides what the class ignores, through a %s', (_, load) => {
    class HomeDto {
      @MapField() city: string;
      @MapField() doorCode: string;
    }
    class PetDto {
      @MapField() id: string;
      @MapField() name: string;
      @MapField() chip: string;
      @MapField() homeDoorCode: string;
      @MapField() home: HomeDto;
    }
    expect(mapperWith().toPlain(load(), PetDto)).toEqual({
      id: HEX,
      name: 'Rex',
      home: { city: 'Oslo' },
    });
  });

  it('leaves what the class excludes out of a dictionary', () => {
    @Schema({ _id: false, id: false, versionKey: false })
    class Card {
      @Prop() title: string;
      @Prop() @Exclude() token: string;
    }
    const card = mongoose
      .model('e', SchemaFactory.createForClass(Card))
      .hydrate({ title: 't', token: 's' });
    expect(mapperWith().toPlain(card, recordOf(String))).toEqual({ title: 't' });
  });

  it('takes the mapping of its own class among several', () => {
    class LabelDto {
      @MapField() label: string;
    }
    const mapper = mapperWith((maps) => {
      maps
        .from(Keeper)
        .to(LabelDto)
        .field('label', ({ name }) => `keeper ${name}`);
      maps
        .from(Shelter)
        .to(LabelDto)
        .field('label', ({ name }) => `shelter ${name}`);
    });
    const documents = [Keepers.hydrate({ name: 'Ada' }), Shelters.hydrate({ name: 'North' })];
    expect(mapper.toPlain(documents, [LabelDto])).toEqual([
      { label: 'keeper Ada' },
      { label: 'shelter North' },
    ]);
  });

  it('takes the subtype that is declared for its class', () => {
    class PetDto {
      @MapField() name: string;
    }
    class DogDto extends PetDto {
      @MapField() breed: string;
    }
    const mapper = mapperWith((maps) => maps.from(Pet).to(PetDto).subtype(Dog, DogDto));
    const documents = [Pets.hydrate(ROW), Dogs.hydrate({ ...ROW, kind: 'b', breed: 'pug' })];
    expect(mapper.toPlain(documents, [PetDto])).toEqual([
      { name: 'Rex' },
      { name: 'Rex', breed: 'pug' },
    ]);
  });

  it('is sent as its own class, without what that hides', () => {
    const sent = mapperWith(undefined, { ignoreWarnings: ['untyped_object'] }).toPlain(
      Pets.hydrate(ROW),
      Pet,
      { omit: ['home'] },
    );
    expect(sent).toEqual({ name: 'Rex', tricks: [] });
  });
});

describe('a document of a @Schema class, in an update', () => {
  class EditPet {
    @MapField() name?: string;
    @MapField() chip?: string;
    @MapField() pin?: string;
    @MapField() keeper?: string;
  }
  const changesOf = (document: mongoose.Document): unknown =>
    JSON.parse(JSON.stringify(document.$getChanges())).$set;
  const load = () => Pets.hydrate({ ...ROW, tricks: [] });

  it("runs the class's rules and hooks, and writes nothing that it ignores", () => {
    const mapper = mapperWith((maps) =>
      maps
        .from(EditPet)
        .to(Pet)
        .field('pin', { convert: (pin) => `hash(${String(pin)})` })
        .after((pet) => void (pet.name += '!')),
    );
    const pet = mapper.mapInto({ pin: '1', chip: 'c2', keeper: HEX }, load(), { from: EditPet });
    expect(changesOf(pet)).toEqual({ name: 'Rex!', pin: 'hash(1)', keeper: HEX });
  });

  it('keeps what the rules in the other direction withhold', () => {
    const mapper = mapperWith((maps) =>
      maps.from(Pet).to(EditPet).field('pin', { readOnly: true }),
    );
    expect(changesOf(mapper.mapInto({ name: 'Bo', pin: '1' }, load(), { from: EditPet }))).toEqual({
      name: 'Bo',
    });
  });
});
