export { MapBody, MapParam, MapQuery } from './map-request.decorators.js';
