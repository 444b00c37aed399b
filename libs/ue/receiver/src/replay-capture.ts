// Feeds a capture file to a reception, on the capture's clock.
import type { UdpDatagram } from '@bmsc/pcap';
import type { Endpoint } from '@bmsc/udp';
import { readUnwrapped } from './captured-flows';
import { flowName } from './flow';
import type { Reception } from './reception';

/** A datagram out of a tunnel passes by its own addresses or by the tunnel's. */
export interface CaptureFilter {
  /** Takes only what was sent to this address and port. */
  destination?: Endpoint;
  /** Takes only what this address sent. */
  source?: string;
  /** Stops this long after the capture's first datagram. */
  durationMs?: number;
}

const MAX_BACKLOG = 64;

/** Ends early when the reception is closed. The caller closes it otherwise. */
export async function replayCapture(path: string, reception: Reception, filter: CaptureFilter = {}): Promise<void> {
  const { destination: wanted, durationMs = Infinity } = filter;
  let endMs: number | undefined;
  const passes = ({ source, destination }: UdpDatagram): boolean =>
    (!wanted || (destination.address === wanted.address && destination.port === wanted.port)) &&
    (!filter.source || source.address === filter.source);
  for await (const datagram of readUnwrapped(path)) {
    const { timeMs, source, destination, payload, outer } = datagram;
    endMs ??= timeMs + durationMs;
    if (timeMs > endMs || !reception.isOpen) break;
    if (!passes(datagram) && !(outer && passes(outer))) continue;
    reception.push(payload, flowName(source.address, destination), timeMs);
    if (reception.backlog >= MAX_BACKLOG) await reception.settled();
  }
}
