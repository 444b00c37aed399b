// Percent-encodes a part of a URI (RFC 3986 2.1), at a cost that depends only on its length.

const ILLEGAL = /[^\w\-.~:/?#@!$&'()*+,;=%]|%(?![\da-fA-F]{2})/;
const PERCENT = 0x25;
const DIGITS = Buffer.from('0123456789ABCDEF');

const octetsOf = (pattern: RegExp): Uint8Array =>
  Uint8Array.from({ length: 256 }, (_, octet) => Number(pattern.test(String.fromCharCode(octet))));
const IS_ILLEGAL = octetsOf(ILLEGAL);
const IS_HEX = octetsOf(/[\da-f]/i);

/** Encodes brackets too, and the delimiter that is `misplaced` in this part. What is encoded already stays. */
export function percentEncoded(text: string, misplaced = '['): string {
  if (!ILLEGAL.test(text) && !text.includes(misplaced)) return text;
  const delimiter = misplaced.charCodeAt(0);
  // A replacement by regular expression takes ten times as long where most characters match.
  const octets = Buffer.from(text);
  const encoded = Buffer.allocUnsafe(3 * octets.length);
  let length = 0;
  for (let at = 0; at < octets.length; at++) {
    const octet = octets[at];
    const isEscape = octet === PERCENT && at + 2 < octets.length && IS_HEX[octets[at + 1]] && IS_HEX[octets[at + 2]];
    if (isEscape || !(IS_ILLEGAL[octet] || octet === delimiter)) encoded[length++] = octet;
    else {
      encoded[length++] = PERCENT;
      encoded[length++] = DIGITS[octet >> 4];
      encoded[length++] = DIGITS[octet & 15];
    }
  }
  return encoded.toString('latin1', 0, length);
}
