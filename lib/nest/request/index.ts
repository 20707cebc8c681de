export { MapBody, MapQuery } from './map-request.decorators.js';
