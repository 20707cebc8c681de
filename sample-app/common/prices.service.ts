import { Injectable } from '@nestjs/common';

@Injectable()
export class PricesService {
  private readonly euros = new Intl.NumberFormat('en-IE', { style: 'currency', currency: 'EUR' });

  format(cents: number): string {
    return this.euros.format(cents / 100);
  }
}
