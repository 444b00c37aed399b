// IP packets of RTP streams that behave in the ways that matter to header compression, built field by field.
import { RohcCompressor, type RohcFlow, rohcGrowthBytes } from '@bmsc/rohc';

export interface RtpFields {
  ipv6?: boolean;
  port?: number;
  ttl?: number;
  tos?: number;
  id?: number;
  checksum?: boolean;
  /** The first two octets of RTP. */
  flags?: number;
  sn: number;
  ts: number;
  ssrc?: number;
}

function checksumOf(bytes: Buffer) {
  let sum = bytes.reduce((total, octet, at) => total + (at % 2 ? octet : octet * 256), 0);
  while (sum > 0xffff) sum = (sum & 0xffff) + (sum >>> 16);
  return 0xffff - sum;
}

const hex = (...fields: [value: number, octets: number][]) =>
  fields.map(([value, octets]) => (value % 256 ** octets).toString(16).padStart(octets * 2, '0')).join('');

export function rtpPacket(fields: RtpFields) {
  const { ipv6, port = 4000, ttl = 8, tos = 0, id = 0, checksum = true, flags = 0x8060, sn, ts, ssrc = 7 } = fields;
  const rtp = hex([flags, 2], [sn, 2], [ts, 4], [ssrc, 4]) + 'a5'.repeat(20 + (sn % 3));
  const length = 8 + rtp.length / 2;
  const udp = Buffer.from(hex([5000, 2], [port, 2], [length, 2], [0, 2]) + rtp, 'hex');
  const addresses = ipv6 ? `20010db8${'0'.repeat(23)}1ff3e${'0'.repeat(27)}1` : 'c0000201e8010101';
  const pseudo = Buffer.from(addresses + hex([17, 2], [length, 2]), 'hex');
  if (checksum) udp.writeUInt16BE(checksumOf(Buffer.concat([pseudo, udp])) || 0xffff, 6);
  const start = ipv6
    ? hex([0x60012345 + (tos << 20), 4], [length, 2], [17, 1], [ttl, 1])
    : hex([0x4500 + tos, 2], [20 + length, 2], [id, 2], [0x4000, 2], [ttl, 1], [17, 1], [0, 2]);
  const ip = Buffer.from(start + addresses, 'hex');
  if (!ipv6) ip.writeUInt16BE(checksumOf(ip), 10);
  return Buffer.concat([ip, udp]);
}

/** Each gives the fields of its packet number n. */
export const STREAMS: Record<string, (n: number) => RtpFields> = {
  speech: (n) => ({ sn: n + 100, ts: 160 * n + 7 }),
  'speech with silences': (n) => ({ sn: n, ts: 160 * (n + 90 * Math.floor(n / 50)), flags: n % 50 ? 0x8060 : 0x80e0 }),
  'video with B-frames': (n) => {
    const frame = Math.floor(n / 5);
    return {
      sn: n,
      ts: 90_000 + 3600 * (frame + [2, -1, -1][frame % 3]),
      flags: n % 5 === 4 ? 0x80e0 : 0x8060,
      id: n * n,
    };
  },
  'irregular timestamps': (n) => ({
    sn: n,
    ts: 1000 * n + ((n * n * 7919) % 997) + (n > 200 ? 3e6 : 0) + (n > 300 ? 2e9 : 0),
  }),
  'counters that wrap': (n) => ({ sn: 65_436 + n, ts: 2 ** 32 - 200 * 160 + 160 * n + 33 }),
  'gaps and reordering': (n) => {
    const sn = (n % 40 > 37 ? n ^ 1 : n) + 30 * Math.floor(n / 100) ** 3;
    return { sn, ts: 160 * sn };
  },
  'changing fields': (n) => ({
    sn: n,
    ts: 160 * n,
    ttl: n < 50 ? 8 : 9,
    tos: n < 100 ? 0 : 0xb8,
    flags: [0x8060, 0x8061, 0xa061, 0x9061][Math.floor(n / 130)],
    checksum: n < 170 || n > 220,
  }),
  'several flows, RTCP and CSRCs': (n) => ({
    sn: n >> 2,
    ts: 160 * (n >> 2),
    port: 4000 + (n & 2),
    ssrc: n & 1,
    flags: n % 23 === 0 ? 0x80c8 : n % 29 === 0 ? 0x8160 : 0x8060,
  }),
};

export const streamOf = (fieldsOf: (n: number) => RtpFields, ipv6 = false, count = 400) =>
  Array.from({ length: count }, (_, n) => rtpPacket({ ...fieldsOf(n), ipv6 }));

/** One packet every 20 ms. */
export function compressAll(packets: Buffer[], flows: RohcFlow[], maxCid?: number) {
  const compressor = new RohcCompressor({ flows, maxCid });
  const room = rohcGrowthBytes({ flows, maxCid });
  return packets.map((packet, n) => {
    const bytes = Buffer.concat([Buffer.alloc(room), packet]);
    return bytes.subarray(compressor.compress(bytes, room, bytes.length, 20 * n));
  });
}
