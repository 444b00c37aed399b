import {
  isData,
  isFdt,
  md5,
  NO_FEC,
  raptor,
  seededBytes,
  TestReceiver,
  TestSender,
  toiOf,
} from '../../../../../test/support/flute';

const take = (sender: TestSender, count: number) => Array.from({ length: count }, () => sender.next()!);
const runsOf = (packets: Buffer[]) =>
  packets
    .filter(isData)
    .map(toiOf)
    .filter((toi, at, all) => toi !== all[at - 1]);

it.each([
  ['No-Code', NO_FEC, 200_000, Infinity],
  ['Raptor in two blocks', raptor(15, { symbolSize: 16 }), 16 * 8195, Infinity],
  ['Raptor, held in slices', raptor(10), 900_000, 0],
])('an interrupted object goes on with its next packet, behind its FDT: %s', (_, fec, size, bytesLeft) => {
  const [large, alert] = [seededBytes(size), Buffer.from('Leave the beach now.')];
  const start = () => new TestSender({ blockBudget: { bytesLeft } }).add(large, { fec });
  const whole = start().drain().filter(isData).map(md5);
  const sender = start();
  const packets = take(sender, 60);
  sender.add(alert, { toi: 2 }).sender.prioritize(['2']);
  while (sender.of('sent').length === 0) packets.push(sender.next()!);
  const rest = sender.drain();
  packets.push(...rest);

  expect(runsOf(packets)).toEqual([1, 2, 1]);
  expect(packets.filter((packet) => toiOf(packet) === 1).map(md5)).toEqual(whole);
  expect(isFdt(rest[0])).toBe(true);
  expect(rest[0].toString()).toContain('file-1');
  expect(sender.of('started').map(({ id }) => id)).toEqual(['1', '2']);
  expect(new TestReceiver().take(packets).delivered).toEqual([
    ['file-2', md5(alert)],
    ['file-1', md5(large)],
  ]);
});

it.each([
  [['3'], [1, 3, 1, 2]],
  [
    ['3', '2'],
    [1, 3, 2, 1],
  ],
  [
    ['1', '3'],
    [1, 3, 2],
  ],
  [
    ['gone', '1'],
    [1, 2, 3],
  ],
  [[], [1, 2, 3]],
])('prioritizing %j gives the order %j', (ids, order) => {
  const sender = new TestSender();
  for (const toi of [1, 2, 3]) sender.add(seededBytes(20_000), { toi });
  const packets = take(sender, 8);
  while (sender.sender.prepareAhead());
  sender.sender.prioritize(ids);
  expect(runsOf([...packets, ...sender.drain()])).toEqual(order);
});

it.each(['withdraw', 'release'] as const)('%s frees the blocks of an interrupted object', (end) => {
  const blockBudget = { bytesLeft: 10_000_000 };
  const sender = new TestSender({ blockBudget }).add(seededBytes(900_000), { fec: raptor(10) });
  take(sender, 5);
  sender.add(seededBytes(10), { toi: 2 }).sender.prioritize(['2']);
  expect(blockBudget.bytesLeft).toBeLessThan(10_000_000);
  sender.sender[end]('1');
  expect(blockBudget.bytesLeft).toBe(10_000_000);
  expect(runsOf(sender.drain())).not.toContain(1);
});
