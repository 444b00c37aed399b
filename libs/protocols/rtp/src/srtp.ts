// Opens SRTP and SRTCP packets (RFC 3711): AES-128 in counter mode, HMAC-SHA1, and replay protection.
import { createCipheriv, createHmac, timingSafeEqual } from 'node:crypto';
import { isRtcp, payloadOffset, RTCP_HEADER_BYTES } from './packet';

/** The bytes of an SRTP packet's tag, by OpenSSL's names for the profiles of RFC 5764 4.1.2. */
export const SRTP_TAG_BYTES = { SRTP_AES128_CM_SHA1_80: 10, SRTP_AES128_CM_SHA1_32: 4 };

export interface MasterKey {
  key: Buffer;
  salt: Buffer;
}

interface SessionKeys extends MasterKey {
  authentication: Buffer;
}

const SRTCP_TAG_BYTES = 10;
const ENCRYPTED = 0x8000_0000;
const REPLAY_WINDOW = 128;
const MAX_SOURCES = 64;

/** 4.3, with a key derivation rate of 0. The labels of SRTP begin at 0, and those of SRTCP at 3. */
export function deriveKeys({ key, salt }: MasterKey, firstLabel: 0 | 3): SessionKeys {
  const derive = (label: number, bytes: number): Buffer => {
    const iv = Buffer.concat([salt], 16);
    iv[7] ^= firstLabel + label;
    return createCipheriv('aes-128-ctr', key, iv).update(Buffer.alloc(bytes));
  };
  return { key: derive(0, 16), authentication: derive(1, 20), salt: derive(2, 14) };
}

/** 4.1.1 */
export function applyKeystream({ key, salt }: MasterKey, ssrc: number, index: number, data: Buffer): Buffer {
  const iv = Buffer.alloc(16);
  iv.writeUInt32BE(ssrc, 4);
  iv.writeUIntBE(index, 8, 6);
  for (let at = 0; at < salt.length; at++) iv[at] ^= salt[at];
  return createCipheriv('aes-128-ctr', key, iv).update(data);
}

/** 3.3.2 */
class ReplayList {
  highest = -1;
  private readonly seen = new Float64Array(REPLAY_WINDOW).fill(-1);

  /** False for an index that has come before, or is too old to tell. */
  add(index: number): boolean {
    if (index <= this.highest - REPLAY_WINDOW || this.seen[index % REPLAY_WINDOW] === index) return false;
    this.seen[index % REPLAY_WINDOW] = index;
    this.highest = Math.max(this.highest, index);
    return true;
  }
}

/** The keys and replay lists of either SRTP or SRTCP. */
class Direction {
  readonly sources = new Map<number, ReplayList>();

  constructor(private readonly keys: SessionKeys) {}

  isAuthentic(packet: Buffer, tagBytes: number, suffix: Buffer = Buffer.alloc(0)): boolean {
    const hmac = createHmac('sha1', this.keys.authentication).update(packet.subarray(0, -tagBytes)).update(suffix);
    return timingSafeEqual(hmac.digest().subarray(0, tagBytes), packet.subarray(-tagBytes));
  }

  /** Decrypts an authentic packet from `offset` on, unless it is a replay. */
  open(packet: Buffer, offset: number, ssrc: number, index: number): Buffer | undefined {
    if (!this.sources.has(ssrc) && this.sources.size < MAX_SOURCES) this.sources.set(ssrc, new ReplayList());
    if (!this.sources.get(ssrc)?.add(index)) return undefined;
    return Buffer.concat([packet.subarray(0, offset), applyKeystream(this.keys, ssrc, index, packet.subarray(offset))]);
  }
}

export class SrtpReceiver {
  private readonly rtp: Direction;
  private readonly rtcp: Direction;

  constructor(
    master: MasterKey,
    private readonly tagBytes: number,
  ) {
    this.rtp = new Direction(deriveKeys(master, 0));
    this.rtcp = new Direction(deriveKeys(master, 3));
  }

  /** The plain RTP or RTCP packet. Undefined for one that is forged, damaged or replayed. */
  open(packet: Buffer): Buffer | undefined {
    return isRtcp(packet) ? this.openRtcp(packet) : this.openRtp(packet);
  }

  private openRtp(packet: Buffer): Buffer | undefined {
    const body = packet.subarray(0, -this.tagBytes);
    const offset = payloadOffset(body);
    if (offset === undefined) return undefined;
    const [sequence, ssrc] = [packet.readUInt16BE(2), packet.readUInt32BE(8)];
    // Appendix A: the rollover count that puts the index nearest to the highest so far.
    const highest = this.rtp.sources.get(ssrc)?.highest ?? sequence;
    const rollovers = Math.max(0, Math.round((highest - sequence) / 0x10000));
    const suffix = Buffer.alloc(4);
    suffix.writeUInt32BE(rollovers);
    if (!this.rtp.isAuthentic(packet, this.tagBytes, suffix)) return undefined;
    return this.rtp.open(body, offset, ssrc, rollovers * 0x10000 + sequence);
  }

  private openRtcp(packet: Buffer): Buffer | undefined {
    const end = packet.length - SRTCP_TAG_BYTES - 4;
    if (end < RTCP_HEADER_BYTES || !this.rtcp.isAuthentic(packet, SRTCP_TAG_BYTES)) return undefined;
    const word = packet.readUInt32BE(end);
    const offset = word >= ENCRYPTED ? RTCP_HEADER_BYTES : end;
    return this.rtcp.open(packet.subarray(0, end), offset, packet.readUInt32BE(4), word % ENCRYPTED);
  }
}
