// Objects are altered or removed in the spool, behind the BM-SC's back.
import { readFileSync, renameSync, rmSync, symlinkSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { channelOn } from '../support/channel-origin';
import { queryLab } from '../support/database';
import { eventually } from '../support/eventually';
import { md5, seededBytes } from '../support/flute';
import { nowSeconds, useLab } from '../support/lab';
import { liveSession } from '../support/live';
import { COLOURS, failureOf, mediaTools, SUBRIP, transcode } from '../support/media';
import { needs } from '../support/needs';
import { useOrigin } from '../support/origin';
import { pushFolder, stagedFolder } from '../support/push';
import { ask, askFile, recordPayloads } from '../support/repair';
import { tuneToSach } from '../support/sach';
import { spoolPath } from '../support/spool';
import { SESSION, useWitnesses } from '../support/witness';

const lab = useLab();
const origin = useOrigin();
const witnessOf = useWitnesses();
const ALTERED = 'Its bytes have been altered in the spool.';
const FORGED = 'forged';

/** In place, so the size and the inode stay. */
function alter(bytes: Buffer | string) {
  const path = spoolPath(lab, bytes);
  writeFileSync(path, readFileSync(path).fill(FORGED), { flag: 'r+' });
}

const told = async ({ serviceId }: { serviceId: number }) =>
  (await lab.notified(serviceId, 'file-fetch-error')).map(({ reason }) => reason);

it.each([
  ['before it is sent', {}, 'transmission failed'],
  ['before it is compressed', { 'content-encoding': 'gzip' }, 'prepare failed'],
])('tells of a pushed file that is altered %s, and sends it once it is pushed again', async (name, own, status) => {
  const folder = await stagedFolder(lab);
  await folder.push('a.txt', name);
  await lab.notified(folder.serviceId, 'file-ready-for-transmission');
  alter(name);
  await folder.update({ 'x-bmsc': own });
  await folder.start();

  expect(await told(folder)).toEqual([ALTERED]);
  expect(await folder.statuses()).toEqual([status]);
  expect(JSON.stringify(await folder.get())).toContain(ALTERED);
  expect(await folder.ask('GET', 'a.txt')).toMatchObject({ status: 410, text: expect.stringContaining(ALTERED) });
  expect(folder.tuner.packets.filter(({ toi }) => toi !== 0)).toEqual([]);
  await folder.push('a.txt', name);
  expect(String((await folder.tuner.file('a.txt')).bytes)).toBe(name);
});

it('sends no byte of a file that is altered while it is on air, and fetches it again', async () => {
  const film = seededBytes(400 * 1456, 1);
  const session = await lab.pullSession([], { ...SESSION, 'files-session': { 'carousel-mode': 'back-to-back' } });
  const air = await recordPayloads(session.view['x-bmsc'].bearer);
  const witness = await witnessOf(session);
  await session.update({ 'files-session': { 'file-list': [{ 'file-url': origin.serve('/film', film) }] } });
  await witness.more(50);
  alter(film);

  expect(await told(session)).toEqual([ALTERED]);
  await eventually(() => new Set(session.tuner.packets.map(({ toi }) => toi)).size === 3);
  expect(md5((await session.tuner.file('film')).bytes)).toBe(md5(film));
  await air.close();
  expect(origin.requestsTo('/film')).toHaveLength(2);
  expect(air.of(1).length).toBeGreaterThan(0);
  expect([...air.of(1), ...air.of(2)].filter((payload) => payload.includes(FORGED))).toEqual([]);
  expect(witness.offences).toEqual([]);
});

it('fetches a missing file again', async () => {
  const session = await lab.pullSession([origin.serve('/lost', 'lost')], { 'session-start': nowSeconds() + 900 });
  await lab.notified(session.serviceId, 'file-ready-for-transmission');
  rmSync(spoolPath(lab, 'lost'));
  await session.update({ 'session-start': nowSeconds() });
  expect(String((await session.tuner.file('lost')).bytes)).toBe('lost');
  expect(await told(session)).toEqual(['Its bytes are missing from the spool.']);
});

it('sends a file that a restore has given another time, and tells of nothing', async () => {
  const folder = await stagedFolder(lab);
  await folder.push('a.txt', 'restored');
  await lab.notified(folder.serviceId, 'file-ready-for-transmission');
  utimesSync(spoolPath(lab, 'restored'), new Date(), new Date());
  await folder.start();
  expect(String((await folder.tuner.file('a.txt')).bytes)).toBe('restored');
  await lab.notified(folder.serviceId, 'file-successfully-sent');
  expect(await lab.notified(folder.serviceId, 'file-fetch-error', 0)).toEqual([]);
});

it('repairs nothing from an altered file, tells of it once, and repairs again when it has been pushed again', async () => {
  const bytes = seededBytes(30_000, 2);
  const folder = await pushFolder(lab);
  await folder.push('a.bin', bytes);
  const url = `${lab.file.unicast}/repair?fileURI=${(await folder.tuner.file('a.bin')).location}`;
  await lab.notified(folder.serviceId, 'file-successfully-sent');
  alter(bytes);

  for (const rest of ['', '&SBN=0;ESI=1'])
    expect(await ask(url + rest)).toMatchObject({ status: 503, text: expect.stringContaining(ALTERED) });
  expect(await told(folder)).toEqual([ALTERED]);
  await folder.push('a.bin', bytes);
  expect(md5(await askFile(url))).toBe(md5(bytes));
});

/** Where the object lies that `hash`, an expression on a session's files, names. */
async function copyOf({ id }: { id: number }, hash: string) {
  const sql = `SELECT ${hash} AS hash FROM delivery_objects WHERE session_id = $1 AND ${hash} IS NOT NULL`;
  return join(lab.dataDir, 'spool/objects', (await queryLab(lab, sql, [id]))[0].hash);
}
const GZIP = { 'x-bmsc': { 'content-encoding': 'gzip' } };
const ENCODED = "encoded ->> 'hash'";

it('makes a missing gzip copy again, and sends it', async () => {
  const folder = await stagedFolder(lab, GZIP);
  await folder.push('a.txt', 'copied');
  await lab.notified(folder.serviceId, 'file-ready-for-transmission');
  rmSync(await copyOf(folder, ENCODED));
  await folder.start();
  expect(String((await folder.tuner.file('a.txt')).bytes)).toBe('copied');
  expect(await lab.notified(folder.serviceId, 'file-fetch-error', 0)).toEqual([]);
});

it('makes the altered gzip copy of a sent file again for repair, and neither fetches nor sends the file again', async () => {
  const session = await lab.pullSession([origin.serve('/text', 'text '.repeat(500))], GZIP);
  const url = `${lab.file.unicast}/repair?fileURI=${(await session.tuner.file('text')).location}&SBN=0;ESI=0`;
  await lab.notified(session.serviceId, 'file-successfully-sent');
  const { body } = await ask(url);
  writeFileSync(await copyOf(session, ENCODED), FORGED, { flag: 'r+' });

  expect((await ask(url)).status).toBe(503);
  await eventually(async () => expect(await ask(url)).toMatchObject({ status: 200, body }));
  await eventually(async () => expect(await session.statuses()).toEqual(['sent']));
  expect(origin.requestsTo('/text')).toHaveLength(1);
  expect(await lab.notified(session.serviceId, 'file-ready-for-transmission')).toHaveLength(1);
  expect(await lab.notified(session.serviceId, 'file-fetch-error', 0)).toEqual([]);
});

needs('ffmpeg', 'ffprobe').describe('a converted file', () => {
  const { make } = mediaTools(lab);

  it.each([
    ['output', "transcoded #>> '{content,hash}'"],
    ['derived file', "CASE WHEN kind = 'derived' THEN content ->> 'hash' END"],
  ])('is converted again when its %s is missing', async (_, hash) => {
    const captions = { url: origin.serve('/en.srt', SUBRIP), mode: 'sidecar' };
    const folder = await stagedFolder(lab, transcode({ container: 'mp4', captions }));
    await folder.push('a.mkv', await make(`${COLOURS} -t 1 -c:v mpeg4`, 'mkv'));
    await lab.notified(folder.serviceId, 'file-ready-for-transmission', 2);
    rmSync(await copyOf(folder, hash));
    await folder.start();
    await eventually(() => expect(new Set(folder.tuner.files.map(({ location }) => location)).size).toBe(2));
    expect(await lab.notified(folder.serviceId, 'file-fetch-error', 0)).toEqual([]);
  });

  it('is tried again after a system error, and told of when it fails for good', async () => {
    const folder = await stagedFolder(lab);
    await folder.push('a.mkv', await make(`${COLOURS} -t 1 -c:v mpeg4`, 'mkv'));
    await lab.notified(folder.serviceId, 'file-ready-for-transmission');
    const original = await copyOf(folder, "content ->> 'hash'");
    const aside = join(lab.dataDir, 'aside');
    renameSync(original, aside);
    symlinkSync(lab.dataDir, original);
    await folder.update(transcode({ container: 'mp4' }));
    await eventually(async () => expect(JSON.stringify(await folder.get())).toMatch(/tried again: .*EISDIR/));
    renameSync(aside, original);
    await folder.start();
    await folder.tuner.file('a.mp4');

    await folder.push('b.mkv', 'no film');
    expect(await told(folder)).toEqual([await failureOf(folder, 'b.mkv')]);
  });
});

it('offers no altered segment by unicast, and gets the objects of a presentation again', async () => {
  const channel = channelOn(origin, 'dash');
  const session = await liveSession(lab, { ...channel.application, 'unicast-delivery': true });
  const { location, bytes } = await session.tuner.file('seg-100.m4s');
  const url = `${lab.file.unicast}/fallback/${session.id}/${location.replace('://', '/')}`;
  alter(bytes);
  expect(await ask(url)).toMatchObject({ status: 503, text: expect.stringContaining(ALTERED) });
  await eventually(async () => expect((await ask(url)).text).toBe(String(bytes)));

  for (const name of ['init.mp4', channel.name]) {
    const repeated = (await session.tuner.file(name)).bytes;
    alter(repeated);
    await eventually(() => expect(readFileSync(spoolPath(lab, repeated))).toEqual(repeated));
  }
  await session.tuner.file(channel.next());
  expect(session.tuner.files.filter((file) => file.bytes.includes(FORGED))).toEqual([]);
});

it('writes an altered announcement again', async () => {
  const sach = await tuneToSach(lab);
  const { file } = await sach.bundle(({ services }) => services.length === 0);
  alter(file.bytes);
  await eventually(async () => {
    const { status, text } = await ask(`${lab.file.unicast}/announcement`);
    expect([status, text.includes(FORGED)]).toEqual([200, false]);
  });
  await (await tuneToSach(lab)).bundle();
});
