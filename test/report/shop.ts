import { Controller, Get, Post } from '@nestjs/common';
import { Test } from '@nestjs/testing';
import { Exclude } from 'class-transformer';
import {
  expr,
  Json,
  MapBody,
  MapField,
  MapFrom,
  MapIgnore,
  MapperModule,
  type MapperProfile,
  MapTo,
  type Ref,
  SkipMapTo,
} from 'nestjs-mapto';
import { mappingReport } from 'nestjs-mapto/report';

class Customer {
  name: string;
  email: string;
  phone_number: string;
  passwordHash: string;
}

class Order {
  id: number;
  email_opt_in: boolean;
  @MapField() customer: Customer;
}

class CustomerDto {
  @MapField() name: string;
  @MapFrom('email') @MapField({ groups: ['staff'] }) contact: string;
  @MapField() phoneNumber: string;
  @MapField() nickname: string;
  @MapIgnore() passwordHash: string;
}

class OrderDto {
  @MapField() id: number;
  @MapField(() => CustomerDto) customer: CustomerDto;
}

class AvatarDto {
  url: string;
}

class LabelDto {
  text: string;
}

class SecretDto {
  token: string;
}

class LeadDto {
  @MapFrom('mail', 'e_mail') reach: string;
}

class NodeDto {
  @MapField(() => [NodeDto]) children: Ref<NodeDto>[];
  @MapField(() => CustomerDto) owner: CustomerDto;
  @MapFrom('.') @MapField(() => AvatarDto) avatar: AvatarDto;
}

class TreeDto {
  @MapField(() => NodeDto) root: NodeDto;
}

class EventDto {
  @MapField(() => Json) payload: unknown;
}

class CardDto {
  @MapField({ convert: ({ name }: Customer) => name }) customer: string;
  @MapField() @Exclude() id: number;
  @MapField() get slug(): string {
    return `order-${this.id}`;
  }
}

class SignUpDto {
  @MapFrom('email') login: string;
}

const profile: MapperProfile = {
  configure(maps) {
    maps.from(Customer).to(CustomerDto);
    maps.from(Order).to(OrderDto);
    maps
      .from(Order)
      .to(CardDto)
      .after(() => {}, { needs: ['customer.name'] })
      .after((_, order) => order);
    maps
      .from(Customer)
      .to(AvatarDto)
      .field('url', ({ email }) => `/${email.length}`, { needs: ['email'] });
    maps.from(Order).to(LabelDto).field('text', expr('customer.concat(name, email)'));
    maps
      .from(Customer)
      .to(SecretDto)
      .field('token', ({ name }) => name);
  },
};

@Controller('shop')
@MapTo(OrderDto)
class ShopController {
  @Get('orders/:id') order() {}
  @Get('page') @MapTo([OrderDto], { at: 'items' }) page() {}
  @Get('brief') @MapTo(OrderDto, { omit: ['customer.contact'] }) brief() {}
  @Get('ids') @MapTo(OrderDto, { pick: ['id'] }) ids() {}
  @Get('avatar') @MapTo(AvatarDto) avatar() {}
  @Get('label') @MapTo(LabelDto) label() {}
  @Get('lead') @MapTo(LeadDto) lead() {}
  @Get('tree') @MapTo(TreeDto) tree() {}
  @Get('secret') @MapTo(SecretDto) secret() {}
  @Get('event') @MapTo(EventDto) event() {}
  @Get('card') @MapTo(CardDto) card() {}
  @Post(['sign-up', 'join']) @SkipMapTo() signUp(@MapBody(SignUpDto, Customer) customer: Customer) {
    return customer.name;
  }
}

@Controller()
class HealthController {
  @Get() check() {}
}

export async function reportOf(
  controllers: (new () => object)[],
  profiles: MapperProfile[],
): Promise<string> {
  const imports = [MapperModule.forRoot({ profiles, unmapped: 'ignore' })];
  const module = await Test.createTestingModule({ imports, controllers }).compile();
  const app = await module.createNestApplication({ logger: false }).init();
  try {
    return mappingReport(app);
  } finally {
    await app.close();
  }
}

export function shopReport(): Promise<string> {
  return reportOf([ShopController, HealthController], [profile]);
}

export function named(name: string): new () => Record<string, unknown> {
  return Object.defineProperty(class {}, 'name', { value: name }) as never;
}

export function controllerOf(routes: [path: string, dto: new () => object][]): new () => object {
  const controller = named('MadeController');
  for (const [index, [path, dto]] of routes.entries()) {
    const descriptor = { value() {} };
    Object.defineProperty(controller.prototype, `route${index}`, descriptor);
    for (const decorate of [Get(path), MapTo(dto)])
      decorate(controller.prototype, `route${index}`, descriptor);
  }
  Controller()(controller);
  return controller;
}

export const MARKUP = `</script><!--<img src=x onerror="document.title='run'">&amp;`;

/** Every name that the page shows is a piece of HTML. */
export function markupReport(): Promise<string> {
  const [Source, Dto] = [named(`S${MARKUP}`), named(`D${MARKUP}`)];
  const field = MARKUP.replace('.', '');
  MapField({ groups: [MARKUP] })(Dto.prototype, field);
  const configure: MapperProfile['configure'] = (maps) => {
    maps.from(Source).to(Dto);
    maps.from(Source).to(Dto, { mapId: MARKUP });
  };
  return reportOf([controllerOf([[`<b>"'`, Dto]])], [{ configure }]);
}
