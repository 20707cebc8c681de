export { mappingReport } from './mapping-report.js';
export { auditOf } from './audit-of.js';
export type { RouteAudit } from '../../nest/audit/audits.js';
export type { AuditFinding } from '../../nest/module/audit-finding.js';
