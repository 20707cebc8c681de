export { entityMembers } from './entities.js';
