import { ChannelModel } from './channel-model';
import type { ChannelSettings } from './settings';

/** Sends packet n at the time n times `gapMs`, and lists the arrivals. */
function arrivals(settings: ChannelSettings, gapMs = 1, count = 5000) {
  const model = new ChannelModel<number>(settings);
  const arrived: { packet: number; delayMs: number }[] = [];
  const collect = (untilMs: number) => {
    for (let dueMs; model.held > 0 && (dueMs = model.nextDueMs) <= untilMs;) {
      expect(model.release(dueMs - 0.001)).toBeUndefined();
      const packet = model.release(dueMs)!;
      arrived.push({ packet, delayMs: dueMs - packet * gapMs });
    }
  };
  for (let packet = 0; packet < count; packet++) {
    collect(packet * gapMs);
    for (let copies = model.copies(100, packet * gapMs); copies > 0; copies--) model.hold(packet, packet * gapMs);
  }
  collect(Infinity);
  return arrived;
}
const numbers = (arrived: { packet: number }[]) => arrived.map(({ packet }) => packet);

describe('ChannelModel', () => {
  it('spreads the delay evenly over the jitter', () => {
    const delays = arrivals({ delay: 50, jitter: 20 }, 100).map(({ delayMs }) => delayMs);
    expect([Math.min(...delays), Math.max(...delays)].map(Math.round)).toEqual([30, 70]);
    expect(delays.reduce((sum, delay) => sum + delay) / delays.length).toBeCloseTo(50, 0);
  });

  it('reorders nothing by jitter', () => {
    expect(numbers(arrivals({ delay: 500, jitter: 400 }))).toEqual([...Array(5000).keys()]);
  });

  it('holds back the set share, which others overtake', () => {
    const arrived = arrivals({ reorder: 10, 'reorder-delay': 5.5 });
    const late = arrived.filter(({ packet }, index) => index > 0 && packet < arrived[index - 1].packet);
    expect(late.length / 50).toBeCloseTo(10, -0.5);
    expect(new Set(late.map(({ delayMs }) => delayMs))).toEqual(new Set([5.5]));
    expect(new Set(numbers(arrived)).size).toBe(5000);
  });

  it('duplicates the set share, and loses the same packets whatever else it does', () => {
    const plain = numbers(arrivals({ loss: 20, seed: 3 }));
    const busy = numbers(arrivals({ loss: 20, seed: 3, duplicate: 25, reorder: 5, jitter: 3 }));
    expect(busy.length / plain.length).toBeCloseTo(1.25, 1);
    expect(new Set(busy)).toEqual(new Set(plain));
  });
});
