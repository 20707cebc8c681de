export enum Status {
  Open = 'open',
  Shipped = 'shipped',
}
