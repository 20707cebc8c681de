import { Controller, Get } from '@nestjs/common';
import {
  genericOf,
  MapField,
  type MapOptions,
  MapTo,
  type MapToOptions,
  RouteOptions,
} from 'nestjs-mapto';
import { serve } from '../audit/support.js';
import { PLATFORMS } from '../support/apps.js';

class OwnerDto {
  @MapField() id: number;
  @MapField({ as: 'full_name' }) name: string;
}
class PetDto {
  @MapField() id: number;
  @MapField() nick?: string | null;
  @MapField({ groups: ['vet'] }) chip: string;
  @MapField(() => OwnerDto) owner: OwnerDto;
}
class PageDto {
  @MapField() total: number;
  @MapField() items: unknown[];
}

const PetPage = genericOf(PageDto, { items: [PetDto] });
const pet = { id: 1, nick: null, chip: 'c', owner: { id: 2, name: 'Ada' } };
let given: MapOptions | undefined;

function routesWith(target: any, options: MapToOptions, result: unknown) {
  @Controller()
  class Routes {
    @Get() @MapTo(target, { fieldsParam: 'fields', ...options }) find(
      @RouteOptions() own: MapOptions,
    ) {
      given = own;
      return result;
    }
  }
  return Routes;
}

describe.each(PLATFORMS)('@RouteOptions() on %s', (platform) => {
  it("holds the request's and the route's options, and the client's fields in the DTO's names", async () => {
    const perRequest = async () => ({ groups: ['vet'], context: { viewer: 7 } });
    const routes = routesWith(PetDto, { output: 'json', omit: ['id'] }, pet);
    const { http } = await serve(routes, { perRequest }, platform);
    await http
      .get('/?fields=chip,owner.full_name')
      .expect(200, { chip: 'c', owner: { full_name: 'Ada' } });
    expect(given).toStrictEqual({
      groups: ['vet'],
      context: { viewer: 7 },
      omit: ['id'],
      pick: ['chip', 'owner.name'],
    });
  });

  it("starts at a page's items with fieldsAt, and keeps the rest of the page", async () => {
    const routes = routesWith(
      PetPage,
      { fieldsAt: 'items', omit: ['items.nick'] },
      { total: 9, items: [pet] },
    );
    const { http } = await serve(routes, {}, platform);
    await http.get('/?fields=owner.id').expect(200, { total: 9, items: [{ owner: { id: 2 } }] });
    expect(given).toStrictEqual({ pick: ['owner.id'], omit: ['nick'] });
    for (const name of ['total', 'items.id', 'chip', 'nick'])
      await http.get(`/?fields=${name}`).expect(400, new RegExp(`no field '${name}'`));
    await http.get('/').expect(200);
    expect(given).toStrictEqual({ omit: ['nick'] });
  });
});

describe('@RouteOptions()', () => {
  it('picks what both the route and the client pick', async () => {
    const { http } = await serve(routesWith(PetDto, { pick: ['id', 'owner.id'] }, pet), {});
    await http.get('/?fields=owner').expect(200, { owner: { id: 2 } });
    expect(given).toStrictEqual({ pick: ['owner.id'] });
  });

  it("leaves out the client's fields on an audited route, which sends everything", async () => {
    const { http } = await serve(routesWith(PetDto, { audit: true, groups: ['vet'] }, pet), {});
    await http.get('/?fields=id').expect(200, pet);
    expect(given).toStrictEqual({ groups: ['vet'] });
  });

  it('stops start-up on a route with no target, as does a fieldsAt that names no field', async () => {
    @Controller()
    class Bare {
      @Get() find(@RouteOptions() _options: MapOptions) {}
    }
    await expect(serve(Bare, {})).rejects.toThrow(/Bare.find: @RouteOptions\(\)/);
    await expect(serve(routesWith(PetPage, { fieldsAt: 'item' }, {}), {})).rejects.toThrow(
      /Did you mean 'items'/,
    );
  });
});

it('hands omitNull on a route to the mapper', async () => {
  const { http } = await serve(
    routesWith(PetDto, { omitNull: true, pick: ['id', 'nick'] }, pet),
    {},
  );
  await http.get('/').expect(200, { id: 1 });
});
