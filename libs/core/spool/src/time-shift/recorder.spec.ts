import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { readSecond, recordedSeconds, Recorder } from '.';

describe('a time-shift window', () => {
  let folder: string;
  beforeEach(() => (folder = mkdtempSync(join(tmpdir(), 'bmsc-window-'))));
  afterEach(() => rmSync(folder, { recursive: true }));

  async function record(first: number, last: number, seconds: number, maxBytes: number) {
    const faults: Error[] = [];
    const recorder = new Recorder({ folder, seconds, maxBytes }, (fault) => faults.push(fault));
    for (let second = first; second <= last; second++) {
      for (const flow of [0, 1]) recorder.add(flow, Buffer.alloc(49_995, second + flow), second * 1000 + 999 * flow);
    }
    await recorder.close();
    expect(faults).toEqual([]);
    return recordedSeconds(folder);
  }

  it('keeps its seconds and a margin, with the time and flow of each packet', async () => {
    expect(await record(1, 12, 2, Infinity)).toEqual([7, 8, 9, 10, 11, 12]);
    const packets = await readSecond(folder, 9);
    expect(packets.map(({ timeMs, flow, packet }) => [timeMs, flow, packet.length, packet.at(-1)])).toEqual([
      [9000, 0, 49_995, 9],
      [9999, 1, 49_995, 10],
    ]);
    expect(await readSecond(folder, 6)).toEqual([]);
  });

  it("records nothing into the disk's reserve, and says so", async () => {
    const onFault = jest.fn();
    const recorder = new Recorder({ folder, seconds: 60, maxBytes: Infinity, reserveBytes: 2 ** 52 }, onFault);
    recorder.add(0, Buffer.alloc(100), 1000);
    await recorder.close();
    expect(onFault.mock.calls[0][0].message).toContain('spool-reserve-bytes');
    expect(await recordedSeconds(folder)).toEqual([]);
  });

  it('stays within its bytes, those of an earlier sender included', async () => {
    expect(await record(1, 5, 60, 300_000)).toEqual([3, 4, 5]);
    expect(await record(8, 8, 60, 300_000)).toEqual([4, 5, 8]);
    expect(await record(9, 9, 60, 99_999)).toEqual([]);
  });
});
