export * from './pen.dto.js';
