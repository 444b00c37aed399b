// Stays on a bearer through faults, and notes what must never happen there. It reads the packets at fixed offsets.
import type { Bearer } from '@bmsc/testing';
import { listen, type Listener } from '@bmsc/udp';
import { eventually } from './eventually';
import { bodyOf, md5, toiOf } from './flute';
import { inBandPackets } from './in-band';

/** 100 packets a second. With no FEC, a packet that a fault skipped would leave the file incomplete. */
export const SESSION = { 'max-ingest-bitrate': 1165, 'x-bmsc': { fec: { scheme: 'none' } } };

export class Witness {
  /** Symbols and FDT instances that came again with other bytes, and senders that came back after another had begun. */
  readonly offences: string[] = [];
  /** The source port of each sender, in their order. */
  readonly sources: number[] = [];
  /** These three leave the in-band fragments out. */
  packets = 0;
  /** Data packets that came more than once. */
  repeats = 0;
  longestSilenceMs = 0;
  closed = false;
  private readonly isInBand = inBandPackets();
  private lastMs?: number;
  private readonly bodies = new Map<string, string>();

  get silentMs() {
    return Date.now() - (this.lastMs ?? Date.now());
  }

  hear(packet: Buffer, sourcePort: number) {
    const isContent = !this.isInBand(packet);
    if (isContent) {
      this.packets++;
      this.longestSilenceMs = Math.max(this.longestSilenceMs, this.silentMs);
      this.lastMs = Date.now();
    }
    this.closed ||= (packet[1] & 2) !== 0;
    if (this.sources.at(-1) !== sourcePort) {
      if (this.sources.includes(sourcePort)) this.offences.push(`The sender on port ${sourcePort} came back.`);
      this.sources.push(sourcePort);
    }
    const payloadId = packet[2] * 4;
    if (packet.length <= payloadId) return;
    const object = toiOf(packet) ? `TOI ${toiOf(packet)}` : `FDT ${packet.readUInt32BE(12) & 0xfffff}`;
    const key = `${object}, symbol ${packet.toString('hex', payloadId, payloadId + 4)}`;
    const [earlier, body] = [this.bodies.get(key), md5(bodyOf(packet))];
    if (earlier && earlier !== body) this.offences.push(`${key} came again with other bytes.`);
    if (earlier && toiOf(packet) && isContent) this.repeats++;
    this.bodies.set(key, body);
  }

  /** Waits for so many further packets. */
  more(count: number) {
    const wanted = this.packets + count;
    return eventually(() => this.packets >= wanted);
  }
}

/** Gives a function that puts a witness on a session's bearer until the test ends. */
export function useWitnesses() {
  const listeners: Listener[] = [];
  afterEach(() => Promise.all(listeners.splice(0).map((listener) => listener.close())));
  return async (session: { view: { 'x-bmsc': { bearer: Bearer } } }) => {
    const witness = new Witness();
    const { address, port, tsi } = session.view['x-bmsc'].bearer;
    // The two announcement channels differ in their TSI only.
    const listener = await listen({ address, port }, (packet, source) => {
      if (packet.readUInt16BE(8) === tsi) witness.hear(packet, source.port);
    });
    listeners.push(listener);
    return witness;
  };
}
