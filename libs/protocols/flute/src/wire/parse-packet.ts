// Reads an ALC packet (RFC 3450 4.1, RFC 5775 4.1), with any of the field widths that LCT allows.
import { type Toi, toToi } from '../fdt/fdt';
import {
  EXT_CENC,
  EXT_FDT,
  EXT_FTI,
  FDT_INSTANCE_IDS,
  FIRST_FIXED_EXTENSION,
  FLAG_CLOSE_OBJECT,
  FLAG_CLOSE_SESSION,
  FLAG_HALF_WORD,
  FLAG_RESIDUAL_TIME,
  FLAG_SENDER_TIME,
  FLAG_TSI_WORD,
  LCT_VERSION,
  MASK_TOI_WORDS,
  PAYLOAD_ID_BYTES,
  readUint,
} from './lct';

/** Its byte arrays are views of the datagram. */
export interface AlcPacket {
  tsi: number;
  /** Absent from a packet that only closes the session. */
  toi: Toi | undefined;
  codepoint: number;
  closeSession: boolean;
  closeObject: boolean;
  /** From EXT_FDT. */
  fdt: { fluteVersion: number; instanceId: number } | undefined;
  /** From EXT_CENC; 0 without it. */
  fdtEncoding: number;
  /** The content of EXT_FTI. */
  fti: Uint8Array | undefined;
  /** The FEC Payload ID as one word. The FEC scheme says where the block number ends. */
  payloadId: number;
  /** Empty in a packet without data. */
  symbols: Uint8Array;
}

const WORD = 4;

/** Undefined for a datagram that is not ALC: another protocol, or a header that contradicts itself. */
export function parsePacket(bytes: Uint8Array): AlcPacket | undefined {
  if (bytes.length < WORD || bytes[0] >> 4 !== LCT_VERSION) return undefined;
  const flags = bytes[1];
  const halfWord = flags & FLAG_HALF_WORD ? 2 : 0;
  const tsiAt = WORD + WORD * (((bytes[0] >> 2) & 3) + 1);
  const toiAt = tsiAt + (flags & FLAG_TSI_WORD ? WORD : 0) + halfWord;
  const toiEnd = toiAt + WORD * ((flags & MASK_TOI_WORDS) >> 5) + halfWord;
  const extensionsAt = toiEnd + (flags & FLAG_SENDER_TIME ? WORD : 0) + (flags & FLAG_RESIDUAL_TIME ? WORD : 0);
  const end = bytes[2] * WORD;
  if (toiAt === tsiAt || extensionsAt > end || end > bytes.length) return undefined;

  const packet: AlcPacket = {
    tsi: readUint(bytes, tsiAt, toiAt - tsiAt),
    toi: readToi(bytes, toiAt, toiEnd),
    codepoint: bytes[3],
    closeSession: (flags & FLAG_CLOSE_SESSION) !== 0,
    closeObject: (flags & FLAG_CLOSE_OBJECT) !== 0,
    fdt: undefined,
    fdtEncoding: 0,
    fti: undefined,
    payloadId: end + PAYLOAD_ID_BYTES <= bytes.length ? readUint(bytes, end, PAYLOAD_ID_BYTES) : 0,
    symbols: bytes.subarray(end + PAYLOAD_ID_BYTES),
  };
  return readExtensions(bytes, extensionsAt, end, packet) ? packet : undefined;
}

function readToi(bytes: Uint8Array, start: number, end: number): Toi | undefined {
  if (start === end) return undefined;
  if (end - start <= 6) return readUint(bytes, start, end - start);
  return toToi(bytes.subarray(start, end).reduce((value, byte) => (value << 8n) | BigInt(byte), 0n));
}

/** Unknown extensions are passed over (RFC 3451 5.2). False when one has an impossible length. */
function readExtensions(bytes: Uint8Array, start: number, end: number, packet: AlcPacket): boolean {
  for (let at = start; at < end;) {
    const type = bytes[at];
    const length = type >= FIRST_FIXED_EXTENSION ? WORD : bytes[at + 1] * WORD;
    if (length === 0 || at + length > end) return false;
    if (type === EXT_FTI) packet.fti = bytes.subarray(at + 2, at + length);
    else if (type === EXT_CENC) packet.fdtEncoding = bytes[at + 1];
    else if (type === EXT_FDT) {
      packet.fdt = { fluteVersion: bytes[at + 1] >> 4, instanceId: readUint(bytes, at + 1, 3) % FDT_INSTANCE_IDS };
    }
    at += length;
  }
  return true;
}
