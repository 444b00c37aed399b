// FLUTE (RFC 3926 and RFC 6726) as MBMS uses it: the sending and the receiving end, without sockets, disk or clock.
export * from './public';
export type { UnicastAccess } from './fdt/fdt';
export { ntpToUnixSeconds, unixToNtpSeconds } from './ntp';
export { decodeRest, HashedHead } from './receiver/content';
export { describeShortfall } from './receiver/shortfall';
export { BlockLayout } from './schemes/block-layout';
export { esiBitsOf } from './schemes/formats';
export { checkFecChoice, MAX_REDUNDANCY_PERCENT } from './sender/object-plan';
export { MAX_TOI, nextToi } from './sender/toi';
export { transmissionBytes, typicalTransmissionBytes, type WireFormat, wireRateKbps } from './sender/wire-rate';
export { FDT_INSTANCE_IDS } from './wire/lct';
