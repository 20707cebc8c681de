export * from './core/index.js';
export { MapperService } from './nest/mapper.service.js';
export type {
  MapperFeatureOptions,
  MapperModuleAsyncOptions,
  MapperModuleOptions,
  MapperRootOptions,
} from './nest/module/mapper-module-options.js';
export { MapperModule } from './nest/wiring/mapper.module.js';
export * from './nest/request/index.js';
export type { ValidateOptions } from './nest/routes/validate-option.js';
export { MapTo, SkipMapTo } from './nest/wiring/map-to.decorator.js';
export type { MapToOptions } from './nest/routes/route-metadata.js';
export { RouteOptions } from './nest/routes/route-options.js';
export type { AuditFinding } from './nest/module/audit-finding.js';
