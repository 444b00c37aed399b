// The compressed headers of unidirectional mode with their extensions (RFC 3095 5.7.1 to 5.7.5, 5.11.3 and 5.11.4).
import { type BitReader, type BitWriter, Unreadable } from './bits';

/** `outer` is the IP-ID of an outer header, which we never have. */
type Name = 'sn' | 'ts' | 'id' | 'outer' | 'marker' | 'crc';
export type Fields = Record<Name, number>;

export interface Format {
  /** A part without a name is a constant. `below` counts the bits of the same field that come later. */
  parts: { name?: Name; bits: number; value: number; below: number }[];
  bits: Fields;
  /** The flags and fields of extension 3 follow. */
  extended: boolean;
}

export const noFields = (): Fields => ({ sn: 0, ts: 0, id: 0, outer: 0, marker: 0, crc: 0 });

function format(diagram: string, extended = false): Format {
  const bits = noFields();
  const parts: Format['parts'] = [];
  for (const word of diagram.split(' ').reverse()) {
    const [name, width] = word.split(':') as [Name, string?];
    if (width === undefined) {
      parts.unshift({ bits: word.length, value: parseInt(word, 2), below: 0 });
    } else {
      parts.unshift({ name, bits: +width, value: 0, below: bits[name] });
      bits[name] += +width;
    }
  }
  return { parts, bits, extended };
}

/** A base header with an X bit: alone, and with each extension. `plus` and `minus` are the RFC's +T and -T. */
function extensible(base: string, plus: Name, minus: Name, widePlus = plus): Format[] {
  const withExtension = base.replace('X', '1');
  return [
    format(base.replace('X', '0')),
    format(`${withExtension} 00 sn:3 ${plus}:3`),
    format(`${withExtension} 01 sn:3 ${plus}:3 ${minus}:8`),
    format(`${withExtension} 10 sn:3 ${widePlus}:11 ${minus}:8`),
    format(`${withExtension} 11`, true),
  ];
}

export const UO_0 = format('0 sn:4 crc:3');

/** With IPv6, or an IP-ID that is sent whole. The shortest comes first. */
export const RTP_FORMATS = [
  UO_0,
  format('10 ts:6 marker:1 sn:4 crc:3'), // UO-1
  ...extensible('110 ts:6 marker:1 sn:6 X crc:7', 'ts', 'ts'), // UOR-2
];

export const RTP_FORMATS_WITH_ID = [
  UO_0,
  ...extensible('10 0 id:5 X sn:4 crc:3', 'id', 'ts'), // UO-1-ID
  format('10 1 ts:5 marker:1 sn:4 crc:3'), // UO-1-TS
  ...extensible('110 id:5 0 marker:1 sn:6 X crc:7', 'id', 'ts'), // UOR-2-ID
  ...extensible('110 ts:5 1 marker:1 sn:6 X crc:7', 'ts', 'id'), // UOR-2-TS
];

export const UDP_FORMATS = [
  UO_0,
  format('10 id:6 sn:5 crc:3'), // UO-1
  ...extensible('110 sn:5 X crc:7', 'id', 'id', 'outer'), // UOR-2
];

export function writeFormat(out: BitWriter, { parts }: Format, fields: Fields): void {
  for (const { name, bits, value, below } of parts) out.write(name ? fields[name] >>> below : value, bits);
}

/** Reads whichever of the formats the header has. */
export function readFormat(input: BitReader, formats: Format[]): { format: Format; fields: Fields } {
  const start = input.position;
  for (const format of formats) {
    const fields = noFields();
    input.position = start;
    const matches = format.parts.every(({ name, bits, value }) => {
      const read = input.read(bits);
      if (name) fields[name] = fields[name] * 2 ** bits + read;
      return name !== undefined || read === value;
    });
    if (matches) return { format, fields };
  }
  throw new Unreadable('an unknown packet type');
}
