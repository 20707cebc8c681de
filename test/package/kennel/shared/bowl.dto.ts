export class BowlDto {
  litres: number;
}
