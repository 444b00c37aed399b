// Relays packets from a provider's source onto a bearer, in a thread of their own.
export { Relays } from './relays';
export type { RelayEvent, RelayHandle, RelaySettings, Traffic } from './settings';
export type { SourceSettings } from './sources/kinds';
export { describeMulticast } from './sources/multicast';
export { describeRtsp } from './sources/rtsp/open';
