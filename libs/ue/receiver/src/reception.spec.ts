import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import type { ReceivedObject } from '@bmsc/flute';
import {
  esiOf,
  isData,
  isFdt,
  md5,
  NO_FEC,
  NOW_MS,
  raptor,
  seededBytes,
  TestSender,
} from '../../../../test/support/flute';
import type { Collector } from './collector';
import type { ReceivedFile } from './events';
import { Reception } from './reception';

describe('Reception', () => {
  let root: string;
  let reception: Reception;
  let files: ReceivedFile[];
  let failures: string[];
  const push = (packets: Buffer[]) => packets.forEach((packet) => reception.push(packet, 'flow', NOW_MS));
  const onDisk = () => readdirSync(root, { recursive: true }).sort();
  const hello = Buffer.from('hello');

  beforeEach(() => {
    root = mkdtempSync(join(tmpdir(), 'bmsc-reception-'));
    [files, failures] = [[], []];
    reception = new Reception({ outDir: join(root, 'out') })
      .on('file', (file) => files.push(file))
      .on('failure', ({ location, reason }) => failures.push(`${location}: ${reason}`));
  });
  afterEach(() => rmSync(root, { recursive: true }));

  it('writes a gunzipped file and an empty one under their decoded paths', async () => {
    const described = { contentLocation: 'http://h/a%20b/c', contentType: 'text/plain', contentLength: 5 };
    push(
      new TestSender()
        .add(gzipSync(hello), { ...described, contentEncoding: 'gzip' })
        .add(Buffer.of(), { toi: 2 })
        .drain(),
    );
    await reception.close();
    const path = join(root, 'out/a b/c');
    expect(files).toMatchObject([
      { location: 'http://h/a%20b/c', path, size: 5, contentType: 'text/plain', tsi: 1, toi: 1 },
      { size: 0 },
    ]);
    expect(readFileSync(path, 'utf8')).toBe('hello');
    expect(onDisk()).toEqual(['out', 'out/a b', 'out/a b/c', 'out/file-2']);
  });

  it.each([NO_FEC, raptor(0, { symbolSize: 96, subBlocks: 5 })])(
    'gives every received byte of a file, with %j',
    (fec) => {
      const bytes = seededBytes(96 * 200);
      const packets = new TestSender({ maxPacketSize: 112 }).add(bytes, { fec }).drain();
      const kept = packets.filter((packet) => isFdt(packet) || esiOf(packet) % 7 !== 3);
      const objects: ReceivedObject[] = [];
      const collector = { wants: (object: ReceivedObject) => objects.push(object) > 0 } as Collector;
      reception = new Reception({ outDir: root, collector });
      push(kept);
      const { path, blocks } = reception.partial(objects[0])!;
      const ofEach = (file: Buffer) =>
        blocks.map(({ position, length }) => md5(file.subarray(position, position + length)));
      expect(ofEach(readFileSync(path))).toEqual(ofEach(bytes));
      expect(blocks.reduce((sum, { length }) => sum + length, 0)).toBe(96 * kept.filter(isData).length);
    },
  );

  it('keeps the files of URLs that differ only in their query or host, and replaces only a version of the same', async () => {
    const urls = ['http://h/a.txt', 'http://h/a.txt?v=2', 'http://other/a.txt', 'http://h/a.txt?v=2', 'http://h/a.txt'];
    const test = new TestSender();
    for (const [index, contentLocation] of urls.entries())
      test.add(Buffer.from(`${index}`), { toi: index + 1, contentLocation });
    push(test.drain());
    await reception.close();
    expect(files.map(({ path }) => readFileSync(path, 'utf8'))).toEqual(['4', '3', '2', '3', '4']);
    expect(onDisk()).toEqual([
      'out',
      'out/a.txt',
      ...Array(2).fill(expect.stringMatching(/^out\/a~[\da-f]{12}\.txt$/)),
    ]);
  });

  it('refuses ../ in a location and a link in the way, and the next file arrives', async () => {
    mkdirSync(join(root, 'elsewhere'));
    symlinkSync('../elsewhere', join(root, 'out/link'));
    const test = new TestSender().add(hello, { contentLocation: '../a' });
    push(test.add(hello, { toi: 2, contentLocation: 'link/b' }).add(hello, { toi: 3 }).drain());
    await reception.close();
    expect(failures).toEqual([expect.stringMatching(/^\.\.\/a: .*"\.\."/), expect.stringMatching(/link is a link/)]);
    expect(onDisk()).toEqual(['elsewhere', 'out', 'out/file-3', 'out/link']);
  });

  it('keeps the old version when a new one fails its Content-MD5, and takes it from the next round', async () => {
    const test = new TestSender();
    const first = test.add(hello).drain();
    const second = test.add(Buffer.from('newer'), { toi: 2, contentLocation: 'file-1' }).drain();
    push([...first, second[0], Buffer.concat([second.at(-1)!.subarray(0, -1), Buffer.from('!')])]);
    await reception.settled();
    expect(failures).toEqual([expect.stringContaining('Content-MD5')]);
    expect(readFileSync(files[0].path, 'utf8')).toBe('hello');
    push(second);
    await reception.close();
    expect([readFileSync(files[0].path, 'utf8'), failures.length]).toEqual(['newer', 1]);
  });

  it.each([
    ['first', 10],
    ['late', 70],
    ['last', 140],
  ])('checks every byte of a file whose blocks come out of order, with a fault in the %s block', async (_, damaged) => {
    const data = seededBytes(3 * 64 * 1456);
    const packets = new TestSender().add(data).drain();
    const reordered = (all: Buffer[]) => [...all.slice(0, 100), ...all.slice(101), all[100]];
    const bad = packets.map((packet) => Buffer.from(packet));
    bad.find((packet) => packet.includes(data.subarray(damaged * 1456, (damaged + 1) * 1456)))![100] ^= 1;
    push(reordered(bad));
    await reception.settled();
    expect([files, failures]).toEqual([[], [expect.stringContaining('Content-MD5')]]);
    push(reordered(packets));
    await reception.close();
    expect(readFileSync(files[0].path).equals(data)).toBe(true);
  });

  it('reports an unfinished file at the end, and leaves nothing of it', async () => {
    push(
      new TestSender()
        .add(seededBytes(2 * 64 * 1456))
        .drain()
        .slice(0, -3),
    );
    expect(onDisk()).toHaveLength(2);
    expect(reception.progress).toEqual({ location: 'file-1', receivedBytes: 125 * 1456, totalBytes: 128 * 1456 });
    await reception.close();
    expect(failures).toEqual(['file-1: incomplete: it needs at least 3 more symbols, in 1 of 2 source blocks']);
    expect(onDisk()).toEqual(['out']);
  });
});
