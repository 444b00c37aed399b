import { type Batch, readBatch } from './batch';
import { BatchQueue } from './batch-queue';

describe('BatchQueue', () => {
  let posted: Batch[];
  let queue: BatchQueue;
  const add = (text: string, datagramBytes = text.length, source = 'a') =>
    queue.add(Buffer.from(`-${text}-`), 1, 1 + text.length, datagramBytes, { address: source, port: 1 });
  const read = (batch: Batch) => {
    const lines: string[] = [];
    readBatch(batch, (payload, source, ms) =>
      lines.push(`${ms} ${batch.sources[source].address} ${Buffer.from(payload)}`),
    );
    return lines;
  };

  beforeEach(() => {
    jest.useFakeTimers({ now: 1000 });
    posted = [];
    queue = new BatchQueue((batch) => posted.push(batch), new Int32Array(1));
  });
  afterEach(() => jest.useRealTimers());

  it('hands on each datagram of a run, and empty ones, with their sender and time', () => {
    add('abcdefg', 3);
    jest.advanceTimersByTime(2);
    add('', 0, 'b');
    add('h');
    jest.advanceTimersByTime(3);
    expect(posted.map(read)).toEqual([['1000 a abc', '1000 a def', '1000 a g', '1002 b ', '1002 a h']]);
  });

  it('gathers a trickle in one batch while the listener is busy, and uses its memory again', () => {
    for (const text of ['1', '2', '3']) {
      add(text);
      jest.advanceTimersByTime(100);
    }
    expect(posted).toHaveLength(1);
    queue.takeBack(posted[0].memory);
    expect(read(posted[1])).toEqual(['1100 a 2', '1200 a 3']);
    add('4');
    queue.flush();
    expect(posted[2].memory === posted[0].memory).toBe(true);
  });

  it('drops and counts what comes once 64 MiB wait', () => {
    const run = Buffer.alloc(60_000);
    for (let sent = 0; sent < 1200; sent++) queue.add(run, 0, run.length, 30_000, { address: 'a', port: 1 });
    expect(posted).toHaveLength(64);
    queue.flush();
    let kept = 0;
    for (const batch of posted) readBatch(batch, () => kept++);
    expect([kept, posted[64].overflowed]).toEqual([65 * 34, 2400 - 65 * 34]);
  });
});
