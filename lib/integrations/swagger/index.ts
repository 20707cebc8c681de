export { documentMappings } from './document-mappings.js';
