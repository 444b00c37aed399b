// The layout of an LCT header (RFC 3451 5.1) and of the extensions that ALC and FLUTE add to it.
//
//   0                   1                   2                   3
//   0 1 2 3 4 5 6 7 8 9 0 1 2 3 4 5 6 7 8 9 0 1 2 3 4 5 6 7 8 9 0 1
//  |   V   | C | r |S| O |H|T|R|A|B|    HDR_LEN    |   Codepoint   |
//  | CCI, 32*(C+1) bits | TSI, 32*S+16*H bits | TOI, 32*O+16*H bits |
//  | Sender Current Time, if T | Expected Residual Time, if R       |
//  | header extensions, up to HDR_LEN words                         |

export const LCT_VERSION = 1;

// The header's second byte.
export const FLAG_TSI_WORD = 0x80;
export const MASK_TOI_WORDS = 0x60;
export const FLAG_HALF_WORD = 0x10;
export const FLAG_SENDER_TIME = 0x08;
export const FLAG_RESIDUAL_TIME = 0x04;
export const FLAG_CLOSE_SESSION = 0x02;
export const FLAG_CLOSE_OBJECT = 0x01;

/** RFC 3450 4.1: the FEC Object Transmission Information. */
export const EXT_FTI = 64;
/** Types from here on are one word long and have no length byte (RFC 3451 5.2). */
export const FIRST_FIXED_EXTENSION = 128;
/** RFC 3926 3.4.1: the FLUTE version in 4 bits, and the FDT instance id in 20. */
export const EXT_FDT = 192;
/** RFC 3926 3.4.3: how the FDT instance is compressed. */
export const EXT_CENC = 193;

export const FDT_TOI = 0;
export const FDT_INSTANCE_IDS = 2 ** 20;

/** Every FEC scheme here has a FEC Payload ID of one word: the source block number, then the encoding symbol id. */
export const PAYLOAD_ID_BYTES = 4;

/** Reads a big-endian number of up to 6 bytes. */
export function readUint(bytes: Uint8Array, offset: number, length: number): number {
  let value = 0;
  for (let i = 0; i < length; i++) value = value * 256 + bytes[offset + i];
  return value;
}

export function writeUint(bytes: Uint8Array, offset: number, length: number, value: number): void {
  for (let i = length - 1, rest = value; i >= 0; i--, rest = Math.floor(rest / 256)) bytes[offset + i] = rest % 256;
}
