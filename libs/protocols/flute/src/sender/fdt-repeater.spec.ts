import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import {
  bodyOf,
  isData,
  isFdt,
  md5,
  NOW_MS,
  raptor,
  seededBytes,
  TestReceiver,
  TestSender,
} from '../../../../../test/support/flute';
import { needs, SHARED } from '../../../../../test/support/needs';

const instanceIdOf = (packet: Buffer) => packet.readUInt32BE(12) % 2 ** 20;
const HOSTILE = 'http://a.example/"><File TOI="9"/>&amp;é\u{1f4e1}';

describe('FDT instances on air', () => {
  it.each([0, 1, 20_000, 2_000_000])(
    'describe an object of %i bytes at least 5 times, first before its data',
    (size) => {
      const packets = new TestSender().add(seededBytes(size)).drain();
      expect(packets.slice(0, 2).map(isFdt)).toEqual([true, true]);
      expect(packets.filter(isFdt).length).toBeGreaterThanOrEqual(5);
    },
  );

  it('are spread over a short object, and keep coming during a long one', () => {
    const dataRuns = (size: number) => {
      const kinds = new TestSender()
        .add(seededBytes(size))
        .drain()
        .map((packet) => (isData(packet) ? 'd' : ' '));
      return kinds
        .join('')
        .trim()
        .split(/ +/)
        .map(({ length }) => length);
    };
    expect(dataRuns(32 * 1456)).toEqual([2, 6, 16, 8]);
    expect(Math.max(...dataRuns(2_000_000))).toBe(128);
  });

  it('span packets, which a receiver may gather from different copies', () => {
    const bytes = seededBytes(10);
    const packets = new TestSender({ maxPacketSize: 400 }).add(bytes).drain();
    const fdt = packets.filter(isFdt);
    expect(fdt).toHaveLength(10);
    const { delivered } = new TestReceiver().take([fdt[1], fdt[8], ...packets.filter(isData)]);
    expect(delivered).toEqual([['file-1', md5(bytes)]]);
  });

  it.each([
    ['a session that outlives its FDT lifetime', NOW_MS],
    ['a clock that passes 2036', Date.parse('2036-02-07T06:27:00Z')],
  ])('are all unexpired in %s', (_name, startMs) => {
    const bytes = seededBytes(300_000);
    const test = new TestSender({ fdtLifetimeSeconds: 20 }).add(bytes);
    const far = new TestReceiver();
    for (let nowMs = startMs, packet; (packet = test.next(nowMs)); nowMs += 1000) {
      far.take([packet], nowMs);
      if (!isFdt(packet)) continue;
      const expires = Number(/Expires="(\d+)"/.exec(bodyOf(packet).toString())![1]);
      const secondsLeft = (expires - (nowMs / 1000 + 2208988800)) | 0;
      expect(expires).toBeLessThan(2 ** 32);
      expect(secondsLeft).toBeGreaterThan(10);
    }
    expect(test.of('fdt').length).toBeGreaterThan(10);
    expect(far.delivered).toEqual([['file-1', md5(bytes)]]);
  });

  it('are not sent by an idle session', () => {
    const test = new TestSender();
    expect(test.drain()).toEqual([]);
    test.add(seededBytes(10)).drain();
    expect([test.drain(NOW_MS + 3600_000), test.sender.nextDueMs]).toEqual([[], Infinity]);
  });

  it('wrap their id at 2^20 - 1', () => {
    const test = new TestSender({ fdtInstances: { next: 2 ** 20 - 1, limit: Infinity } });
    for (const toi of [65535, 1]) test.add(seededBytes(10, toi), { toi, contentLocation: 'same' });
    const packets = test.drain();
    expect([...new Set(packets.filter(isFdt).map(instanceIdOf))]).toEqual([2 ** 20 - 1, 0]);
    expect(test.of('fdt').map(({ counter }) => counter)).toEqual([2 ** 20 - 1, 2 ** 20]);
    expect(new TestReceiver().take(packets).delivered.at(-1)).toEqual(['same', md5(seededBytes(10, 1))]);
  });

  it('wait for the caller to reserve their ids', () => {
    const test = new TestSender({ fdtInstances: { next: 4, limit: 5 } });
    test.add(seededBytes(10)).add(seededBytes(10), { toi: 2 }).drain();
    expect([test.of('sent').length, test.sender.nextDueMs]).toEqual([1, Infinity]);
    test.sender.allowFdtInstances(6);
    expect(test.sender.nextDueMs).toBe(0);
    expect(instanceIdOf(test.drain()[0])).toBe(5);
  });

  it('describe every round of an object alike', () => {
    const test = new TestSender();
    for (const round of [0, 1, 2]) test.add(seededBytes(9000), { fec: raptor(20), round, last: round === 2 });
    test.drain();
    expect(new Set(test.of('fdt').map(({ xml }) => xml)).size).toBe(1);
  });

  it("keep users' text as text", () => {
    const far = new TestReceiver().take(new TestSender().add(seededBytes(1), { contentLocation: HOSTILE }).drain());
    expect(far.of('fdt')[0].fdt.files).toMatchObject([{ toi: 1, contentLocation: HOSTILE }]);
  });

  needs('shared', 'xmllint').it('are valid against the 3GPP schema', () => {
    const test = new TestSender().add(seededBytes(0), { contentLocation: HOSTILE, contentType: 'a/b; c="<d>"' });
    test.add(seededBytes(9000), { toi: 2, fec: raptor(20), contentEncoding: 'gzip' }).drain();
    const schema = join(SHARED, 'specs/xsd/fdt/FLUTE-FDT-3GPP-Main.xsd');
    const verdicts = test
      .of('fdt')
      .map(({ xml }) => spawnSync('xmllint', ['--noout', '--schema', schema, '-'], { input: xml }));
    expect(verdicts.map(({ stderr }) => String(stderr))).toEqual(['- validates\n', '- validates\n']);
  });
});
