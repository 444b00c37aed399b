import { FanOut } from './fan-out';
import { Batch } from './output';

function branch(accepts: (count: number) => number) {
  const got: number[] = [];
  const send = (batch: Batch) => {
    const count = state.accepts(batch.count);
    got.push(...batch.offsets.subarray(0, count));
    return count;
  };
  const open = async () => ({ send, close: async () => undefined });
  const state = { got, accepts, open, describeFailure: (error: unknown) => (error as Error).message };
  return state;
}

/** Offers the packets from `first` up to `end` as the pacer does, a millisecond apart. */
async function offer(fanOut: FanOut, first: number, end: number) {
  for (let position = first; position < end; jest.advanceTimersByTime(1)) {
    const batch = Object.assign(new Batch(), { position });
    for (let packet = position; packet < Math.min(end, position + 10); packet++) batch.add(packet, 1, 1);
    position += await fanOut.send(batch);
  }
}

const range = (first: number, end: number) => Array.from({ length: end - first }, (_, index) => first + index);
const refuse = (): number => {
  throw new Error('no route');
};

describe('FanOut', () => {
  beforeEach(() => jest.useFakeTimers());
  afterEach(() => jest.useRealTimers());

  it('gives every output every packet once, though each is congested in its own way', async () => {
    let attempts = 0;
    const all = [
      branch((count) => count),
      branch((count) => Math.min(count, 3)),
      branch((count) => Math.min(count, attempts++ % 7)),
    ];
    await offer(await FanOut.open(all), 0, 200);
    for (const { got } of all) expect(got).toEqual(range(0, 200));
  });

  it.each([
    ['fails', refuse, 'no route'],
    ['stays congested', () => 0, 'it stays congested'],
  ])('goes on without an output that %s, and takes it back later', async (_, accepts, trouble) => {
    const [good, bad] = [branch((count) => count), branch(accepts)];
    const fanOut = await FanOut.open([good, bad]);
    await offer(fanOut, 0, 50);
    expect(fanOut.trouble).toBe(trouble);
    bad.accepts = good.accepts;
    jest.advanceTimersByTime(250);
    await offer(fanOut, 50, 100);
    expect([good.got, bad.got, fanOut.trouble]).toEqual([range(0, 100), range(50, 100), undefined]);
  });

  it('fails when all its outputs do', async () => {
    await expect(offer(await FanOut.open([branch(refuse), branch(refuse)]), 0, 1)).rejects.toThrow('no route');
  });
});
