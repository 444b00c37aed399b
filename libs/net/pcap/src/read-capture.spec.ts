import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { formatEndpoint } from '@bmsc/udp';
import { needs, SHARED } from '../../../../test/support/needs';
import { scratchFolder } from '../../../../test/support/scratch';
import { tsharkFields } from '../../../../test/support/tshark';
import { readCapture } from './read-capture';

const scratch = scratchFolder();
const hex = (text: string) => Buffer.from(text.replaceAll(' ', ''), 'hex');
const word = (value: number) => value.toString(16).padStart(4, '0');

const UDP = '0fa0 1388 000b 0000 616263';
const ipv4 = (body: string, fragment = '0000') =>
  `4500 ${word(20 + hex(body).length)} 0007 ${fragment} 0111 0000 0a000001 e8010101 ${body}`;
const ipv6 = (body: string, next = '11') =>
  `60000000 ${word(hex(body).length)} ${next}01 ${'00'.repeat(15)}01 ff3e${'00'.repeat(13)}01 ${body}`;
const MACS = '01005e010101 020000000001';
const SEEN_V4 = '1500 10.0.0.1:4000 232.1.1.1:5000 616263';
const SEEN_V6 = '1500 [::1]:4000 [ff3e::1]:5000 616263';

/** A big-endian classic pcap, every frame at 1.5 s. */
function pcap(linkType: number, ...frames: string[]) {
  const records = frames.map((frame) => `00000001 0007a120 ${`0000${word(hex(frame).length)}`.repeat(2)} ${frame}`);
  return hex(`a1b2c3d4 00020004 00000000 00000000 0000ffff 0000${word(linkType)} ${records.join('')}`);
}

/** A big-endian pcapng: a section, a raw IP interface that counts half seconds from 1 s, a name block, a packet. */
const PCAPNG = hex(
  '0a0d0d0a 0000001c 1a2b3c4d 00010000 ffffffffffffffff 0000001c' +
    '00000001 0000002c 00650000 00000000 00090001 81000000 000e0008 0000000000000001 00000000 0000002c' +
    '00000004 00000010 00000000 00000010' +
    `00000006 00000040 00000000 00000000 00000001 0000001f 0000001f ${ipv4(UDP)} 00 00000040`,
);

async function read(capture: Buffer | string, seen: string[] = []) {
  const path = typeof capture === 'string' ? capture : scratch.write('capture', capture);
  for await (const { timeMs, source, destination, payload } of readCapture(path)) {
    seen.push(
      [Math.floor(timeMs), formatEndpoint(source), formatEndpoint(destination), payload.toString('hex')].join(' '),
    );
  }
  return seen;
}

describe('readCapture', () => {
  it.each([
    ['padded Ethernet', 1, `${MACS} 0800 ${ipv4(UDP)} 000000`, SEEN_V4],
    ['two VLAN tags', 1, `${MACS} 88a8 0001 8100 0002 86dd ${ipv6(UDP)}`, SEEN_V6],
    ['BSD loopback', 0, `1e000000 ${ipv6(UDP)}`, SEEN_V6],
    ['raw IP', 101, ipv4(UDP), SEEN_V4],
    ['IPv6 options', 229, ipv6(`1100 010400000000 ${UDP}`, '00'), SEEN_V6],
    ['Linux cooked', 113, `0000 0304 0006 0000000000000000 0800 ${ipv4(UDP)}`, SEEN_V4],
    ['Linux cooked 2', 276, `86dd 0000 00000001 0304 00 06 0000000000000000 ${ipv6(UDP)}`, SEEN_V6],
  ])('reads %s', async (_, linkType, frame, seen) => {
    expect(await read(pcap(linkType, frame))).toEqual([seen]);
  });

  it('reads the time resolution and offset of a pcapng interface', async () => {
    expect(await read(PCAPNG)).toEqual([SEEN_V4]);
  });

  it('passes over what is not UDP', async () => {
    const frames = [`${MACS} 0806 0001`, `${MACS} 86dd ${ipv6(UDP, '06')}`, '01', `${MACS} 0800 ${ipv4(UDP)}`];
    expect(await read(pcap(1, ...frames))).toEqual([SEEN_V4]);
  });

  it('joins fragments in any order', async () => {
    const header = '0fa0 1388 000b 0000';
    const v4 = [ipv4('616263', '0001'), ipv4(header, '2000')];
    const v6 = [ipv6(`1100 0001 00000007 ${header}`, '2c'), ipv6('1100 0008 00000007 616263', '2c')];
    expect(await read(pcap(101, v4[0], v6[0], v4[1], v6[1]))).toEqual([SEEN_V4, SEEN_V6]);
  });

  it('yields what precedes a cut, and then names it', async () => {
    const seen: string[] = [];
    await expect(read(pcap(101, ipv4(UDP), ipv4(UDP)).subarray(0, -5), seen)).rejects.toMatchObject({
      kind: 'truncated',
      message: expect.stringContaining('is cut short: packet 2 at byte 87 needs 31 bytes, and 26 remain'),
    });
    expect(seen).toEqual([SEEN_V4]);
  });

  it.each([
    ['an empty file', Buffer.alloc(0), 'is empty'],
    ['a text', Buffer.from('hello, world'), 'is not a pcap or pcapng capture'],
    ['a compressed capture', gzipSync(pcap(101)), 'gunzip it first'],
    ['a Wi-Fi capture', pcap(127, ipv4(UDP)), 'has link type 127'],
    ['a short snapshot', pcap(101, ipv4(UDP).slice(0, -2)), 'larger snapshot length'],
    ['a huge record', Buffer.concat([pcap(101), Buffer.alloc(16, 0xff)]), 'claims a length of 4294967295 bytes'],
    ['a cut pcapng', PCAPNG.subarray(0, -1), 'is cut short'],
    ['a time past all dates', Buffer.from(PCAPNG).fill(0x7f, 56, 57), 'which is no date'],
    ['a missing file', '/nonexistent/x.pcap', 'Cannot read /nonexistent/x.pcap: no such file'],
  ])('says what is wrong with %s', async (_, capture, message) => {
    await expect(read(capture)).rejects.toThrow(message);
  });

  needs('shared', 'tshark', 'editcap', 'mergecap').it(
    "agrees with tshark on other senders' captures, in three formats",
    async () => {
      const folder = join(SHARED, 'samples/captures');
      const samples = readdirSync(folder).filter((name) => name.endsWith('.pcap'));
      const merged = scratch.path('merged.pcap');
      execFileSync('mergecap', ['-F', 'pcap', '-w', merged, ...samples.map((name) => join(folder, name))]);
      const fields = ['frame.time_epoch', 'ip.src', 'udp.srcport', 'ip.dst', 'udp.dstport', 'udp.payload'];
      const expected = (await tsharkFields(merged, 1, fields))
        .map(Object.values)
        .map(([time, from, fromPort, to, toPort, payload]) => {
          return `${time.replace('.', '').slice(0, -6)} ${from}:${fromPort} ${to}:${toPort} ${payload}`;
        });
      expect(expected.length).toBeGreaterThan(samples.length);
      for (const format of ['pcap', 'nsecpcap', 'pcapng']) {
        execFileSync('editcap', ['-F', format, merged, scratch.path(format)]);
        expect(await read(readFileSync(scratch.path(format)))).toEqual(expected);
      }
    },
  );
});
