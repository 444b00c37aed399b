// Least significant bits encoding (RFC 3095 4.5.1): k bits name one of 2^k values, from `shift` below the reference on.

export const modulo = (value: number, modulus: number): number => ((value % modulus) + modulus) % modulus;

export function decodeLsb(lsb: number, bits: number, reference: number, shift: number, width: number): number {
  const least = reference - shift;
  return modulo(least + modulo(lsb - least, 2 ** bits), 2 ** width);
}

/** For the RTP sequence number (5.7). That of the UDP profile only rises, and has a shift of -1 (5.11). */
export const snShift = (bits: number): number => (bits <= 4 ? 1 : 2 ** (bits - 5) - 1);

export const tsShift = (bits: number): number => 2 ** (bits - 2) - 1;

/** How far a sequence number lies ahead of another, or behind it. */
export const snDistance = (from: number, to: number): number => ((to - from) << 16) >> 16;
