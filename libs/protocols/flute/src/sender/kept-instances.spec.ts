import { isFdt, NOW_MS, raptor, seededBytes, TestReceiver, TestSender } from '../../../../../test/support/flute';

const [A, B] = [seededBytes(5000, 1), seededBytes(5000, 2)];
const AGAIN = { last: false };
/** EXT_FDT is the first extension, and has the id in its last 20 bits. */
const idsOf = (packets: Buffer[]) => [...new Set(packets.filter(isFdt).map((one) => one.readUInt32BE(12) & 0xfffff))];

it('each unchanged object of a carousel keeps its FDT instance, which goes before it in every round', () => {
  const sender = new TestSender();
  const rounds = [0, 1, 2].map((round) => {
    const pass = { round, last: round === 2, fec: raptor(20) };
    return sender
      .add(A, pass)
      .add(B, { ...pass, toi: 2 })
      .drain(NOW_MS + round * 70_000);
  });
  expect(rounds.map(idsOf)).toEqual(Array(3).fill([0, 1]));
  expect(sender.of('fdt')).toHaveLength(2);
  expect(new TestReceiver().take(rounds[2], NOW_MS + 140_000).delivered).toHaveLength(2);
});

it('an instance is renewed halfway to its expiry, and the new one is kept', () => {
  const sender = new TestSender({ fdtLifetimeSeconds: 100 });
  const ids = [0, 49, 50, 99, 100].map((seconds) => idsOf(sender.add(A, AGAIN).drain(NOW_MS + seconds * 1000)));
  expect(ids).toEqual([[0], [0], [1], [1], [2]]);
});

it.each([
  ['TOI', { toi: 2, contentLocation: 'file-1' }],
  ['type', { contentType: 'text/plain' }],
  ['FEC', { fec: raptor(10) }],
  ['cache directive', { noCache: true }],
])('another %s brings a new instance, and so does the return to the old one', (_, change) => {
  const sender = new TestSender();
  const ids = [{}, change, {}].map((pass) => idsOf(sender.add(A, { ...AGAIN, ...pass }).drain()));
  expect(ids).toEqual([[0], [1], [2]]);
});

it('a kept instance needs no further id', () => {
  const sender = new TestSender({ fdtInstances: { next: 7, limit: 8 } });
  expect(idsOf(sender.add(A, AGAIN).add(A, AGAIN).drain())).toEqual([7]);
  expect(sender.of('sent')).toHaveLength(2);
});
