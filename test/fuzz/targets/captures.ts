// Capture files, and the IP packets in them.
import assert from 'node:assert/strict';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { CaptureError } from '../../../libs/net/pcap/src/frame';
import { IpFragments } from '../../../libs/net/pcap/src/ip-fragments';
import { IpReader } from '../../../libs/net/pcap/src/ip-reader';
import { IpWriter } from '../../../libs/net/pcap/src/ip-writer';
import { readCapture } from '../../../libs/net/pcap/src/read-capture';
import { PCAP_FILE_HEADER, RECORD_FRAMING_BYTES, RecordFramer } from '../../../libs/net/pcap/src/record-framer';
import { documents, type Input, type Target } from '../target';

const NOW_MS = Date.UTC(2025, 0, 1);
const FRAGMENT_BYTES = 96;
const FLOWS = [
  ['192.0.2.1', '232.1.1.1'],
  ['2001:db8::1', 'ff3e::1'],
].map(([from, group]) => ({ group, packets: packetsOf(from, group) }));

/** A datagram whole, and again in two fragments. */
function packetsOf(from: string, group: string): Buffer[] {
  const ends = { source: { address: from, port: 4000 }, destination: { address: group, port: 5000 } };
  const writer = new IpWriter({ ...ends, ttl: 1, dscp: 0 });
  const packet = Buffer.alloc(FRAGMENT_BYTES + 16, 'payload');
  writer.write(packet, 0, packet.length - writer.headerBytes);
  const fragments = new IpFragments(FRAGMENT_BYTES);
  fragments.take(packet, 0, packet.length);
  const halves = [true, false].map((isFirst) => {
    const half = Buffer.alloc(FRAGMENT_BYTES);
    const length = fragments.write(isFirst, half, 0);
    // The writer draws the identification at random.
    return (group.includes(':') ? half.fill(7, 44, 48) : half.fill(7, 4, 6)).subarray(0, length);
  });
  return [packet, ...halves];
}

function pcapOf({ group, packets }: (typeof FLOWS)[number]): Buffer {
  const records = packets.map((packet) => {
    const record = Buffer.concat([Buffer.alloc(RECORD_FRAMING_BYTES), packet]);
    new RecordFramer(group).write(record, 0, packet.length, NOW_MS);
    return record;
  });
  return Buffer.concat([PCAP_FILE_HEADER, ...records]);
}

const word = (value: number): string => value.toString(16).padStart(8, '0');

function block(type: number, fields: string): string {
  const body = fields.replaceAll(' ', '');
  const words = Math.ceil(body.length / 8);
  return word(type) + word(12 + 4 * words) + body.padEnd(8 * words, '0') + word(12 + 4 * words);
}

/** Nothing of ours writes pcapng. This has an interface with a time resolution and offset, and each kind of packet. */
function pcapngOf(linkType: number, linkHeader: string, packets: Buffer[]): Buffer {
  const [first, second, third] = packets.map((packet) => linkHeader + packet.toString('hex'));
  const timed = (frame: string) => `00000000 00000001 00000000 ${word(frame.length / 2).repeat(2)} ${frame}`;
  const blocks = [
    block(0x0a0d0d0a, '1a2b3c4d 00010000 ffffffffffffffff'),
    block(1, `${word(linkType << 16)} 00000000 00090001 03000000 000e0008 0000000000000001 00000000`),
    block(6, timed(first)),
    block(2, timed(second)),
    block(3, word(third.length / 2) + third),
  ];
  return Buffer.from(blocks.join(''), 'hex');
}

const folder = mkdtempSync(join(tmpdir(), 'bmsc-fuzz-'));
process.on('exit', () => rmSync(folder, { recursive: true }));

async function read([bytes]: Input): Promise<boolean> {
  const path = join(folder, 'capture');
  rmSync(path, { force: true });
  writeFileSync(path, bytes);
  let datagrams = 0;
  for await (const { timeMs } of readCapture(path)) {
    assert(new Date(timeMs).toJSON(), `${timeMs} ms is no time`);
    datagrams++;
  }
  return datagrams > 0;
}

export const pcap: Target = { seeds: documents(...FLOWS.map(pcapOf)), refusals: [CaptureError], read };

export const pcapng: Target = {
  seeds: documents(
    pcapngOf(101, '', FLOWS[0].packets),
    pcapngOf(0, '1e000000', FLOWS[1].packets),
    pcapngOf(1, `${'02'.repeat(12)}810000010800`, FLOWS[0].packets),
    pcapngOf(113, `${'00'.repeat(14)}0800`, FLOWS[0].packets),
    pcapngOf(276, `86dd${'00'.repeat(18)}`, FLOWS[1].packets),
  ),
  refusals: [CaptureError],
  read,
};

export const ip: Target = {
  seeds: FLOWS.map(({ packets }) => packets),
  read(packets) {
    const reader = new IpReader();
    const datagrams = packets.flatMap((packet) => reader.read(packet) ?? []);
    return datagrams.length >= 2 && datagrams;
  },
};
