// A bounded pcap of one bearer, in shared memory: the pacer appends what leaves, and another thread reads it.
import { PCAP_FILE_HEADER, RECORD_FRAMING_BYTES, RecordFramer } from '@bmsc/pcap';
import { type FlowSettings, NETWORK_LIMITS, type NetworkSettings } from './network';
import { IpFramer } from './outputs/ip-framer';
import type { Batch } from './outputs/output';

const USED = 0;
const PACKETS_LEFT = 1;
const STOPPED = 2;
const FAILED = 3;
const CONTROL_WORDS = 4;
const CONTROL_BYTES = CONTROL_WORDS * Int32Array.BYTES_PER_ELEMENT;
/** Those of IPv6, UDP and a fragment. */
const LONGEST_HEADERS_BYTES = 56;

export class Tap {
  private readonly control: Int32Array;
  private readonly file: Buffer;
  private readonly framers = new WeakMap<FlowSettings, { ip: IpFramer; record: RecordFramer }>();

  constructor(readonly memory: SharedArrayBuffer) {
    this.control = new Int32Array(memory, 0, CONTROL_WORDS);
    this.file = Buffer.from(memory, CONTROL_BYTES);
  }

  /** `bytes` bounds the whole file. Its memory is taken only as it fills. */
  static create(most: { packets: number; bytes: number }): Tap {
    const tap = new Tap(new SharedArrayBuffer(CONTROL_BYTES + most.bytes));
    tap.control[USED] = PCAP_FILE_HEADER.copy(tap.file);
    tap.control[PACKETS_LEFT] = most.packets;
    return tap;
  }

  /** The file so far. It always ends with a whole record. */
  get pcap(): Buffer {
    return this.file.subarray(0, Atomics.load(this.control, USED));
  }

  get isStopped(): boolean {
    return Atomics.load(this.control, STOPPED) === 1;
  }

  /** Whether it stopped because a packet could not be given its headers. */
  get hasFailed(): boolean {
    return Atomics.load(this.control, FAILED) === 1;
  }

  fail(): void {
    Atomics.store(this.control, FAILED, 1);
    this.stop();
  }

  stop(): void {
    Atomics.store(this.control, STOPPED, 1);
  }

  /** Pacer: appends the first `count` packets of the batch, and stops at a bound. */
  record(network: NetworkSettings, flow: FlowSettings, batch: Batch, count: number): void {
    const { control, file } = this;
    let framers = this.framers.get(flow);
    framers ??= { ip: new IpFramer(network, flow, NETWORK_LIMITS.mtu[1]), record: new RecordFramer(flow.address) };
    this.framers.set(flow, framers);
    const timeMs = performance.timeOrigin + performance.now();
    for (let index = 0; index < count && !this.isStopped; index++) {
      const packetAt = control[USED] + RECORD_FRAMING_BYTES;
      if (packetAt + LONGEST_HEADERS_BYTES + batch.lengths[index] > file.length) return this.stop();
      const length = framers.ip.write(batch, index, 0, file, packetAt);
      framers.record.write(file, control[USED], length, timeMs);
      Atomics.store(control, USED, packetAt + length);
      if (--control[PACKETS_LEFT] === 0) this.stop();
    }
  }
}
