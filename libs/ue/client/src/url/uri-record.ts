// The wire format of a DNS query for URI records, and of its answer (RFC 1035 4.1, RFC 7553 4.5).

const HEADER_BYTES = 12;
const TYPE_URI = 256;
const TYPE_OPT = 41;
const CLASS_IN = 1;
const FLAG = { answer: 0x8000, truncated: 0x0200, recursionDesired: 0x0100 };
const RCODE_MASK = 0xf;
const NO_SUCH_NAME = 3;
const POINTER = 0xc0;
/** Offered through EDNS (RFC 6891): the largest answer that is not fragmented on common paths. */
const UDP_PAYLOAD_BYTES = 1232;
const OPT_BYTES = 11;

export interface UriRecord {
  priority: number;
  weight: number;
  target: string;
}

const words = (...values: number[]): Buffer => Buffer.from(values.flatMap((value) => [value >> 8, value & 0xff]));

export function writeQuery(id: number, name: string): Buffer {
  const labels = name.split('.').map((label) => Buffer.from(label));
  if (name.length > 253 || labels.some(({ length }) => length === 0 || length > 63)) {
    throw new Error('a DNS name has up to 253 characters, and from 1 to 63 between its dots');
  }
  return Buffer.concat([
    words(id, FLAG.recursionDesired, 1, 0, 0, 1),
    ...labels.flatMap((label) => [Buffer.of(label.length), label]),
    Buffer.of(0),
    words(TYPE_URI, CLASS_IN),
    Buffer.of(0),
    words(TYPE_OPT, UDP_PAYLOAD_BYTES, 0, 0, 0),
  ]);
}

/** The records, the preferred one first. Undefined when the message does not answer this query. */
export function readAnswer(message: Buffer, query: Buffer): UriRecord[] | undefined {
  const questionEnd = query.length - OPT_BYTES;
  const question = (bytes: Buffer): string => bytes.toString('latin1', HEADER_BYTES, questionEnd).toLowerCase();
  if (message.length < HEADER_BYTES || message.readUInt16BE(0) !== query.readUInt16BE(0)) return undefined;
  const flags = message.readUInt16BE(2);
  if (!(flags & FLAG.answer) || question(message) !== question(query)) return undefined;
  const code = flags & RCODE_MASK;
  if (code === NO_SUCH_NAME) return [];
  if (code !== 0) throw new Error(`it answered with the error code ${code}`);
  if (flags & FLAG.truncated) throw new Error(`its answer is longer than ${UDP_PAYLOAD_BYTES} bytes`);
  try {
    return readRecords(message, questionEnd).sort((a, b) => a.priority - b.priority || b.weight - a.weight);
  } catch (cause) {
    throw new Error('its answer is cut short', { cause });
  }
}

/** Names are skipped: all of the answer section belongs to the question, by way of aliases if need be. */
function readRecords(message: Buffer, start: number): UriRecord[] {
  const records: UriRecord[] = [];
  for (let left = message.readUInt16BE(6), at = start; left > 0; left--) {
    while (message.readUInt8(at) !== 0 && message[at] < POINTER) at += message[at] + 1;
    at += message[at] === 0 ? 1 : 2;
    const type = message.readUInt16BE(at);
    const end = at + 10 + message.readUInt16BE(at + 8);
    if (end > message.length) throw new RangeError('A record ends after the message.');
    const data = message.subarray(at + 10, end);
    if (type === TYPE_URI)
      records.push({ priority: data.readUInt16BE(0), weight: data.readUInt16BE(2), target: data.toString('utf8', 4) });
    at = end;
  }
  return records;
}
