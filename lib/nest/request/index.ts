export { MapBody, MapHeaders, MapParam, MapQuery } from './map-request.decorators.js';
