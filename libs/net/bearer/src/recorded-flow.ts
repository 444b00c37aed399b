// A flow that goes into a pcap file as fast as it is produced, each packet stamped with the time the pacer would give it.
import { PcapWriter } from '@bmsc/pcap';
import { describeSystemError, ipOverheadBytes, sourceAddress } from '@bmsc/udp';
import type { Flow, FlowHandlers } from './flow';
import { bytesPerMs, type FlowSettings, type NetworkSettings, type RateKbps } from './network';
import { monotonicMs } from './pacer/monotonic';

/** The rate of the stamps when there is no limit. */
const UNLIMITED_KBPS = 1_000_000;

export class RecordedFlow implements Flow {
  readonly buffer: Buffer;
  readonly maxPacketSize: number;
  private readonly writer: PcapWriter;
  private readonly overheadBytes: number;
  private bytesPerMs = 0;
  /** The clock is kept in two parts, as a Unix time in a double is too coarse to add up small steps. */
  private readonly startMs = Date.now();
  private elapsedMs = 0;
  private untilMs = Infinity;
  private ended = false;
  private marks: (() => void)[] = [];

  constructor(
    private readonly path: string,
    network: NetworkSettings,
    settings: FlowSettings,
    private readonly handlers: FlowHandlers,
  ) {
    const source = { address: sourceAddress(settings.address, network.interface), port: settings.port };
    const dscp = settings.dscp ?? network.dscp;
    this.writer = new PcapWriter(path, { source, destination: settings, ttl: network.ttl, dscp });
    this.buffer = this.writer.buffer;
    this.overheadBytes = ipOverheadBytes(settings.address);
    this.maxPacketSize = network.mtu - this.overheadBytes;
    this.setRate(settings.wireRateKbps);
  }

  reserve(): number {
    if (this.ended || this.departureMs() > this.untilMs) return -1;
    const offset = this.writer.reserve();
    if (offset < 0) setImmediate(() => this.handlers.onRoom());
    return offset;
  }

  push(length: number, port?: number): void {
    this.writer.push(length, this.departureMs(), port);
    this.elapsedMs += (length + this.overheadBytes) / this.bytesPerMs;
  }

  flush(): void {
    if (this.ended) return;
    try {
      this.writer.flush();
    } catch (error) {
      this.ended = true;
      return this.handlers.onDown(`Cannot write ${this.path}: ${describeSystemError(error)}.`);
    }
    for (const callback of this.marks.splice(0)) callback();
  }

  departureMs(): number {
    return this.startMs + this.elapsedMs;
  }

  afterSent(callback: () => void): void {
    if (this.marks.push(callback) === 1) setImmediate(() => this.flush());
  }

  /** What was pushed has its stamp, and counts as gone. */
  discard(): void {
    this.flush();
  }

  setRate(wireRateKbps: RateKbps): void {
    this.bytesPerMs = bytesPerMs(wireRateKbps === 'max' ? UNLIMITED_KBPS : wireRateKbps);
  }

  setChannel(): void {
    throw new Error('A recorded flow has no channel model.');
  }

  sendUntil(timeMs: number): void {
    this.untilMs = Date.now() + timeMs - monotonicMs();
    this.handlers.onRoom();
  }

  close(): Promise<void> {
    this.flush();
    this.ended = true;
    this.writer.close();
    return Promise.resolve();
  }
}
