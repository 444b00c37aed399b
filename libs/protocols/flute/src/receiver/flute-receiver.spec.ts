// The receiver's state across rounds, versions, loss and restarts.
import { IndependentLoss } from '@bmsc/loss-model';
import fc from 'fast-check';
import {
  esiOf,
  fdtXml,
  handMade,
  handMadeFdt,
  NO_CODE_ATTRIBUTES,
  isData,
  isFdt,
  md5,
  NO_FEC,
  NOW_MS,
  raptor,
  seededBytes,
  TestReceiver,
  TestSender,
} from '../../../../../test/support/flute';
import { nextToi } from '../sender/toi';

const through = (loss: IndependentLoss, packets: Buffer[]) => packets.filter(() => !loss.drops());
const without = (esis: number[], packets: Buffer[]) => packets.filter((p) => isFdt(p) || !esis.includes(esiOf(p)));

describe('delivery', () => {
  it.each([undefined, 100, 1400])('brings files of 0, 1, 3T, 3T+1 and 4T bytes with Raptor, T %s', (symbolSize) => {
    const T = symbolSize ?? 1456;
    const files = [0, 1, 3 * T, 3 * T + 1, 4 * T].map((size) => seededBytes(size));
    const test = new TestSender();
    files.forEach((bytes, index) => test.add(bytes, { toi: index + 1, fec: raptor(20, { symbolSize }) }));
    expect(new TestReceiver().take(test.drain()).delivered.map(([, digest]) => digest)).toEqual(files.map(md5));
  });

  it('rebuilds any size from packets in any order, with duplicates', () => {
    const fec = fc.constantFrom(
      NO_FEC,
      raptor(30),
      raptor(0),
      raptor(10, { symbolSize: 48, subBlocks: 5 }),
      raptor(30, { scheme: 'raptorq' }),
      raptor(10, { scheme: 'raptorq', symbolSize: 48, subBlocks: 5 }),
    );
    const property = fc.property(
      fc.nat(200_000),
      fec,
      fc.integer({ min: 64, max: 1472 }),
      fc.nat(),
      (size, fec, maxPacketSize, seed) => {
        const bytes = seededBytes(size, seed);
        const packets = new TestSender({ maxPacketSize }).add(bytes, { fec }).drain();
        const keys = seededBytes(8 * packets.length, seed);
        const shuffled = [...packets, ...packets].map((packet, index) => ({
          packet,
          key: keys.readUInt32BE(4 * index),
        }));
        const { delivered } = new TestReceiver().take(
          shuffled.sort((a, b) => a.key - b.key).map(({ packet }) => packet),
        );
        expect(delivered).toEqual([['file-1', md5(bytes)]]);
      },
    );
    fc.assert(property, { seed: 3926, numRuns: 40 });
  });

  it('rebuilds any size from 100 kB on through 10 % loss, with 50 % redundancy', () => {
    const property = fc.property(fc.integer({ min: 100_000, max: 1_000_000 }), fc.nat(), (size, seed) => {
      const bytes = seededBytes(size, seed);
      const packets = through(new IndependentLoss(10, seed), new TestSender().add(bytes, { fec: raptor(50) }).drain());
      expect(new TestReceiver().take(packets).delivered).toEqual([['file-1', md5(bytes)]]);
    });
    fc.assert(property, { seed: 5053, numRuns: 20 });
  });

  it('hands on each block as it is decoded, and holds none', () => {
    const far = new TestReceiver();
    let mostHeld = 0;
    for (const packet of new TestSender().add(seededBytes(20 * 64 * 1456)).drain()) {
      mostHeld = Math.max(mostHeld, far.take([packet]).receiver.heldBytes);
    }
    expect(far.of('block')).toHaveLength(20);
    expect(mostHeld).toBeLessThan(1.5 * 64 * 1456);
  });
});

describe('a carousel', () => {
  const files = [seededBytes(30_000, 1), seededBytes(300, 2), seededBytes(0)];
  const everyFile = files.map((bytes, index) => [`file-${index + 1}`, md5(bytes)]);

  function cycles(count: number, fec = raptor(20), gapMs = 0): Buffer[][] {
    const test = new TestSender();
    return Array.from({ length: count }, (_, round) => {
      files.forEach((bytes, index) => test.add(bytes, { toi: index + 1, fec, round, last: false }));
      return test.drain(NOW_MS + round * gapMs);
    });
  }

  it('gives every file to a receiver that joins in the third cycle', () => {
    const [, , third, fourth] = cycles(4);
    expect(new TestReceiver().take(third).delivered).toEqual(everyFile);
    expect(new TestReceiver().take([...third.slice(20), ...fourth]).delivered.sort()).toEqual(everyFile);
  });

  it.each([0, 3600_000])('delivers each file once, with cycles %i ms apart', (gapMs) => {
    const far = new TestReceiver();
    cycles(3, raptor(20), gapMs).forEach((packets, round) => far.take(packets, NOW_MS + round * gapMs));
    expect(far.delivered).toEqual(everyFile);
  });

  it('adds up the rounds under loss that no single round survives', () => {
    const loss = new IndependentLoss(50, 1);
    const rounds = cycles(8, NO_FEC).map((packets) => through(loss, packets));
    expect(rounds.flatMap((packets) => new TestReceiver().take(packets).delivered)).not.toContainEqual(everyFile[0]);
    expect(new TestReceiver().take(rounds.flat()).delivered.sort()).toEqual(everyFile);
  });

  it('finishes an object whose open blocks do not all fit the memory', () => {
    const bytes = seededBytes(10 * 64 * 1456);
    const packets = new TestSender().add(bytes).drain();
    const far = new TestReceiver({ maxSymbolBytes: 400_000 });
    for (let round = 0; round < 10; round++) {
      far.take(without([round], packets));
      expect(far.receiver.heldBytes).toBeLessThan(410_000);
    }
    expect(far.delivered).toEqual([['file-1', md5(bytes)]]);
  });
});

describe('versions of a URL', () => {
  const version = (test: TestSender, toi: number, size = 3000) =>
    test.add(seededBytes(size, toi), { toi, contentLocation: 'news' }).drain();
  const delivery = (toi: number, size = 3000) => ['news', md5(seededBytes(size, toi))];

  it('delivers 10,000 updates, while the FDT size and the memory stay flat', () => {
    const [test, far] = [new TestSender(), new TestReceiver()];
    const [sizes, held] = [new Set<number>(), new Set<number>()];
    let toi = 60_000;
    for (let update = 0; update < 10_000; update++) {
      toi = nextToi(toi, new Set([toi]));
      const packets = version(test, toi, 20);
      sizes.add(packets[0].length);
      held.add(far.take([packets[0], ...packets.filter(isData)]).receiver.heldBytes);
    }
    expect([far.delivered.length, far.delivered.at(-1)]).toEqual([10_000, delivery(toi, 20)]);
    expect(Math.max(...sizes) - Math.min(...sizes)).toBe('65535'.length - '1'.length);
    expect(held.size).toBe(1);
  });

  it('never lets an old version follow a newer one', () => {
    const test = new TestSender();
    const [old, recent] = [version(test, 1), version(test, 2)];
    expect(new TestReceiver().take([...recent, ...old]).delivered).toEqual([delivery(2)]);
    const overtaken = new TestReceiver().take([old[0], ...recent, ...old]);
    expect([overtaken.delivered, overtaken.of('superseded').length]).toEqual([[delivery(2)], 1]);
  });

  it('follows a sender that starts again with the same TOI and instance id', () => {
    const again = new TestSender().add(seededBytes(3000, 2), { contentLocation: 'news' }).drain();
    expect(new TestReceiver().take([...version(new TestSender(), 1), ...again]).delivered).toEqual([
      delivery(1),
      delivery(2),
    ]);
  });

  it('delivers the same file again in a session that follows a closed one', () => {
    const test = new TestSender().add(seededBytes(10));
    test.sender.close();
    const packets = test.drain();
    const far = new TestReceiver().take(packets).take(packets, NOW_MS + 5000);
    expect([far.delivered.length, far.of('closed').length]).toEqual([2, 2]);
  });
});

describe('a session that begins right after a close flag', () => {
  const closing = (test: TestSender) => (test.sender.close(), test.drain());
  const bytes = seededBytes(10 * 1456);
  const packets = new TestSender().add(bytes).drain();
  const [fdt, data] = [packets.filter(isFdt).slice(0, 1), packets.filter(isData)];

  it.each([
    ['its FDT', [...fdt, ...data.slice(0, 5)], data.slice(5)],
    ['its first symbols', data.slice(0, 5), [...data.slice(5), ...fdt]],
  ])('keeps %s', (_, soon, later) => {
    const far = new TestReceiver().take(closing(new TestSender())).take(soon, NOW_MS + 100);
    expect(far.take(later, NOW_MS + 3000).delivered).toEqual([['file-1', md5(bytes)]]);
    expect(far.of('failed')).toEqual([]);
  });

  it('may use the TOI and the location again without a digest, under a lower instance id', () => {
    const [first, second] = [1, 2].map((seed) => seededBytes(3000, seed));
    const sent = (bytes: Buffer, toi: number, next: number) =>
      closing(
        new TestSender({ fdtInstances: { next, limit: Infinity } }).add(bytes, {
          toi,
          contentLocation: 'news',
          contentMd5: undefined,
        }),
      );
    const far = new TestReceiver().take([...sent(first, 1, 9), ...sent(second, 1, 5), ...sent(first, 2, 1)]);
    expect(far.delivered.map(([, digest]) => digest)).toEqual([first, second, first].map(md5));
  });
});

describe('full FDT snapshots (TS 26.346 7.2.14)', () => {
  const snapshot = (id: number, ...tois: number[]) => {
    const files = tois.map((toi) => `<File TOI="${toi}" Content-Location="f${toi}" Content-Length="200"/>`);
    return handMadeFdt(fdtXml(files.join(''), `${NO_CODE_ATTRIBUTES} xmlns:m="urn:m" m:FullFDT="true"`), { id });
  };

  it('end the transmission of what they leave out, and give way to the highest id', () => {
    const far = new TestReceiver().take([
      snapshot(1, 1, 2),
      handMade(Buffer.alloc(100)),
      snapshot(3, 2),
      snapshot(2, 3),
    ]);
    far.receiver.advance(NOW_MS + 1000);
    expect(far.of('incomplete').map(({ object }) => object.file.toi)).toEqual([1]);
    expect(far.of('described').map(({ object }) => object.file.toi)).toEqual([1, 2]);
  });
});

describe('an incomplete object', () => {
  const bytes = seededBytes(10 * 1456);
  const packets = new TestSender().add(bytes).drain();

  it('is reported with its missing symbols once it is closed, and can still be finished', () => {
    const far = new TestReceiver().take(without([2, 3, 4, 7], packets));
    far.receiver.advance(NOW_MS + 500);
    expect(far.of('incomplete')).toEqual([]);
    far.receiver.advance(NOW_MS + 1000);
    expect(far.of('incomplete')[0].object.missingSymbols()).toEqual([
      {
        sbn: 0,
        sourceSymbols: 10,
        receivedSymbols: 6,
        esiRanges: [
          [2, 4],
          [7, 7],
        ],
      },
    ]);
    expect(far.take(packets, NOW_MS + 2000).delivered).toEqual([['file-1', md5(bytes)]]);
  });

  it('makes room for a newer one', () => {
    const far = new TestReceiver({ maxSymbolBytes: 40_000 }).take(without([2], packets));
    far.take(new TestSender().add(bytes, { toi: 2 }).drain());
    expect(far.of('failed')).toMatchObject([
      { object: { file: { toi: 1 } }, reason: expect.stringMatching(/make room/) },
    ]);
    expect(far.delivered).toEqual([['file-2', md5(bytes)]]);
  });
});
