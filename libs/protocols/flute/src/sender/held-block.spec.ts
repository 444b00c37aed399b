import { isData, raptor, seededBytes, TestSender } from '../../../../../test/support/flute';
import type { FecChoice } from './transmission';

const wire = (packets: Buffer[]) => packets.map((packet) => packet.toString('base64'));

describe('a block beyond the budget', () => {
  const cases: [string, number, FecChoice, number?][] = [
    ['several symbols a packet', 600_001, raptor(20)],
    ['sub-blocks of two sizes, and padding', 1_500_003, raptor(20, { symbolSize: 1000, subBlocks: 7 })],
    ['padding across sub-blocks', 65_000 * 9 + 1, raptor(20, { symbolSize: 65_000, subBlocks: 255 }), 65_100],
    ['two blocks', 80 * 8200, raptor(5, { symbolSize: 80 })],
    ['no redundancy', 700_000, raptor(0)],
    ['RaptorQ', 900_001, { scheme: 'raptorq', redundancyPercent: 10, subBlocks: 3 }],
  ];

  it.each(cases)('gives the same packets as one held whole: %s', (_, length, fec, maxPacketSize = 1472) => {
    const bytes = seededBytes(length);
    const send = (bytesLeft: number, ahead: boolean) => {
      const blockBudget = { bytesLeft };
      let reads = 0;
      const test = new TestSender({ maxPacketSize, blockBudget }).add(bytes, { fec, round: 2 }, (target, at) => {
        reads++;
        expect(bytes.copy(target, 0, at)).toBe(target.length);
      });
      const packets = [];
      for (let packet; (packet = test.next());) {
        packets.push(packet);
        while (ahead && test.sender.prepareAhead());
      }
      expect(blockBudget.bytesLeft).toBe(bytesLeft);
      return { packets: wire(packets), reads };
    };
    const whole = send(1e9, true);
    for (const sliced of [send(0, true), send(0, false)]) {
      expect(sliced.reads).toBeGreaterThan(whole.reads);
      expect(sliced.packets).toEqual(whole.packets);
    }
  });

  it.each([true, false])('fails its transmission alone when a later read fails (ahead: %s)', (ahead) => {
    let broken = false;
    const blockBudget = { bytesLeft: 0 };
    const test = new TestSender({ blockBudget }).add(seededBytes(2_000_000), { fec: raptor(20) }, () => {
      if (broken) throw new Error('It has gone.');
    });
    test.add(Buffer.from('abc'), { toi: 2 }).next();
    broken = true;
    if (ahead) test.sender.prepareAhead();
    expect(test.drain().filter(isData).at(-1)?.toString()).toMatch(/abc$/);
    expect(test.of('failed')).toEqual([{ type: 'failed', id: '1', reason: 'It has gone.' }]);
    expect(test.of('sent')).toEqual([{ type: 'sent', id: '2' }]);
  });
});

it('shares the budget among senders, and has it back from a withdrawn file', () => {
  const blockBudget = { bytesLeft: 1_500_000 };
  const fec = raptor(20, { symbolSize: 1000 });
  const senders = [1, 2].map(() => new TestSender({ blockBudget }).add(seededBytes(1_000_000), { fec }));
  for (const one of senders) one.next();
  expect(blockBudget.bytesLeft).toBe(500_000);
  for (const { sender } of senders) sender.withdraw('1');
  expect(blockBudget.bytesLeft).toBe(1_500_000);
});
