import type { Shown } from './keys.js';

export interface Keeper {
  id: number;
  phone: string;
  wage: number;
}

export type ShownKey = Shown;
