import { Exclude, Expose, Type } from 'class-transformer';
import { make } from '../support/mapping.js';
import { AS_PLAIN_TO_INSTANCE, AS_SERIALIZER, filled, send, serialized } from './support.js';

// Fields whose class is picked for each value, by a discriminator or by a @Type function.

abstract class Pet {}
class Cat extends Pet {
  @Expose() petKind: string;
  @Expose() lives: number;
}
class Dog extends Pet {
  @Expose() tricks: number;
}
const subTypes = [
  { name: 'cat', value: Cat },
  { name: 'dog', value: Dog },
];
class Owner {
  @Type(() => Pet, { discriminator: { property: 'petKind', subTypes } }) pets: Pet[];
}
const owner = () => ({
  pets: [
    { petKind: 'cat', lives: 9 },
    { petKind: 'dog', tricks: 2 },
  ],
});

it('takes a discriminator whose base class has no fields', () => {
  expect(send(owner(), Owner, AS_PLAIN_TO_INSTANCE)).toEqual(filled(Owner, owner()));
});

it('spells a tag by keyCase, whether or not the class declares it', () => {
  expect(send(owner(), Owner, {}, { keyCase: 'snake' }).pets).toEqual([
    { pet_kind: 'cat', lives: 9 },
    { pet_kind: 'dog', tricks: 2 },
  ]);
});

it('sends an item by its own class where a @Type function names none', () => {
  class User {
    name = 'Ada';
    @Exclude() hash = 'SECRET';
  }
  class Page {
    @Exclude() type = User;
    @Type((options) => (options!.newObject as Page).type) items: User[];
  }
  const page = make(Page, { items: [new User()] });
  expect(serialized(page)).toEqual({ items: [{ name: 'Ada' }] });
  expect(send(page, Page, AS_SERIALIZER)).toEqual(serialized(page));
});
