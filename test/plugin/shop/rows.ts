import { MapField } from 'nestjs-mapto';

export class Account {
  id: number;
  passwordHash: string;
}

export interface AccountRow {
  id: number;
  name: string;
  passwordHash: string;
}

/** A DTO by its decorator, though its file is none. */
export class Badge {
  @MapField() label: string;
  earned: boolean | null;
}

export abstract class Stamped {
  createdAt: Date | null;
}
