import { planFec } from '.';
import { bestPacketBytes, wastagePercent } from './packet-size';
import { RadioLink } from './radio';

const SMALL = { sizeBytes: 4000, payloadBytes: 456, pduBytes: 640, blerPercent: 10, trials: 100 };

describe('planFec', () => {
  it('repeats with its seed, and only then', () => {
    expect(planFec({ ...SMALL, seed: 5 })).toEqual(planFec({ ...SMALL, seed: 5 }));
    expect(planFec({ ...SMALL, seed: 5 }).curve).not.toEqual(planFec({ ...SMALL, seed: 6 }).curve);
  });

  it('needs nothing without loss', () => {
    expect(planFec({ ...SMALL, blerPercent: 0 })).toMatchObject({ overheadPercent: 0, idealPercent: 0 });
  });

  it('finds Raptor above the ideal code, and RaptorQ at it', () => {
    const [raptor, raptorQ] = (['raptor', 'raptorq'] as const).map((scheme) =>
      planFec({ ...SMALL, sizeBytes: 500_000, blerPercent: 5, targetPercent: 50, scheme }),
    );
    expect(raptor.overheadPercent).toBeGreaterThan(raptor.idealPercent);
    expect(raptorQ.overheadPercent).toBeCloseTo(raptorQ.idealPercent, 0);
    expect(raptorQ.decodingFailures[0]).toEqual({ surplusPercent: 1, blocks: 100, failed: 0 });
  });

  it('asks of each of several blocks what recovers them all', () => {
    const link = { payloadBytes: 60_000, pduBytes: 60_000, blerPercent: 5, scheme: 'raptorq' as const, trials: 100 };
    const one = planFec({ ...link, sizeBytes: 12_000_000, trials: 600, targetPercent: 100 * 0.5 ** (1 / 10) });
    const ten = planFec({ ...link, sizeBytes: 120_000_000, targetPercent: 50 });
    expect([one, ten].map(({ parameters }) => parameters.sourceBlocks)).toEqual([1, 10]);
    expect(Math.abs(ten.overheadPercent - one.overheadPercent)).toBeLessThanOrEqual(1);
  });

  it.each([
    [{ blerPercent: 100 }, /block error rate is 100 %/],
    [{ blerPercent: 90 }, /No overhead up to 600 % recovers/],
    [{ targetPercent: 100 }, /target is 100 %/],
    [{ targetPercent: 99.9 }, /99.9 % takes 1000 to 1000000 trials, not 100/],
    [{ sizeBytes: 12 }, /12 bytes is too small/],
    [{ pduBytes: 0 }, /PDU size is 0/],
  ])('refuses %j', (change, message) => expect(() => planFec({ ...SMALL, ...change })).toThrow(message));
});

it.each([
  [500, 640],
  [500, 37],
  [101, 1280],
])('loses a packet of %d bytes with any of the PDUs of %d bytes that it touches', (packetBytes, pduBytes) => {
  const link = new RadioLink({ packetBytes, pduBytes, blerPercent: 10 }, 7);
  let arrived = 0;
  for (let packet = 0; packet < 200_000; packet++) {
    if (packet % 100 === 0) link.restart();
    if (link.carry()) arrived++;
  }
  let expected = 0;
  for (let start = 0; start < pduBytes; start++)
    expected += 0.9 ** Math.ceil((start + packetBytes) / pduBytes) / pduBytes;
  expect(arrived / 200_000).toBeCloseTo(expected, 2);
});

it.each([
  [640, 10, 531, 26.6],
  [30, 1, 364, 25.2],
])(
  'gives the packet sizes of TR 26.946 6.1.4.1, for PDUs of %d bytes',
  (pduBytes, blerPercent, packetBytes, wastage) => {
    expect(bestPacketBytes({ pduBytes, blerPercent }, 44)).toBe(packetBytes);
    expect(wastagePercent({ packetBytes, pduBytes, blerPercent }, 44)).toBeCloseTo(wastage, 1);
  },
);
