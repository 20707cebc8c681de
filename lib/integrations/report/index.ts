export { mappingReport } from './mapping-report.js';
