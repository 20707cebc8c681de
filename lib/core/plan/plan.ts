// Plans are data. The planner makes them, and everything else only reads them.

export * from './field-plan.js';
export * from './nodes.js';
export type * from './object-plan.js';
