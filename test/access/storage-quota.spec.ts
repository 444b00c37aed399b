// A provider's old versions count against its storage quota, and give way to its new ones.
import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { eventually } from '../support/eventually';
import { md5, seededBytes } from '../support/flute';
import { useLab } from '../support/lab';
import { pushFolder, stagedFolder } from '../support/push';
import { ask, filesIn } from '../support/repair';
import { spoolPath } from '../support/spool';

const SIZE = 100_000;
/** Less than the ten seconds for which any other unused object stays. */
const PROMPTLY_MS = 5000;
const lab = useLab();
const setQuota = (bytes: number) =>
  lab.operator.call('PATCH', '/providers/lab', { entitlement: { 'storage-bytes': bytes } });
const versions = (count: number, seed: number) =>
  Array.from({ length: count }, (_, at) => seededBytes(SIZE, seed + at));

const spooled = (all: Buffer[]) => all.flatMap((bytes, at) => (existsSync(spoolPath(lab, bytes)) ? at : []));

it('gives up the oldest versions that only repair needs, and no more than it must', async () => {
  await setQuota(3.5 * SIZE);
  const folder = await pushFolder(lab, { 'max-ingest-bitrate': 10_000 });
  const all = versions(6, 1);
  for (const [at, bytes] of all.entries()) {
    expect(await folder.put('a.bin', bytes)).toBeLessThan(300);
    await lab.notified(folder.serviceId, 'file-successfully-sent', at + 1);
  }
  const { location } = await folder.tuner.file('a.bin');
  const repair = async (bytes: Buffer) => {
    const digest = encodeURIComponent(createHash('md5').update(bytes).digest('base64'));
    const [uri] = folder.view['x-bmsc'].repair['service-uris'];
    const reply = await ask(`${uri}?fileURI=${location}&Content-MD5=${digest}`);
    return reply.status === 200 ? md5(filesIn(reply)[0].body) : reply.status;
  };
  expect(await Promise.all(all.slice(2, 6).map(repair))).toEqual([400, ...all.slice(3, 6).map(md5)]);
  await eventually(() => expect(spooled(all)).toEqual([3, 4, 5]), PROMPTLY_MS);

  expect(await folder.status('DELETE', 'a.bin')).toBe(204);
  expect(await folder.put('large.bin', Buffer.alloc(4 * SIZE))).toBe(507);
  expect(await repair(all[3])).toBe(md5(all[3]));
  expect(await folder.put('large.bin', Buffer.alloc(3.5 * SIZE))).toBe(201);
  await eventually(() => expect(spooled(all)).toEqual([]), PROMPTLY_MS);
});

it('drops versions that were replaced or deleted before they went on air', async () => {
  await setQuota(2 * SIZE);
  const folder = await stagedFolder(lab);
  const all = versions(24, 100);
  for (const [at, bytes] of all.entries()) {
    if (at % 3 === 1) expect(await folder.status('DELETE', 'a.bin')).toBe(204);
    expect(await folder.put('a.bin', bytes)).toBeLessThan(300);
  }
  await eventually(() => expect(spooled(all)).toEqual([22, 23]), PROMPTLY_MS);
});

it('counts gzip copies', async () => {
  await setQuota(2.5 * SIZE);
  const folder = await stagedFolder(lab, { 'x-bmsc': { 'content-encoding': 'gzip' } });
  const [first, second] = versions(2, 200);
  await folder.push('a.bin', first);
  await lab.notified(folder.serviceId, 'file-ready-for-transmission');
  expect([await folder.put('b.bin', second), await folder.put('a.bin', second)]).toEqual([507, 204]);
});
