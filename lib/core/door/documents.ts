// What @nestjs/swagger holds about classes and routes, for the code that adds to it.
export { isDescribedInline } from '../interop/swagger/described-classes.js';
export {
  demandedParameters,
  isGeneratedByZod,
  isHiddenProperty,
  pluginOptionsOf,
  schemaNamesFromZod,
  userPropertyNames,
} from '../interop/swagger/listed-properties.js';
export {
  decoratedOptions,
  givenOptions,
  type PropertyOptions,
  wasTypeGiven,
} from '../interop/swagger/stored-options.js';
export {
  listingOf,
  replaceResponse,
  restoreHandler,
  userDocumentation,
} from '../interop/swagger/stored-routes.js';
export {
  optionsStoredBy,
  restoreProperties,
  writeProperties,
} from '../interop/swagger/write-properties.js';
