// Sockets, pacing, outputs and captures.
export { CaptureError } from './capture/frame';
export { IpReader, type UdpDatagram } from './capture/ip-reader';
export { type CapturedDatagram, readCapture } from './capture/read-capture';
export { DiskReserve } from './disk-reserve';
export {
  addressBytes,
  addressFromBytes,
  canonicalAddress,
  type Endpoint,
  familyOf,
  formatEndpoint,
  ipOverheadBytes,
  isLoopback,
  isMulticast,
  isWildcard,
  parseEndpoint,
} from './endpoint';
export { type DatagramSink, listenInBulk } from './inputs/listen-in-bulk';
export { checkDestination, findInterface, sourceAddress } from './interfaces';
export { listen, type Listener, type ListenOptions } from './listen';
export { listenOnPair } from './listen-pair';
export { describeError, describeSystemError } from './system-error';
export { RecordedFlow } from './capture/recorded-flow';
export { Tap } from './capture/tap';
export type { Flow, FlowHandlers } from './flow';
export {
  bytesPerMs,
  checkFlow,
  checkNetwork,
  checkRate,
  type FlowSettings,
  NETWORK_LIMITS,
  type NetworkSettings,
  packetLimits,
  type RateKbps,
  SEND_PATHS,
} from './network';
export { Batch, BATCH_PACKETS } from './outputs/output';
export { openUdpOutput } from './outputs/udp-output';
export type { OutputSettings } from './outputs/settings';
export { DROP_REASONS, type DropReason, Meter, type MeterReading, PACKET_KINDS, type PacketKind } from './pacer/meter';
export { monotonicMs } from './pacer/monotonic';
export { Pacer } from './pacer/pacer';
