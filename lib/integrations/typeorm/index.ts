export { type ProjectedFindOptions, toFindOptions } from './to-find-options.js';
