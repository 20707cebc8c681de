export enum Status {
  Open = 'open',
  Shipped = 'shipped',
}

export const enum Priority {
  Low,
  High,
}
