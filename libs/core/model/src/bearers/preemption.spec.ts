import fc from 'fast-check';
import type { Qos } from '../types/session';
import type { Area } from './areas';
import { displacedBearers, peakAfterPreemptionKbps, type Contender } from './preemption';
import { arpAsksForMore, canPreempt, isBearerQci } from './qos';

const area = (capacity: number | undefined, reserved = 0): Area => ({
  name: 'town',
  sais: [1, 2],
  cells: [],
  'capacity-kbps': capacity,
  'reserved-kbps': reserved,
});
const strong = (arpLevel: number): Qos => ({ arpLevel, mayPreempt: true });
type Row = [rateKbps: number, qos?: Qos, more?: Partial<Contender>];
const contenders = (rows: Row[]): Contender[] =>
  rows.map(([rateKbps, qos, more], bearerId) => ({ bearerId, rateKbps, qos, sais: [1], isOnAir: true, ...more }));

describe('in an area of 1000 kbit/s', () => {
  it.each<[string, Row[], number[]]>([
    ['nothing gives way while all fits', [[500, strong(1)], [500]], []],
    ['an ordinary bearer gives way', [[501, strong(8)], [500]], [1]],
    ['priority alone takes nothing', [[600, { arpLevel: 1 }], [600]], []],
    ['an equal level is not pre-empted', [[600, strong(9)], [600]], []],
    ['one that is not vulnerable stays', [[400, strong(1)], [400, { arpLevel: 15, preemptable: false }], [400]], [2]],
    [
      'the lowest priority goes first',
      [
        [400, strong(1)],
        [400, { arpLevel: 12 }],
        [400, { arpLevel: 3 }],
      ],
      [1],
    ],
    ['a low one stays if its going would not help', [[500, strong(1)], [100, { arpLevel: 15 }], [600]], [2]],
    ['one large bearer goes, and not two small ones', [[400, strong(1)], [400], [200], [200], [200]], [1]],
    ['a newcomer does not replace its equal', [[500, strong(1)], [100, {}, { isOnAir: false }], [500]], [1]],
    [
      'bearers in different SAIs do not meet',
      [
        [600, strong(1)],
        [600, {}, { sais: [2] }],
      ],
      [],
    ],
    [
      'one that has given way takes nothing elsewhere',
      [
        [600, strong(1)],
        [600, strong(5), { sais: [1, 2] }],
        [600, {}, { sais: [2] }],
      ],
      [1],
    ],
  ])('%s', (_, rows, expected) => {
    expect([...displacedBearers([area(1000)], contenders(rows)).keys()]).toEqual(expected);
  });
});

it('says where the room was lacking, and for whom', () => {
  const both = contenders([
    [600, strong(3), { sais: [2] }],
    [600, {}, { sais: [1, 2] }],
  ]);
  expect([...displacedBearers([area(1000)], both)]).toEqual([[1, { area: 'town', sai: 2, arpLevel: 3 }]]);
  expect(displacedBearers([area(undefined)], both).size).toBe(0);
});

it('has a high priority use the reserve before it pre-empts, and keeps a low one out of it', () => {
  const count = (level: number) =>
    displacedBearers(
      [area(1000, 300)],
      contenders([
        [300, strong(level)],
        [700, { arpLevel: 15 }],
      ]),
    ).size;
  expect([count(8), count(9)]).toEqual([0, 1]);
});

it('keeps whatever was admitted within the capacity, whichever bearers are paused, and displaces none needlessly', () => {
  const bearer = fc.record({
    rateKbps: fc.integer({ min: 1, max: 800 }),
    sais: fc.subarray([1, 2], { minLength: 1 }),
    qos: fc.record({ arpLevel: fc.integer({ min: 1, max: 15 }), mayPreempt: fc.boolean(), preemptable: fc.boolean() }),
    isOnAir: fc.boolean(),
    isPaused: fc.boolean(),
  });
  const load = (all: Contender[], sai: number) =>
    all.reduce((sum, one) => sum + (one.sais.includes(sai) ? one.rateKbps : 0), 0);
  const fitsBeside = (others: Contender[], one: Contender) =>
    one.sais.every((sai) => load(others, sai) + one.rateKbps <= 1000);
  const property = fc.property(fc.array(bearer, { maxLength: 30, size: 'max' }), (asked) => {
    const admitted: (Contender & { isPaused: boolean })[] = [];
    for (const one of asked.map((own, index) => ({ ...own, bearerId: index + 1 }))) {
      if (
        fitsBeside(
          admitted.filter(({ qos }) => !canPreempt(one.qos, qos)),
          one,
        )
      )
        admitted.push(one);
    }
    const wanting = admitted.filter(({ isPaused }) => !isPaused);
    const displaced = displacedBearers([area(1000)], wanting);
    const kept = wanting.filter(({ bearerId }) => !displaced.has(bearerId));
    for (const sai of [1, 2]) {
      const booked = admitted
        .filter(({ sais }) => sais.includes(sai))
        .map((one) => ({ ...one, startMs: 0, stopMs: null }));
      expect(load(kept, sai)).toBeLessThanOrEqual(1000);
      expect(peakAfterPreemptionKbps(booked)).toBeLessThanOrEqual(1000);
    }
    expect(wanting.filter((one) => displaced.has(one.bearerId) && fitsBeside(kept, one))).toEqual([]);
    const afterwards = wanting.map((one) => ({ ...one, isOnAir: !displaced.has(one.bearerId) }));
    expect(new Set(displacedBearers([area(1000)], afterwards).keys())).toEqual(new Set(displaced.keys()));
  });
  fc.assert(property, { seed: 23_203, numRuns: 1000 });
});

it('counts the victims by themselves, and not on top of the bearer that pre-empts them', () => {
  const peak = (rows: Row[]) =>
    peakAfterPreemptionKbps(
      contenders(rows).map((one) => ({ ...one, bearerId: one.bearerId + 1, startMs: 0, stopMs: null })),
    );
  expect(peak([[700, strong(1)], [400], [400]])).toBe(800);
  expect(peak([[700, strong(1)], [400], [400, { preemptable: false }]])).toBe(1100);
});

it.each<[Qos | undefined, Qos, boolean]>([
  [undefined, {}, false],
  [{}, { mayPreempt: true }, false],
  [{}, { arpLevel: 12 }, false],
  [{}, { arpLevel: 5 }, true],
  [{}, { preemptable: false }, true],
  [{ arpLevel: 8 }, {}, true],
  [strong(2), { arpLevel: 2 }, true],
  [strong(2), strong(3), true],
])('a change of the ARP from %j to %j is judged again: %s', (granted, wanted, expected) => {
  expect(arpAsksForMore(granted, wanted)).toBe(expected);
});

it("takes the guaranteed-rate QCIs and the operator's own", () => {
  expect([0, 1, 5, 9, 65, 69, 76, 80, 85, 127, 128, 254, 255].filter(isBearerQci)).toEqual([1, 65, 76, 85, 128, 254]);
});
