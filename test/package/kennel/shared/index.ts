export * from './bowl.dto.js';
export * from './pen.dto.js';
