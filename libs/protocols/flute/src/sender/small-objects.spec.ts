import { IndependentLoss } from '@bmsc/loss-model';
import { isData, raptor, seededBytes, TestReceiver, TestSender } from '../../../../../test/support/flute';

const packetsOf = (size: number, protectSmallObjects: boolean) =>
  new TestSender().add(seededBytes(size), { fec: raptor(20, { protectSmallObjects }) }).drain();

it.each([3000, 9000, 20_000])('gets a protected file of %d bytes through 10 %% loss, 99 times in 100', (size) => {
  const packets = packetsOf(size, true);
  const loss = new IndependentLoss(10, size);
  const runs = Array.from({ length: 300 }, () => new TestReceiver().take(packets.filter(() => !loss.drops())));
  expect(runs.filter(({ delivered }) => delivered.length === 1).length).toBeGreaterThanOrEqual(297);
});

it('adds nothing to a file that has eight packets of repair anyway', () => {
  expect(packetsOf(100_000, true).filter(isData)).toEqual(packetsOf(100_000, false).filter(isData));
});
