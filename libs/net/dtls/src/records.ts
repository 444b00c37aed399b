// As much of the DTLS record layer (RFC 6347 4.1) as is needed to route datagrams and to keep them below the MTU.
//
//   | type (8) | version (16) | epoch (16) | sequence (48) | length (16) | fragment ... |

const HEADER_BYTES = 13;
const HANDSHAKE_HEADER_BYTES = 12;
const [CHANGE_CIPHER_SPEC, HANDSHAKE, APPLICATION_DATA] = [20, 22, 23];
const CLIENT_HELLO = 1;
const VERSION_MAJOR = 0xfe;
const RANDOM_AT = HEADER_BYTES + HANDSHAKE_HEADER_BYTES + 2;
const RANDOM_BYTES = 32;

export const MAX_PLAINTEXT_BYTES = 16_384;
/** With the most that a cipher may add. */
const MAX_RECORD_BYTES = HEADER_BYTES + MAX_PLAINTEXT_BYTES + 256;
/** Of handshake datagrams: it passes any IPv6 path. */
export const HANDSHAKE_MTU = 1200;

/** The explicit nonce and the tag of AES-GCM. OpenSSL 3.0 ends the association over a record that is shorter. */
const LEAST_ENCRYPTED_BYTES = 24;

/** Whether it is a run of whole records. That also tells DTLS from SRTP on one port (RFC 5764 5.1.2). */
export function isDtls(datagram: Buffer): boolean {
  let at = 0;
  while (at + HEADER_BYTES < datagram.length) {
    const length = datagram.readUInt16BE(at + HEADER_BYTES - 2);
    const isKnown =
      datagram[at] >= CHANGE_CIPHER_SPEC && datagram[at] <= APPLICATION_DATA && datagram[at + 1] === VERSION_MAJOR;
    if (!isKnown || (datagram.readUInt16BE(at + 3) > 0 && length < LEAST_ENCRYPTED_BYTES)) return false;
    at += HEADER_BYTES + length;
  }
  return at > 0 && at === datagram.length && at <= MAX_RECORD_BYTES;
}

export const isApplicationData = (datagram: Buffer): boolean => datagram[0] === APPLICATION_DATA;

/** The random of a datagram that starts a ClientHello, which tells a repeated hello from a new one. */
export function helloRandom(datagram: Buffer): string | undefined {
  const isHello =
    datagram.length >= RANDOM_AT + RANDOM_BYTES &&
    datagram[0] === HANDSHAKE &&
    datagram.readUInt16BE(3) === 0 &&
    datagram[HEADER_BYTES] === CLIENT_HELLO &&
    datagram.readUIntBE(HEADER_BYTES + 6, 3) === 0;
  return isHello ? datagram.toString('latin1', RANDOM_AT, RANDOM_AT + RANDOM_BYTES) : undefined;
}

/** A memory BIO runs datagrams together. This cuts them apart again, between records. */
export function* datagramsOf(records: Buffer): Generator<Buffer> {
  let start = 0;
  for (let at = 0; at < records.length;) {
    const end = at + HEADER_BYTES + records.readUInt16BE(at + HEADER_BYTES - 2);
    if (end - start > HANDSHAKE_MTU && at > start) yield records.subarray(start, (start = at));
    at = end;
  }
  if (start < records.length) yield records.subarray(start);
}
