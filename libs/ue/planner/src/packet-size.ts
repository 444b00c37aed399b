// The packet size that wastes least on headers and loss together, by TR 26.946 6.1.4.1.
import type { Radio } from './radio';

const MIN_PAYLOAD_BYTES = 4;
const MAX_PACKET_BYTES = 65_535;

/** h + q, with the clause's upper bound for q. */
export function wastagePercent({ packetBytes, pduBytes, blerPercent }: Radio, headerBytes: number): number {
  return Math.min(100, (100 * headerBytes) / packetBytes + (1 + packetBytes / pduBytes) * blerPercent);
}

/** P = sqrt(H * B / p), within what an IP packet can be. */
export function bestPacketBytes({ pduBytes, blerPercent }: Omit<Radio, 'packetBytes'>, headerBytes: number): number {
  const best = Math.ceil(Math.sqrt((100 * headerBytes * pduBytes) / blerPercent));
  return Math.min(Math.max(best, headerBytes + MIN_PAYLOAD_BYTES), MAX_PACKET_BYTES);
}
