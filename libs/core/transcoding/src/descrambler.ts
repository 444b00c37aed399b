// Decrypts an MPEG-2 TS whose packets were each encrypted on their own, with AES-128 in CBC mode.
//
//  | 0x47 | flags, PID (2) | scrambling (2 bits), adaptation and payload flags, counter | adaptation field | payload |
import { createDecipheriv } from 'node:crypto';

const PACKET_BYTES = 188;
const HEADER_BYTES = 4;
const SYNC_BYTE = 0x47;
const SCRAMBLING = 0xc0;
const HAS_ADAPTATION = 0x20;
const BLOCK_BYTES = 16;

/** In place, of whole packets. The bytes behind a payload's last whole block are in the clear. */
export function descramble(packets: Buffer, key: Buffer, iv: Buffer): Buffer {
  for (let at = 0; at + PACKET_BYTES <= packets.length; at += PACKET_BYTES) {
    const packet = packets.subarray(at, at + PACKET_BYTES);
    if (packet[0] !== SYNC_BYTE || !(packet[3] & SCRAMBLING)) continue;
    const payload = packet.subarray(HEADER_BYTES + (packet[3] & HAS_ADAPTATION ? 1 + packet[4] : 0));
    const blocks = payload.subarray(0, payload.length - (payload.length % BLOCK_BYTES));
    createDecipheriv('aes-128-cbc', key, iv).setAutoPadding(false).update(blocks).copy(payload);
    packet[3] &= ~SCRAMBLING;
  }
  return packets;
}
