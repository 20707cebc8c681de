import { MapField } from 'nestjs-mapto';

/** `name` and `city` are filled by customer.mapping.yaml. */
export class CustomerDto {
  @MapField() id: number;
  @MapField() name: string;
  @MapField() city: string;
  @MapField({ groups: ['staff'] }) email?: string;
}
