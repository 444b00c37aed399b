// What a producer of packets sees of a bearer. Packets are built in place, so none is copied or allocated.
import type { ChannelSettings } from '@bmsc/loss-model';
import type { RateKbps } from './network';
import type { PacketKind } from './pacer/meter';

export interface Flow {
  /** The memory in which packets are built. */
  readonly buffer: Buffer;
  /** The largest UDP payload, or whole IP packet, that fits the MTU on every output. */
  readonly maxPacketSize: number;
  /** Where in `buffer` the next packet goes, or -1 if the flow is full: `onRoom` is then called when it no longer is. */
  reserve(): number;
  /** Queues the packet that was built at the reserved offset, for the flow's own port or another. It is `source` by default. */
  push(length: number, port?: number, kind?: PacketKind): void;
  /** Ends a run of pushes. */
  flush(): void;
  /** The Unix time at which a packet pushed now is expected to leave. */
  departureMs(): number;
  /** Calls back once all that has been pushed has left; never if that is discarded, or the flow closed first. */
  afterSent(callback: () => void): void;
  /** Drops the packets that have not left. */
  discard(): void;
  /** Sets the rate of the flow's bearer. */
  setRate(wireRateKbps: RateKbps): void;
  /** Changes the channel model, which starts afresh from its seed. */
  setChannel(settings: ChannelSettings | undefined): void;
  /** Nothing leaves after this `monotonicMs()`, until a later one is set. */
  sendUntil(timeMs: number): void;
  /** Resolves when nothing more will leave. Packets that the channel model delays still do, unless discarded first. */
  close(): Promise<void>;
}

export interface FlowHandlers {
  onRoom(): void;
  /** Sending fails. The packets are kept, and tried again. */
  onDown(reason: string): void;
  onUp(): void;
}
