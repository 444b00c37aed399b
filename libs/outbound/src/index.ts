// HTTP requests on a provider's word. Without Nest or the database, so that a packet thread can make them too.
export { lookUpWithin } from './look-up';
export { type OutboundRequest, PolicedHttp } from './policed-http';
