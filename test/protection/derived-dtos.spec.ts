import { Controller, Patch, Post, ValidationPipe } from '@nestjs/common';
import fc from 'fast-check';
import { createMapper, MapBody, MapperConfigError, MapperModule, MappingError } from 'nestjs-mapto';
import { startApp } from '../support/apps.js';
import { build, type Model, models, OF_REQUESTS, OF_RESPONSES, SECRET } from './derived-dtos.js';

const entityClass = () =>
  class Entity {
    open: unknown;
    spare: unknown;
    guarded: unknown;
  };

describe('a DTO that is derived at random from a class with a protected field', () => {
  beforeAll(() => {
    console.warn = () => undefined;
  });

  it('never sends that field, and is refused only where its original cannot be found', () => {
    const ends = { sent: 0, refused: 0 };
    const property = fc.property(models(OF_RESPONSES), (model) => {
      const protection = OF_RESPONSES[model.protection];
      // No mapped type then has the field from that class, and another class of an intersection may have its own.
      fc.pre(!(protection.ofClass && model.needsArguments && model.library === 'swagger'));
      const { original, target } = build(model, protection);
      const Entity = entityClass();
      const row = Object.assign(new Entity(), {
        open: 'o',
        spare: 's',
        guarded: protection.value ?? SECRET,
      });
      let json: string;
      try {
        const { rule } = protection;
        const profiles = rule
          ? [
              (maps: any) =>
                void rule(
                  maps
                    .from(Entity)
                    .to(original)
                    .create(() => Object.create(original.prototype)),
                ),
            ]
          : [];
        json = createMapper({ profiles }).toJson(model.isInPage ? { items: [row] } : row, target);
      } catch (error) {
        if (!(error instanceof MapperConfigError || error instanceof MappingError)) throw error;
        // Swagger's copies leave no trace of a class that cannot be built, and only its own mapped types make any.
        const isLost = model.needsArguments || model.steps.some(({ fromSwagger }) => !fromSwagger);
        if (!isLost || !(model.library === 'swagger' || protection.ofClass)) throw error;
        ends.refused++;
        return;
      }
      expect(json).not.toContain(SECRET);

      if (model.library !== 'swagger') expect(json).toContain('"open":"o"');
      ends.sent++;
    });
    fc.assert(property, { seed: 19, numRuns: 1500 });
    expect(ends.sent).toBeGreaterThan(1200);
    expect(ends.refused).toBeGreaterThan(10);
  });

  it.each([
    ['beside ValidationPipe', false],
    ['under `validate`', true],
  ])(
    "never lets a client's value into a handler's argument or an entity, %s",
    async (_, validate) => {
      const samples = fc
        .sample(models(OF_REQUESTS), { seed: 19, numRuns: 250 })
        .map((model): Model => ({ ...model, needsArguments: false, isInPage: false }))
        .filter(
          ({ library, steps }) =>
            library !== 'swagger' || steps.every(({ fromSwagger }) => fromSwagger),
        );
      const profiles: ((maps: any) => void)[] = [];
      const controllers = samples.map((model, index) => {
        const { rule } = OF_REQUESTS[model.protection];
        const { original, derived } = build(model, OF_REQUESTS[model.protection]);
        const Entity = entityClass();
        if (rule) profiles.push((maps) => void rule(maps.from(original).to(Entity)));
        @Controller(`${index}`)
        class Routes {
          @Post('dto') dto(@MapBody(derived) value: unknown) {
            return value;
          }
          @Patch('entity') entity(@MapBody(derived, Entity) value: unknown) {
            return value;
          }
        }
        return Routes;
      });
      const { app, http } = await startApp(
        { imports: [MapperModule.forRoot({ profiles, validate })], controllers },
        'fastify',
        (started) => started.useGlobalPipes(new ValidationPipe({ transform: true })),
      );
      try {
        for (const [index, model] of samples.entries()) {
          const { value = SECRET, rule } = OF_REQUESTS[model.protection];
          const body = { open: 'o', spare: 's', guarded: value };
          // A rule is about the entity, so the DTO itself still holds the value.
          const answers = [
            await http.patch(`/${index}/entity`).send(body),
            ...(rule ? [] : [await http.post(`/${index}/dto`).send(body)]),
          ];
          for (const { text } of answers)
            expect({ model, text }).toEqual({
              model,
              text: expect.stringMatching(/^(?!.*SECRET).*"open":"o"/),
            });
        }
        expect(samples.length).toBeGreaterThan(150);
      } finally {
        await app.close();
      }
    },
  );
});
