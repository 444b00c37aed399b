import fc from 'fast-check';
import { compressAll, rtpPacket, STREAMS, streamOf } from '../../../../test/support/rtp-streams';
import { LearningDecompressor, RohcCompressor, RohcDecompressor, type RohcFlow, rohcGrowthBytes } from '.';
import { crc8, crcAt } from './checks';

const flows = (profile: RohcFlow['profile'], refreshMs = 1000): RohcFlow[] => [{ profile, refreshMs }];

/** The numbers of the packets that arrive and do not come out as they went in. None may come out otherwise. */
function missed(packets: Buffer[], settings: RohcFlow[], arrives: (n: number) => boolean = () => true) {
  const decompressor = new RohcDecompressor();
  return compressAll(packets, settings).flatMap((rohc, n) => {
    if (rohc.length > packets[n].length + rohcGrowthBytes({ flows: settings }))
      throw new Error(`Packet ${n} has grown too much.`);
    if (!arrives(n)) return [];
    const restored = decompressor.decompress(rohc);
    if (restored?.equals(packets[n]) === false) throw new Error(`Packet ${n} came out changed.`);
    return restored ? [] : [n];
  });
}

it('gives the catalogued check values of CRC-3, CRC-7 and CRC-8/ROHC', () => {
  const [digits, places] = [Buffer.from('123456789'), Uint8Array.from(Array(9).keys())];
  expect([crcAt(3, digits, places), crcAt(7, digits, places), crc8(digits, 9)]).toEqual([0x6, 0x53, 0xd0]);
});

describe.each([false, true])('with IPv6: %s', (ipv6) => {
  it.each(Object.keys(STREAMS))('restores %s in every profile, after 7 losses in a row too', (name) => {
    const packets = streamOf(STREAMS[name], ipv6);
    for (const profile of [0, 1, 2] as const) {
      for (const phase of [0, 3, 6])
        expect(missed(packets, flows(profile), (n) => (n + phase) % 9 > 6 || n < 32)).toEqual([]);
      expect(missed(packets, flows(profile))).toEqual([]);
    }
  });

  it('leaves a CID, one octet, the IP-ID and the checksum of steady RTP, and a full header each period', () => {
    const packets = streamOf(STREAMS.speech, ipv6, 120);
    const headers = compressAll(packets, flows(1)).map((rohc, n) => rohc.length - packets[n].length + (ipv6 ? 60 : 40));
    expect(headers.flatMap((bytes, n) => (n > 8 && bytes !== (ipv6 ? 4 : 6) ? [n] : []))).toEqual([57, 107]);
  });
});

it('serves a late receiver from the next refresh on', () => {
  for (const profile of [0, 1, 2] as const) {
    expect(missed(streamOf(STREAMS.speech), flows(profile), (n) => n >= 54)).toEqual([54, 55, 56]);
  }
});

it('repairs its context by the UDP checksum after 200 losses', () => {
  expect(missed(streamOf(STREAMS.speech), flows(1, 60_000), (n) => n < 20 || n >= 220)).toEqual([]);
});

it('delivers nothing wrong when a change is lost altogether, and recovers at the refresh', () => {
  const packets = streamOf((n) => ({ sn: n, ts: 160 * n, flags: n < 20 ? 0x8060 : 0x8061 }), false, 100);
  expect(missed(packets, flows(1), (n) => n < 20 || n >= 30)).toEqual(Array.from({ length: 27 }, (_, at) => 30 + at));
});

it('stops believing short CRCs after three failures where there is no checksum', () => {
  const rohc = compressAll(
    streamOf((n) => ({ ...STREAMS.speech(n), checksum: false }), false, 60),
    flows(1),
  );
  for (const n of [20, 22, 24]) rohc[n][1] ^= 1;
  const decompressor = new RohcDecompressor();
  expect(rohc.map((packet) => decompressor.decompress(packet)).filter(Boolean)).toHaveLength(20 + 2 + 3);
  expect(decompressor.dropped).toEqual({ failedCheck: 3, noContext: 32, unreadable: 0 });
});

it('leaves the packets of other ports as they are', () => {
  const packets = streamOf(STREAMS.speech, false, 20);
  expect(compressAll(packets, [{ port: 4002, profile: 1, refreshMs: 1000 }]).slice(8)).toEqual(packets.slice(8));
});

it('serves more flows than it has CIDs', () => {
  expect(
    missed(
      streamOf((n) => ({ sn: n, ts: 160 * n, ssrc: Math.floor(n / 12) % 20 })),
      flows(1),
    ),
  ).toEqual([]);
});

it('restores any packet, however it is damaged before compression', () => {
  const damage = fc.record({
    n: fc.nat(39),
    at: fc.nat(62),
    octet: fc.nat(255),
    length: fc.integer({ min: 1, max: 200 }),
  });
  fc.assert(
    fc.property(fc.array(damage), fc.boolean(), (damages, ipv6) => {
      const packets = streamOf((n) => ({ ...STREAMS.speech(n), checksum: false }), ipv6, 40);
      for (const { n, at, octet, length } of damages) {
        packets[n][at] = octet;
        packets[n] = packets[n].subarray(0, length);
      }
      expect(missed(packets, flows(1))).toEqual([]);
    }),
    { seed: 1, numRuns: 150 },
  );
});

it('survives any bytes, and reads on from the next full header', () => {
  const packet = rtpPacket({ sn: 1, ts: 1 });
  const [full] = compressAll([packet], flows(1));
  const decompressor = new RohcDecompressor();
  fc.assert(
    fc.property(fc.uint8Array({ maxLength: 50 }), fc.nat(5), (bytes, kept) => {
      decompressor.decompress(Buffer.concat([full.subarray(0, kept), bytes]));
      expect(decompressor.decompress(Buffer.concat([Buffer.of(0xe0), full]))?.equals(packet)).toBe(true);
    }),
    { seed: 1, numRuns: 3000 },
  );
  expect(decompressor.dropped.unreadable).toBeGreaterThan(0);
});

// Written by hand from RFC 3095 5.7, but for the CRCs. Our compressor sends none of these.
it.each([
  ['UO-0', '0_0010_ccc', { sn: 2, ts: 320, id: 12 }],
  ['UO-1-ID', '10_0_01111 0_0010_ccc', { sn: 2, ts: 320, id: 17 }],
  ['UO-1-TS', '10_1_00101 1_0010_ccc', { sn: 2, ts: 800, id: 12, flags: 0x80e0 }],
  ['UOR-2-ID, extension 1', '110_00010 0_0_000100 1_ccccccc 01_001_100 01100100', { sn: 33, ts: 16_000, id: 53 }],
  [
    'UOR-2-TS, extension 3',
    '110_00000 1_0_000010 1_ccccccc 11_010011 01100100 10000001_01000001 00001001 01_100000 0_1100001',
    { sn: 2, ts: 321, id: 12, ttl: 9, flags: 0x8061 },
  ],
  [
    'UOR-2 that sets RND',
    '110_00001 1_0_000010 1_ccccccc 11_001010 00100110 00000001 00000000',
    { sn: 2, ts: 480, id: 256 },
  ],
])('reads %s', (_, diagram, fields) => {
  const [ir] = compressAll([rtpPacket({ sn: 1, ts: 160, id: 11, checksum: false })], flows(1));
  ir[26] &= ~0x40; // RND
  const withStride = Buffer.concat([ir.subarray(0, 40), Buffer.of(0x80, 160)]);
  withStride[3] = crc8(withStride, withStride.length, 3);
  const decompressor = new RohcDecompressor();
  decompressor.decompress(withStride);

  const packet = rtpPacket({ ...fields, checksum: false });
  const steady = [0, 1, 6, 7, 8, 9, ...Array.from({ length: 12 }, (_, at) => 12 + at), 28, 36, 37, 38, 39];
  const order = Uint8Array.from(new Set([...steady, ...Array(40).keys()]));
  const bits = diagram.replace(/c+/, ({ length }) => crcAt(length, packet, order).toString(2).padStart(length, '0'));
  const header = bits
    .replace(/[_ ]/g, '')
    .match(/.{8}/g)!
    .map((octet) => parseInt(octet, 2));
  expect(decompressor.decompress(Buffer.from([0xe1, ...header, ...packet.subarray(40)]))).toEqual(packet);
});

describe('MAX_CID', () => {
  /** Ten packets of each flow in turn, the last of them in short headers. */
  const manyFlows = (count: number, ipv6 = false) =>
    streamOf((n) => ({ sn: n, ts: 160 * n, ssrc: Math.floor(n / 10) }), ipv6, 10 * count);
  const restored = (rohc: Buffer[], decompressor: Pick<RohcDecompressor, 'decompress'>) =>
    rohc.map((packet) => decompressor.decompress(packet));

  it.each([0, 1, 15, 16, 127, 128, 16_383])(
    '%d restores every stream in every profile, within its growth',
    (maxCid) => {
      const packets = Object.values(STREAMS).flatMap((fieldsOf, index) => streamOf(fieldsOf, index % 2 === 1, 40));
      for (const profile of [0, 1, 2] as const) {
        const rohc = compressAll(packets, flows(profile), maxCid);
        for (const decompressor of [new RohcDecompressor(maxCid), new LearningDecompressor(64)])
          expect(restored(rohc, decompressor).filter((packet, n) => !packet?.equals(packets[n]))).toEqual([]);
        const growth = Math.max(...rohc.map(({ length }, n) => length - packets[n].length));
        expect(growth).toBeLessThanOrEqual(rohcGrowthBytes({ flows: [], maxCid }));
      }
    },
  );

  it('bounds the contexts, and takes the one that has been silent longest', () => {
    const rohc = compressAll(manyFlows(7), flows(1), 3);
    expect(rohc.flatMap((packet, n) => (n % 10 === 0 ? packet[0] : []))).toEqual([
      0xe1, 0xe2, 0xe3, 0xe1, 0xe2, 0xe3, 0xe1,
    ]);
  });

  it('has large CIDs behind the first octet, in two octets from 128 on', () => {
    const packets = manyFlows(300, true);
    const rohc = compressAll(packets, flows(1), 16_383);
    const start = (cid: number) => rohc[10 * (cid - 1)].subarray(0, 3).toString('hex');
    expect([1, 127, 128, 300].map(start)).toEqual(['fd0101', 'fd7f01', 'fd8080', 'fd812c']);
    expect(restored(rohc, new RohcDecompressor(16_383)).every((packet, n) => packet?.equals(packets[n]))).toBe(true);
    const narrow = new RohcDecompressor(200);
    restored(rohc, narrow);
    expect(narrow.dropped).toEqual({ unreadable: 1000, noContext: 0, failedCheck: 0 });
  });

  it('counts the largest CID in the growth of a packet', () => {
    const packets = streamOf((n) => ({ sn: n, ts: (n % 2) * 2 ** 22, ssrc: n >> 1 }), true, 300);
    for (const maxCid of [0, 15, 127, 128]) {
      const growth = Math.max(
        ...compressAll(packets, flows(1), maxCid).map(({ length }, n) => length - packets[n].length),
      );
      expect(growth).toBe(rohcGrowthBytes({ flows: [], maxCid }));
    }
  });

  it('of 0 lets a listed flow and the uncompressed ones take turns', () => {
    const packets = streamOf((n) => ({ ...STREAMS.speech(n), port: n % 20 === 19 ? 4002 : 4000 }), false, 60);
    const rohc = compressAll(packets, [{ port: 4000, profile: 1, refreshMs: 60_000 }], 0);
    expect(restored(rohc, new RohcDecompressor(0))).toEqual(packets);
    expect([rohc[19].subarray(0, 2), rohc[20].subarray(0, 2)]).toEqual([Buffer.of(0xfc, 0), Buffer.of(0xfd, 1)]);
    expect(packets[38].length - rohc[38].length).toBe(35);
  });

  it('is learnt anew when a channel changes its form', () => {
    const packets = manyFlows(3);
    const decompressor = new LearningDecompressor(64);
    for (const maxCid of [500, 15, 16, 0])
      expect(restored(compressAll(packets, flows(1), maxCid), decompressor)).toEqual(packets);
  });

  it('does not make a decompressor keep more contexts than it has room for', () => {
    const rohc = compressAll(manyFlows(5), flows(1), 100);
    const decompressor = new RohcDecompressor(100, 4);
    restored(
      rohc.filter((_, n) => n % 10 < 9),
      decompressor,
    );
    const lastOfEach = rohc.filter((_, n) => n % 10 === 9);
    expect(restored(lastOfEach, decompressor).map(Boolean)).toEqual([false, true, true, true, true]);
  });

  it.each([-1, 1.5, 16_384])('cannot be %d', (maxCid) => {
    expect(() => new RohcCompressor({ flows: [], maxCid })).toThrow(`from 0 to 16383, not ${maxCid}`);
  });
});

it('selects flows by their source and their destination', () => {
  const packets = streamOf(STREAMS.speech, false, 20);
  const [source, destination] = [12, 16].map((at) => [...packets[0].subarray(at, at + 4)]);
  const isCompressed = (selection: Partial<RohcFlow>) =>
    compressAll(packets, [{ ...flows(1)[0], ...selection }])[19].length < packets[19].length;
  const inIpv6 = [...source, ...destination, ...Array(8).fill(0)];
  const selections = [
    { source },
    { destination },
    { source: destination },
    { destination: source },
    { source: inIpv6 },
  ];
  expect(selections.map(isCompressed)).toEqual([true, true, false, false, false]);
});

it('refuses a profile that it lacks', () => {
  expect(() => new RohcCompressor({ flows: flows(3 as any) })).toThrow('must be 0, 1 or 2, not 3');
});
