// HTTP requests under a host policy. Without Nest or the database, so that a packet thread can make them too.
export * from './host-policy';
export { lookUpWithin } from './look-up';
export { type OutboundRequest, PolicedHttp } from './policed-http';
