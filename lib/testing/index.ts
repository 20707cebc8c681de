export { assertFullyMapped, type FullyMappedOptions } from './assert-fully-mapped.js';
export { assertRoundTrip, type RoundTripOptions } from './assert-round-trip.js';
