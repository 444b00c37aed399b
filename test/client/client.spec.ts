// The MBMS client and its commands against the real BM-SC, of which they know only the announcement channel.
import { once } from 'node:events';
import { createWriteStream, readFileSync } from 'node:fs';
import { get } from 'node:https';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { parseEndpoint } from '@bmsc/udp';
import { runCli, spawnCli } from '../support/cli';
import { eventually } from '../support/eventually';
import { seededBytes } from '../support/flute';
import { cleanEnv, nowSeconds, useLab } from '../support/lab';
import { bytesAt, registerApp, useClients } from '../support/mbms-client';
import { needs } from '../support/needs';

const lab = useLab();
const startClient = useClients();
const tuneIn = (more = {}) => startClient({ sach: parseEndpoint(lab.file.sach), ...more });
const env = cleanEnv();
const onLinux = needs([process.platform === 'linux', '127.0.0.2 needs Linux']);
const CAROUSEL = { 'carousel-mode': 'scheduled', 'carousel-scheduled-interval': 1 };

async function provision(properties = {}, fileSession = {}, more = {}) {
  const { id, 'service-id': serviceId } = await lab.service(properties);
  const session = await lab.xmb.createSession(id, {
    'session-start': nowSeconds(),
    'session-stop': null,
    'files-session': { 'ingest-mode': 'Push', 'display-base-url': 'http://news.example/', ...fileSession },
    ...more,
  });
  return {
    id,
    serviceId,
    session,
    push: (name: string, content: Buffer | string) => lab.xmb.push(session, name, Buffer.from(content)),
  };
}

it('gets a file through loss', async () => {
  const client = await tuneIn({ lossPercent: 8 });
  const app = await registerApp(client);
  const { serviceId, push } = await provision();
  await app.listed(serviceId);
  await app.api.startFdCapture({ serviceId });
  await push('a.bin', seededBytes(800_000));
  const [file] = await app.heard('fileAvailable');
  expect(file.fileUri).toBe('http://news.example/a.bin');
  expect((await bytesAt(file.fileLocation)).equals(seededBytes(800_000))).toBe(true);
  expect(client.packets.dropped).toBeGreaterThan(20);
});

it('joins a carousel late', async () => {
  const { id, serviceId, push } = await provision({}, CAROUSEL);
  await push('a.txt', 'early');
  await lab.notified(id, 'file-successfully-sent');
  const app = await registerApp(await tuneIn());
  await app.listed(serviceId);
  await app.api.startFdCapture({ serviceId });
  expect(`${await bytesAt((await app.heard('fileAvailable'))[0].fileLocation)}`).toBe('early');
});

it('has the first packet of a session that it knew, even when its start is brought forward', async () => {
  const later = {
    'session-start': nowSeconds() + 3600,
    'service-announcement-start-time': nowSeconds(),
    'x-bmsc': { fec: { scheme: 'none' } },
  };
  const { id, serviceId, session, push } = await provision({}, {}, later);
  await push('once.txt', 'sent once');
  const app = await registerApp(await tuneIn());
  expect((await app.listed(serviceId)).activeDownloadPeriodStartTime).toBe(later['session-start']);
  await app.api.startFdCapture({ serviceId });
  await lab.xmb.updateSession(id, session.id, { 'session-start': nowSeconds() });
  expect(`${await bytesAt((await app.heard('fileAvailable'))[0].fileLocation)}`).toBe('sent once');
});

it('follows a service that is renamed, moves to another bearer, and is deleted', async () => {
  const { id, serviceId, session } = await provision({ 'service-names': ['Old'] });
  const app = await registerApp(await tuneIn());
  await app.listed(serviceId);
  await app.api.startFdCapture({ serviceId });
  await lab.xmb.updateService(id, { 'service-names': ['New'] });
  await eventually(async () => (await app.listed(serviceId)).serviceNameList[0].name === 'New');

  await lab.xmb.deleteSession(id, session.id);
  const next = await lab.xmb.createSession(id, {
    'session-start': nowSeconds(),
    'files-session': { 'ingest-mode': 'Push', ...CAROUSEL },
  } as any);
  expect(next['x-bmsc'].bearer.address).not.toBe(session['x-bmsc'].bearer.address);
  await lab.xmb.push(next, 'moved.txt', Buffer.from('moved'));
  expect(`${await bytesAt((await app.heard('fileAvailable'))[0].fileLocation)}`).toBe('moved');

  const updates = app.seen('fdServiceListUpdate').length;
  await lab.xmb.deleteService(id);
  await eventually(async () => (await app.api.getFdServices()).every((service) => service.serviceId !== serviceId));
  expect(app.seen('fdServiceListUpdate').length).toBeGreaterThan(updates);
});

it('gets a service that is not on the channel from the file that its provider hands out', async () => {
  const { id, serviceId, session, push } = await provision(
    { 'service-announcement-mode': 'Content Provider' },
    CAROUSEL,
  );
  await push('a.txt', 'private');
  const app = await registerApp(await startClient({ sach: false }));
  const url = (await lab.xmb.getSession(id, session.id))['files-session']['sa-file-url']!;
  const path = join(lab.folder, 'sa-file');
  await eventually(async () => {
    const [response] = await once(
      get(url, { ca: readFileSync(lab.file.ca), headers: { Authorization: `Bearer ${lab.file.token}` } }),
      'response',
    );
    await pipeline(response, createWriteStream(path));
    expect(await app.api.addSA(path)).toEqual({ value: 'SUCCESS', message: '' });
  });
  await app.api.startFdCapture({ serviceId });
  expect(`${await bytesAt((await app.heard('fileAvailable'))[0].fileLocation)}`).toBe('private');
});

it('bmsc get fetches from a service with an mbms:// id', async () => {
  const { push } = await provision({ 'service-id': 'mbms://news.example/today' }, CAROUSEL);
  await push('a.txt', 'by URL');
  const url = 'mbms://news.example/today&label=http://news.example/a.txt';
  expect(await runCli(['get', url, '--data-dir', lab.dataDir], { env })).toMatchObject({ code: 0, stdout: 'by URL' });
});

it('bmsc client shows the services of its class and their files, and serves them', async () => {
  const storage = join(lab.folder, 'storage');
  const cli = spawnCli(['client', '--data-dir', lab.dataDir, '--class', 'urn:news', '--storage', storage, '--json'], {
    env,
  });
  try {
    const [, url] = await cli.waitFor(/"url":"(.+?)"/);
    await provision({ 'service-class': 'urn:other' });
    const { id, serviceId, push } = await provision({ 'service-class': 'urn:news' });
    await cli.waitFor(/"capturing"/);
    await push('dir/a.txt', 'news');
    await cli.waitFor(/"event":"file"/);
    expect(readFileSync(join(storage, 'news.example/dir/a.txt'), 'utf8')).toBe('news');
    const services: any[] = await (await fetch(`${url}/services`)).json();
    expect(`${await bytesAt(services.find((service) => service.serviceId === serviceId).files[0].url)}`).toBe('news');
    await lab.xmb.updateService(id, { 'service-names': ['News'] });
    await cli.waitFor(/"service-changed"/);
    await lab.xmb.deleteService(id);
    await cli.waitFor(/"service-removed"/);
    const taken = await runCli(['client', '--sach', lab.file.sach, '--port', new URL(url).port], { env });
    expect(taken).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/^bmsc: Cannot listen on .*already in use.*\n$/),
    });
  } finally {
    await cli.stop();
  }
  const { code, stdout, stderr } = await cli.finished;
  const events = stdout
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line).event);
  expect(events).toEqual(['ready', 'service-added', 'capturing', 'file', 'service-changed', 'service-removed']);
  expect([code, stderr]).toEqual([0, '']);
});

onLinux.it('bmsc client keeps to the areas of --sai, and listens at --host', async () => {
  const flags = ['--class', 'urn:areas', '--sai', '5,7', '--sai', '20', '--host', '127.0.0.2', '--json'];
  const cli = spawnCli(['client', '--data-dir', lab.dataDir, ...flags], { env });
  try {
    const [, url] = await cli.waitFor(/"url":"(http:\/\/127\.0\.0\.2:\d+)"/);
    const inArea = async (sai: number) => {
      await lab.operator.request('PUT', `/areas/area${sai}`, { sais: [sai] });
      const service = await provision({ 'service-class': 'urn:areas' }, CAROUSEL, {
        'geographical-area': [`area${sai}`],
      });
      await service.push(`${sai}.txt`, `in ${sai}`);
      await lab.notified(service.id, 'file-successfully-sent');
      return service.serviceId;
    };
    const ids = [await inArea(9), await inArea(7)];
    await cli.waitFor(/"event":"file".*7\.txt/);
    const services: any[] = await (await fetch(`${url}/services`)).json();
    const [elsewhere, here] = ids.map((id) => services.find(({ serviceId }) => serviceId === id));
    expect(elsewhere).toMatchObject({ serviceBroadcastAvailability: 'BROADCAST_UNAVAILABLE', files: [] });
    expect(`${await bytesAt(here.files[0].url)}`).toBe('in 7');
  } finally {
    await cli.stop();
  }
  expect(await runCli(['client', '--sai', '7,x'], { env })).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/--sai.*0 to 65535/),
  });
});

it('bmsc demo finds its service on a channel of its own, and receives its files', async () => {
  const { code, stdout, stderr } = await runCli(['demo', '--json'], { env });
  expect(stderr).toMatch(/found \S+ on the announcement channel 224\.0\.0\.120:\d+\nThe client dropped [1-9]\d+ of/);
  expect(stderr).not.toContain(':55555');
  const { ok, files } = JSON.parse(stdout);
  expect([code, ok, files.length]).toEqual([0, true, 2]);
  for (const { sent, received } of files) expect(received).toBe(sent);
});
