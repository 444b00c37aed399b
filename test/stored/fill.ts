// Stores one of each thing that a user can store, through the APIs.
import { createHash } from 'node:crypto';
import { writeConsumptionReport, writeReceptionReport } from '@bmsc/adp';
import { eventually } from '../support/eventually';
import { DASH, HLS } from '../support/ffmpeg-source';
import { nowSeconds, type Lab } from '../support/lab';
import type { Origin } from '../support/origin';
import { proxy } from '../support/packets';
import { controlUrl, enrol } from '../support/providers';
import { ask } from '../support/repair';
import { ACKNOWLEDGEMENT, statistics } from '../support/reports';
import type { Facts } from './fixture';

/** In 2096. */
const LATER = { 'session-start': 4_000_000_000, 'session-stop': 4_000_003_600 };
const DISPLAY = { 'display-base-url': 'http://files.example/' };

export const sha256 = (bytes: Buffer | string) => createHash('sha256').update(bytes).digest('hex');
const text = (name: string) => `The stored file ${name}.\n`.repeat(40);

async function report(url: string, body: string) {
  const { status, text: answer } = await ask(url, {}, 'POST', body);
  if (status !== 200) throw new Error(`A report got ${status}: ${answer}`);
}

export async function fillAccounts(lab: Lab): Promise<{ provider: string; user: Facts['user'] }> {
  const area = { sais: [50, 51], cells: ['00F110A1'], 'capacity-kbps': 20_000, 'reserved-kbps': 4000 };
  await lab.operator.call('PUT', '/areas/Zürich', area);
  const entitlement = { areas: ['Zürich'], hosts: ['cdn.example'], 'max-services': 5, 'storage-bytes': 2 ** 33 };
  const { name, path, secrets, xmb } = await enrol(lab, entitlement);
  await lab.operator.call('POST', `${path}/users`, { name: 'reader', role: 'read-only' });
  await lab.operator.call('POST', `${path}/certificates`, { role: 'ingest-only' });
  const period = { start: LATER['session-start'], stop: LATER['session-stop'] };
  const authorization = { 'geographical-area': ['Zürich'], ...period, services: 2, bitrate: 3000 };
  const { id } = await xmb.createService({ 'service-names': ['Of another provider'] });
  await xmb.updateService(id, { 'x-bmsc': { authorization } } as any);
  const files = { 'file-list': [{ 'file-url': 'https://cdn.example/a.bin', 'file-repeatition-duration': 3 }] };
  await xmb.createSession(id, {
    ...LATER,
    'geographical-area': ['Zürich'],
    'max-ingest-bitrate': 500,
    'files-session': files,
  } as any);
  return { provider: name, user: { clientId: secrets.client_id, clientSecret: secrets.client_secret } };
}

/** A pushed and a pulled carousel for MBMS, and one for 5G. They have no end. */
export async function fillCarousels(lab: Lab, origin: Origin): Promise<Facts['carousels']> {
  const named = { 'service-names': ['Nachrichten & <Wetter>', 'ニュース'], 'service-languages': ['de', 'ja'] };
  const mbms = await lab.service({ ...named, 'consumption-reporting-configuration': {} });
  const mbs = await lab.service({ 'x-bmsc': { system: 'mbs-broadcast' } });
  const endless = { 'session-stop': null, 'max-ingest-bitrate': 100 };
  const cycling = { ...DISPLAY, 'carousel-mode': 'back-to-back' };
  const reported = { 'reception-reporting': { type: 'rack' }, 'content-encoding': 'gzip' };
  const pushed = await lab.pushSession(
    { ...endless, 'files-session': cycling, 'x-bmsc': reported },
    { serviceId: mbms.id },
  );
  const pulled = await lab.pullSession(
    [origin.serve('/pulled.txt', text('pulled.txt'))],
    { ...endless, 'files-session': cycling, 'x-bmsc': { fec: { scheme: 'raptorq' } } },
    { serviceId: mbms.id },
  );
  const inMbs = await lab.pushSession({ ...endless, 'files-session': cycling }, { serviceId: mbs.id });
  await pushed.push('first.txt', text('an earlier version'));
  await pushed.tuner.file('first.txt');
  await pushed.push('first.txt', text('first.txt'));
  await pushed.push('été/second.txt', text('second.txt'));
  await inMbs.push('5g.txt', text('5g.txt'));

  const reports = pushed.view['x-bmsc']['reception-reporting']['service-uris'][0];
  const serviceId = mbms['service-id']!;
  const consumption = writeConsumptionReport({ serviceId, type: 'broadcast-stop', clientId: 'c' });
  await report(reports, writeReceptionReport(ACKNOWLEDGEMENT));
  await report(reports, writeReceptionReport(statistics(serviceId)));
  await report(`${lab.file.unicast}/reports/consumption/${mbms.id}`, consumption);

  const aired = async ({ path, tuner }: typeof pushed, ...names: string[]) => {
    const arrivals = names.map((name) =>
      eventually(() => tuner.files.find(({ bytes }) => bytes.toString() === text(name)) ?? false),
    );
    const files = (await Promise.all(arrivals)) as typeof tuner.files;
    return { path, files: files.map(({ location, toi, bytes }) => ({ location, toi, sha256: sha256(bytes) })) };
  };
  return [
    await aired(pushed, 'first.txt', 'second.txt'),
    await aired(pulled, 'pulled.txt'),
    await aired(inMbs, '5g.txt'),
  ];
}

/** A session of each type that has not started, and one that has ended. */
export async function fillOtherSessions(lab: Lab): Promise<Facts['waiting']> {
  const { id } = await lab.service({ 'service-class': 'urn:example:stored' });
  const create = (properties: object) => lab.xmb.createSession(id, { ...LATER, ...properties });
  const waiting = await create({ 'files-session': { ...DISPLAY, 'ingest-mode': 'Push' } });
  const names = ['waits.txt', 'a folder/waits too.txt'];
  for (const name of names) await lab.xmb.push(waiting, name, text(name), 'text/plain');

  const application = (mode: string, type: string, url: string) => ({
    'application-session': { 'ingest-mode': mode, 'application-service': type, 'application-entry-point-url': url },
  });
  await create(application('Push', DASH, 'http://live.example/a.mpd'));
  await create(application('Pull', HLS, 'https://live.example/a.m3u8'));
  await create({ 'streaming-session': { 'sdp-url': 'rtsp://live.example/a' } });
  await create(proxy());
  await create({ 'x-bmsc': { transcode: { container: 'mp4', video: { codec: 'h264', bitrate: 800 } } } });

  const ended = await lab.pushSession({ 'session-stop': nowSeconds() + 5 }, { serviceId: id });
  await eventually(async () => (await ended.get())['session-state'] === 'Session Terminated');
  const files = names.map((name) => ({ name, sha256: sha256(text(name)) }));
  return { path: `/services/${id}/sessions/${waiting.id}`, files };
}

/** Gives the path of a distribution session that has a subscription. */
export async function fillNmbstf(lab: Lab): Promise<string> {
  const root = controlUrl(lab, '/nmbstf-distsession/v1');
  const distSession = {
    distSessionId: 'stored',
    distSessionState: 'INACTIVE',
    mbUpfTunAddr: { ipv4Addr: '127.0.0.1', portNumber: 9 },
    mbr: '1 Mbps',
    objDistributionData: { objDistributionOperatingMode: 'SINGLE', objAcquisitionMethod: 'PUSH' },
  };
  const { headers, body } = await lab.xmb.request('POST', `${root}/dist-sessions`, { distSession });
  if (!headers.location) throw new Error(`No distribution session: ${JSON.stringify(body)}`);
  const subscription = { notifyUri: 'http://smf.example/status', eventList: ['SESSION_ACTIVATED'] };
  const made = await lab.xmb.request('POST', `${headers.location}/subscriptions`, { subscription });
  if (made.status !== 201) throw new Error(`No subscription: ${JSON.stringify(made.body)}`);
  return new URL(headers.location).pathname;
}
