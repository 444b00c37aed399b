// DTLS 1.2 (RFC 6347) with both certificates verified, on the OpenSSL inside Node. The caller owns the sockets.
export { Association, type AssociationHandlers } from './association';
export { DtlsContext, type DtlsOptions } from './context';
export { isDtls } from './records';
export { DtlsServer, type Peer, type ServerHandlers } from './server';
export type { SrtpKeys, SrtpProfile } from './srtp';
