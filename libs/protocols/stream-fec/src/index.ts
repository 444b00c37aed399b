// Raptor protection of packet flows (RFC 6363, RFC 6681): the sender's and the receiver's side. Pure.
export { type BlockFormat, REPAIR_ID_BYTES, SOURCE_ID_BYTES, UNIT_HEADER_BYTES } from './framing';
export { Protector, type ProtectorOptions } from './protector';
export { Recoverer, type RecovererOptions } from './recoverer';
