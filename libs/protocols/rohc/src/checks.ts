// The CRCs of RFC 3095 5.9, and the Internet checksum of RFC 1071.

/** Each polynomial with its bits reversed, as the CRCs take the lowest bit of an octet first (RFC 4815 2.1). */
const POLYNOMIALS: Record<number, number> = { 3: 0x6, 7: 0x79, 8: 0xe0 };

function tableOf(polynomial: number): Uint8Array {
  return Uint8Array.from({ length: 256 }, (_, octet) => {
    let register = octet;
    for (let bit = 0; bit < 8; bit++) register = (register >> 1) ^ (register & 1 ? polynomial : 0);
    return register;
  });
}

const TABLES: Record<string, Uint8Array> = Object.fromEntries(
  Object.entries(POLYNOMIALS).map(([bits, polynomial]) => [bits, tableOf(polynomial)]),
);

/** Of the octets at these places, in this order. */
export function crcAt(bits: number, bytes: Uint8Array, places: Uint8Array): number {
  const table = TABLES[bits];
  let register = 2 ** bits - 1;
  for (let index = 0; index < places.length; index++) register = table[register ^ bytes[places[index]]];
  return register;
}

/** The octet at `zeroAt` is the CRC's own field, and counts as zero. */
export function crc8(bytes: Uint8Array, end: number, zeroAt = -1): number {
  let register = 0xff;
  for (let at = 0; at < end; at++) register = TABLES[8][register ^ (at === zeroAt ? 0 : bytes[at])];
  return register;
}

/** Bytes that hold a good checksum add up to a multiple of 0xffff. */
export function sumWords(bytes: Uint8Array, start: number, end: number): number {
  let sum = 0;
  for (let at = start; at < end; at += 2) sum += bytes[at] * 256 + (at + 1 < end ? bytes[at + 1] : 0);
  return sum;
}
