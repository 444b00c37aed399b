// Our ROHC packets, as tshark's dissector reads them.
import type { RohcFlow } from '@bmsc/rohc';
import { needs } from '../support/needs';
import { compressAll, STREAMS, streamOf } from '../support/rtp-streams';
import { dissect } from '../support/tap';

const ETHERTYPE_ROHC = '0x22f1';
/**
 * tshark is told of large CIDs only by its framing of PDCP: the user plane with ROHC; tags for 12-bit sequence numbers,
 * large CIDs, unidirectional mode and profile 1; then the header of a data PDU.
 */
const IN_PDCP_WITH_LARGE_CIDS = Buffer.concat([
  Buffer.from('pdcp-lte'),
  Buffer.from('000201 020c 0801 0901 0c0001 01 8000'.replaceAll(' ', ''), 'hex'),
]);

const read = <const F extends string>(packets: Buffer[], profile: RohcFlow['profile'], fields: F[]) =>
  dissect(compressAll(packets, [{ profile, refreshMs: 1000 }]), ['-e', ETHERTYPE_ROHC], fields);

needs('tshark', 'text2pcap').describe('tshark', () => {
  it('finds the fields of RTP over IPv4 in full and in compressed headers', async () => {
    const packets = streamOf(STREAMS['video with B-frames']).concat(
      streamOf((n) => ({ ...STREAMS.speech(n), ssrc: 9 })),
    );
    const rows = await read(packets, 1, [
      '_ws.col.Info',
      '_ws.malformed',
      'rohc.small_cid',
      'rohc.ipv4_dst',
      'rohc.rtp.sn',
      'rohc.rtp.timestamp',
      'rohc.comp.sn',
      'rohc.udp_checksum',
      'rohc.dynamic.udp.checksum',
    ]);
    const kinds = rows.map((row) => row['_ws.col.Info'].split(' ')[0]);
    expect([...new Set(kinds)].sort()).toEqual(['IR', 'IR-DYN', 'UO-0', 'UO-1']);
    rows.forEach((row, n) => {
      const [checksum, sn, ts] = [
        packets[n].readUInt16BE(26),
        packets[n].readUInt16BE(30),
        packets[n].readUInt32BE(32),
      ];
      const full = { 'rohc.rtp.sn': `${sn}`, 'rohc.rtp.timestamp': `${ts}` };
      expect(row).toMatchObject({
        '_ws.malformed': '',
        'rohc.small_cid': n < 400 ? '1' : '2',
        'rohc.ipv4_dst': kinds[n] === 'IR' ? '232.1.1.1' : '',
        ...(kinds[n].startsWith('IR') ? full : { 'rohc.comp.sn': `${sn % 16}` }),
      });
      expect(Number(row['rohc.udp_checksum'] || row['rohc.dynamic.udp.checksum'])).toBe(checksum);
    });
  });

  // It reads no further than this in the UDP profile, and over IPv6.
  it.each([1, 2] as const)('finds the static chain of profile %d over IPv6', async (profile) => {
    const fields = {
      'rohc.profile': `${profile}`,
      'rohc.ipv6.flow': '74565',
      'rohc.ipv6.dst': 'ff3e::1',
      'rohc.udp_dst_port': '4000',
    };
    expect(await read(streamOf(STREAMS.speech, true, 1), profile, Object.keys(fields))).toEqual([fields]);
  });

  it('finds large CIDs of one and two octets, and the fields behind them', async () => {
    const packets = streamOf((n) => ({ sn: n, ts: 160 * n, ssrc: Math.floor(n / 20) }), false, 20 * 130);
    const framed = compressAll(packets, [{ profile: 1, refreshMs: 1000 }], 16_383).map((packet) =>
      Buffer.concat([IN_PDCP_WITH_LARGE_CIDS, packet]),
    );
    const fields = ['_ws.malformed', 'rohc.large_cid', 'rohc.rtp.sn', 'rohc.comp.sn', 'rohc.udp_checksum'];
    const flags = ['--enable-heuristic', 'pdcp_lte_udp', '-o', 'pdcp-lte.dissect_rohc:TRUE'];
    const rows = await dissect(framed, ['-u', '5000,5001'], fields, flags);
    expect(rows).toHaveLength(packets.length);
    rows.forEach((row, n) => {
      // Eight IR packets, and an IR-DYN packet that ends the repetition of the stride.
      const isFull = n % 20 <= 8;
      expect(row).toMatchObject({
        '_ws.malformed': '',
        'rohc.large_cid': `${1 + Math.floor(n / 20)}`,
        ...(isFull ? { 'rohc.rtp.sn': `${n}` } : { 'rohc.comp.sn': `${n % 16}` }),
      });
      if (!isFull) expect(Number(row['rohc.udp_checksum'])).toBe(packets[n].readUInt16BE(26));
    });
  });

  it('finds the IP packets of the uncompressed profile', async () => {
    const rows = await read(streamOf(STREAMS.speech, false, 12), 0, ['ip.dst', 'udp.checksum.status']);
    expect(rows).toEqual(Array(12).fill({ 'ip.dst': '232.1.1.1', 'udp.checksum.status': '1' }));
  });
});
