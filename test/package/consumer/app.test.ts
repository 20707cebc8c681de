import { PickType } from '@nestjs/swagger';
import { createMapper } from 'nestjs-mapto';
import { callRoutes, expectedAnswers } from './call-routes.js';
import { OrderDto } from './order.dto.js';

it('maps responses and bodies', async () => {
  expect(await callRoutes()).toEqual(expectedAnswers({ hasMetadata: true }));
}, 60_000);

it('carries an alias through PickType', () => {
  class BriefDto extends PickType(OrderDto, ['reference']) {}
  expect(createMapper().toPlain({ id: 1, ref: 'A-1' }, BriefDto)).toEqual({ reference: 'A-1' });
});
