// Tells the packets of a session's in-band fragments, which come at times of their own, from those of its content.
import { CONTENT_TYPES } from '@bmsc/announcement';

export const IN_BAND = `Content-Type="${CONTENT_TYPES.envelope}"`;

/** Gives a test for the packets of one bearer, in their order. A packet that closes the session is never in band. */
export function inBandPackets() {
  const objects = new Set<string>();
  return (packet: Buffer) => {
    const [tsi, toi] = [packet.readUInt16BE(8), packet.readUInt16BE(10)];
    const isFdt = toi === 0 && packet.includes(IN_BAND);
    if (isFdt) objects.add(`${tsi} ${/ TOI="(\d+)"/.exec(String(packet))?.[1]}`);
    return (packet[1] & 2) === 0 && (isFdt || objects.has(`${tsi} ${toi}`));
  };
}
