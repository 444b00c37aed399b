// The pacer, and the outputs by which its packets leave.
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
export type { OutputSettings } from './outputs/settings';
export { openUdpOutput } from './outputs/udp-output';
export { DROP_REASONS, type DropReason, Meter, type MeterReading, PACKET_KINDS, type PacketKind } from './pacer/meter';
export { monotonicMs } from './pacer/monotonic';
export { Pacer } from './pacer/pacer';
export { RecordedFlow } from './recorded-flow';
export { Tap } from './tap';
