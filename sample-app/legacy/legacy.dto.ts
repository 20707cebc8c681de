import { ApiProperty } from '@nestjs/swagger';

export class AccountDto {
  @ApiProperty() id: number;
  @ApiProperty() firstName: string;
  @ApiProperty() lastName: string;
  @ApiProperty() email: string;
}

export class CatalogueEntryDto {
  @ApiProperty() id: number;
  @ApiProperty() sku: string;
  @ApiProperty() title: string;
  @ApiProperty() priceCents: number;
}
