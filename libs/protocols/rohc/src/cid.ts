// The context identifier in a header, in its small and its large form (RFC 5795 5.1.1, 5.1.2 and 5.2.1.3).
import { type BitWriter, Unreadable } from './bits';
import { ADD_CID } from './chains';

/** A channel with a higher MAX_CID has large CIDs. */
export const MOST_SMALL_CID = 15;
export const MOST_LARGE_CID = 16_383;
const MOST_IN_ONE_OCTET = 127;

export const hasLargeCids = (maxCid: number): boolean => maxCid > MOST_SMALL_CID;

export function checkMaxCid(maxCid: number): void {
  if (Number.isInteger(maxCid) && maxCid >= 0 && maxCid <= MOST_LARGE_CID) return;
  throw new RangeError(`ROHC's MAX_CID must be a whole number from 0 to ${MOST_LARGE_CID}, not ${maxCid}.`);
}

/** A small CID stands before the header's first octet, and a large one behind it. */
export function cidOctets(cid: number, isLarge: boolean): number[] {
  if (!isLarge) return cid > 0 ? [ADD_CID | cid] : [];
  return cid > MOST_IN_ONE_OCTET ? [0x80 | (cid >> 8), cid & 0xff] : [cid];
}

/** Puts the CID into a header of which one octet or more is written. */
export function insertCid(out: BitWriter, octets: number[], isLarge: boolean): void {
  const at = Number(isLarge);
  out.bytes.copyWithin(at + octets.length, at, out.offset);
  out.bytes.set(octets, at);
  out.position += 8 * octets.length;
}

/** `rest` is the packet without its CID. */
export function takeCid(packet: Buffer, isLarge: boolean): { cid: number; rest: Buffer } {
  if (!isLarge) {
    return (packet[0] & 0xf0) === ADD_CID
      ? { cid: packet[0] & 0xf, rest: packet.subarray(1) }
      : { cid: 0, rest: packet };
  }
  const end = packet[1] > MOST_IN_ONE_OCTET ? 3 : 2;
  if (packet.length < end || packet[1] >= 0xc0) throw new Unreadable('no CID of one or two octets');
  const cid = end === 2 ? packet[1] : packet.readUInt16BE(1) & MOST_LARGE_CID;
  return { cid, rest: Buffer.concat([packet.subarray(0, 1), packet.subarray(end)]) };
}
