import { type Series, trendsOf, type Unit } from './growth';
import { faultsOf, type Outcome } from './judge';
import { ObjectLedger } from './object-ledger';
import { balanceOfPackets } from './packet-ledger';
import { scheduleOf } from './schedule';

const faults = (parts: Partial<Outcome>) =>
  faultsOf({
    startMs: 0,
    kills: [],
    objects: [],
    packets: [],
    trends: [],
    channel: { received: 0, dropped: 0 },
    longestStallMs: 0,
    ...parts,
  });

describe('the objects of a soak run', () => {
  function ledgerOf(sent: string | undefined, received: string | undefined) {
    const ledger = new ObjectLedger('News');
    if (received) ledger.note('received', 'a.bin', received);
    ledger.note('acknowledged', 'a.bin', 'right');
    if (sent) ledger.note('sent', 'a.bin', sent);
    return ledger;
  }

  it.each([
    ['pass when they were sent and received', 'right', 'right', []],
    ['fail when one did not arrive', 'right', undefined, ['News: a.bin right: not received']],
    ['fail when one arrived with other bytes', 'right', 'wrong', ['News: a.bin right: not received']],
    ['fail when one came by repair alone', undefined, 'right', ['News: a.bin right: not sent']],
  ])('%s', (_, sent, received, expected) => {
    expect(faults({ objects: [ledgerOf(sent, received).balance()] })).toEqual(expected);
  });

  it('fail when an id came again, or a session did nothing', () => {
    const ledger = ledgerOf('right', 'right');
    ledger.reused.add('TOI 3 came again with other bytes.');
    expect(faults({ objects: [ledger.balance(), new ObjectLedger('Idle').balance()] })).toEqual([
      'News: TOI 3 came again with other bytes.',
      'Idle: nothing was acknowledged.',
    ]);
  });
});

describe('the packets of a soak run', () => {
  const balance = (received: number[], damaged = 0) =>
    balanceOfPackets({ session: 'Radio', offeredMs: [1000, 2000, 3000], received: new Set(received), damaged }, [
      { fromMs: 1500, untilMs: 2500 },
    ]);

  it('may be lost in an outage only, and never be damaged', () => {
    expect(balance([0, 2])).toMatchObject({ offered: 3, received: 2, lostInOutages: 1 });
    expect(faults({ packets: [balance([0, 2])] })).toEqual([]);
    expect(faults({ packets: [balance([0], 1)] })).toEqual([
      'Radio: 1 lost outside outages, at 3 s.',
      'Radio: 1 arrived with other bytes.',
    ]);
  });
});

describe('the measures of a soak run', () => {
  /** The measure of a process, in a run of 30 minutes whose last kill is at 17. */
  function judged(unit: Unit, valueAt: (minute: number) => number, minutes = 30) {
    const samples: Series['samples'] = [];
    for (let atMs = 0; atMs < minutes * 60_000; atMs += 5000) samples.push({ atMs, value: valueAt(atMs / 60_000) });
    const { filled, warmedUp, after } = scheduleOf(0, 30 * 60_000);
    return faults({ trends: trendsOf([{ name: 'it', unit, samples }], [filled, warmedUp], after) });
  }

  it('are flat through a warm-up, waves and a spike', () => {
    expect(judged('MB resident', (minute) => Math.min(200, 100 + 40 * (minute % 17)))).toEqual([]);
    expect(judged('MB resident', (minute) => (minute > 20 && minute < 24 ? 140 : 170))).toEqual([]);
    expect(judged('rows', (minute) => 100 + 80 * (minute % 0.5))).toEqual([]);
    expect(judged('descriptors', (minute) => (minute > 29.5 ? 90 : 30))).toEqual([]);
  });

  it.each<[Unit, number, number]>([
    ['MB resident', 150, 3],
    ['MB of live heap', 50, 0.4],
    ['descriptors', 30, 1],
    ['rows', 0, 1.5],
    ['MB on disk', 5, 0.3],
  ])('fail when %s grow from %d by %d a minute', (unit, start, slope) => {
    expect(judged(unit, (minute) => start + slope * (minute % 17))).toEqual([expect.stringMatching(/^it: grew from/)]);
  });

  it('fail without enough samples', () => {
    expect(judged('rows', () => 1, 27)).toEqual(['it: too few samples of rows.']);
  });
});
