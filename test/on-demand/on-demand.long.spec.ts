// The rules of MBMS operation on demand (TMB2 8.18.6), with consumption reports written by hand and two api processes.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { writeConsumptionReport } from '@bmsc/adp';
import { startBackends, type Backends } from '../../apps/cli/src/embedded';
import { spawnCli, type RunningCli } from '../support/cli';
import { eventually } from '../support/eventually';
import { HLS } from '../support/ffmpeg-source';
import { cleanEnv, Lab } from '../support/lab';
import { liveSession } from '../support/live';
import { useClients } from '../support/mbms-client';
import { needs } from '../support/needs';
import { refusal } from '../support/providers';
import { tuneToSach } from '../support/sach';
import { validate } from '../support/schemas';
import { freePort } from '../support/stack';
import { registerViewer } from '../support/viewer';

const lab = new Lab();
const startClient = useClients();
const folder = mkdtempSync(join(tmpdir(), 'bmsc-demand-'));
let backends: Backends;
let secondApi: RunningCli;

beforeAll(async () => {
  backends = await startBackends({ dataDir: folder, queueBackend: 'postgres' }, console.error);
  const [unicast, ingest] = [await freePort(), await freePort()];
  Object.assign(lab.env, {
    DATABASE_URL: backends.databaseUrl,
    BMSC_QUEUE_BACKEND: 'postgres',
    BMSC_UNICAST_PORT: `${unicast}`,
    BMSC_INGEST_PORT: `${ingest}`,
  });
  await lab.start();
  const env = { ...cleanEnv(), ...lab.env, BMSC_API_PORT: '0', BMSC_SACH_PORT: `${lab.sachPort}` };
  secondApi = spawnCli(['serve', '--data-dir', lab.dataDir, '--role', 'api'], { env });
  await secondApi.waitFor(/bmsc is ready/);
}, 120_000);
afterEach(() => lab.tidy());
afterAll(async () => {
  await secondApi.stop();
  const { stderr } = await lab.stop();
  await backends.stop();
  rmSync(folder, { recursive: true, force: true });
  expect(stderr).not.toContain('"level":"error"');
});

const REPORTING = { 'consumption-reporting-configuration': { 'sample-percentage': 10 } };
const TV = {
  'application-service': HLS,
  'application-entry-point-url': 'http://tv.example/a.m3u8',
  'unicast-delivery': true,
};

async function channel(rule: object) {
  const service = await lab.service(REPORTING);
  const session = await liveSession(lab, TV, { 'x-bmsc': { 'on-demand': rule } }, { serviceId: service.id });
  let reporting = 0;
  let segments = 0;
  const report = async (client: number, type: 'unicast-start' | 'unicast-stop') => {
    const body = writeConsumptionReport({ serviceId: service['service-id']!, type, clientId: `c${client}` });
    expect(
      (await fetch(`${lab.file.unicast}/reports/consumption/${service.id}`, { method: 'POST', body })).status,
    ).toBe(200);
  };
  const byUnicast = (name: string, headers = {}) =>
    fetch(`${lab.file.unicast}/fallback/${session.id}/http/tv.example/${name}`, { headers });
  return {
    ...session,
    service,
    byUnicast,
    delivery: async () => (await session.own())['on-demand'].delivery,
    /** Each receiver that reports stands for ten. */
    async audience(size: number) {
      while (reporting * 10 < size) await report(++reporting, 'unicast-start');
      while (reporting * 10 > size) await report(reporting--, 'unicast-stop');
    },
    /** Pushes a segment, and waits until the playlist that is offered by unicast names it. */
    async next() {
      const name = `${segments++}.ts`;
      await session.push(name, name);
      const lines = Array.from({ length: segments }, (_, index) => `#EXTINF:10,\n${index}.ts\n`);
      await session.push('a.m3u8', `#EXTM3U\n#EXT-X-TARGETDURATION:10\n${lines.join('')}`);
      await eventually(async () => expect(await (await byUnicast('a.m3u8')).text()).toContain(name));
      expect(await (await byUnicast(name)).text()).toBe(name);
    },
    changes: async (count: number) =>
      (await lab.notified(service.id, 'delivery-mode-change', count)).map(
        (one) => `${one['delivery-mode']} ${one.audience}`,
      ),
  };
}

/** Long enough for both api processes to have counted the audience. */
const aCount = () => sleep(1500);

it('broadcasts from one threshold, goes on between the two, and stops below the other', async () => {
  const tv = await channel({ 'broadcast-from': 40, 'unicast-below': 20, hold: 0 });
  await tv.audience(30);
  await tv.next();
  await aCount();
  expect([await tv.delivery(), tv.tuner.packets]).toEqual(['unicast', []]);

  await tv.audience(40);
  await tv.changes(1);
  await tv.audience(20);
  await tv.next();
  await aCount();
  expect(await tv.delivery()).toBe('broadcast');
  await eventually(() => expect(tv.objects()).toEqual(['1.ts']));

  await tv.audience(10);
  await tv.changes(2);
  // The playlist comes round every 2 s for as long as the bearer is on.
  await eventually(() => Date.now() - tv.tuner.packets.at(-1)!.atMs > 4000);
  const heard = tv.tuner.packets.length;
  await tv.next();
  await aCount();
  expect(tv.tuner.packets).toHaveLength(heard);
  expect(await tv.changes(2)).toEqual(['broadcast 40', 'unicast 10']);
  expect(await tv.get()).toMatchObject({ 'session-state': 'Session Active', 'x-bmsc': { 'dropped-segments': 0 } });

  await tv.update({ 'x-bmsc': { 'on-demand': null } });
  await tv.next();
  await eventually(() => expect(tv.objects()).toEqual(['1.ts', '3.ts']));
});

it('holds a change for the time that was asked, also through updates', async () => {
  const tv = await channel({ 'broadcast-from': 10, hold: 3600 });
  await tv.audience(10);
  await tv.changes(1);
  await tv.audience(0);
  await tv.update(await tv.get());
  await aCount();
  expect(await tv.delivery()).toBe('broadcast');
  await tv.update({ 'x-bmsc': { 'on-demand': { hold: 0 } } });
  expect(await tv.changes(2)).toEqual(['broadcast 10', 'unicast 0']);
});

needs('xmllint', 'shared').it('announces unicast always, and the broadcast while it is on', async () => {
  const sach = await tuneToSach(lab);
  const tv = await channel({ 'broadcast-from': 10, hold: 0 });
  const usd = async (isOff: boolean) => {
    const { service, fragments } = await sach.service(
      tv.service,
      ({ sessions }) => !!sessions[0].bearerInactive === isOff,
    );
    const { body } = fragments.find(({ location }) => location === service.fragmentLocations[0])!;
    validate('metadata/USD-schema-main.xsd', body);
    expect([service.mood, service.requiredCapabilities]).toEqual([
      { locationType: 'MBMS SAI', requests: 'segments' },
      [],
    ]);
    return body.toString().match(/(?<=<r12:)(\w+AppService|identicalContent)/g);
  };
  expect(await usd(true)).toEqual(['unicastAppService', 'identicalContent']);
  await tv.audience(10);
  expect(await usd(false)).toEqual(['broadcastAppService', 'unicastAppService', 'identicalContent']);
});

it('counts the receivers that send the MooD header, and leads them to the broadcast with it', async () => {
  const MOOD = '3gpp-mbms-offloading';
  const tv = await channel({ 'broadcast-from': 3, hold: 0 });
  const serviceId = tv.service['service-id']!;
  await tv.next();
  const answerTo = async (headers: object) => {
    const answer = await tv.byUnicast('0.ts', headers);
    expect([answer.status, await answer.text()]).toEqual([200, '0.ts']);
    return answer.headers.get(MOOD);
  };
  const audience = async () =>
    (await lab.xmb.call<any>('GET', `/services/${tv.service.id}/report-summary`)).consumption.audience.estimated;
  await answerTo({ [MOOD]: ';"urn:another"', 'X-Bmsc-Client-Id': 'stranger' });
  for (const value of ['', `1--1;"${serviceId}"`]) expect(await answerTo({ [MOOD]: value })).toBeNull();
  await eventually(async () => expect(await audience()).toEqual({ broadcast: 0, unicast: 1 }));

  // This client hears no announcement channel, so only the header can tell it of the change.
  const client = await startClient({ sach: false });
  const viewer = await registerViewer(client);
  await eventually(async () => {
    await viewer.api.addSA(`${lab.file.unicast}/announcement`);
    expect(viewer.status(serviceId)).toBeDefined();
  });
  const [playlist] = await viewer.start(serviceId);
  const play = async () => (
    await tv.next(),
    fetch(new URL((await (await fetch(playlist)).text()).match(/\S+\.ts/g)!.at(-1)!, playlist))
  );
  await eventually(async () => (await play(), expect(await audience()).toEqual({ broadcast: 0, unicast: 2 })));

  await answerTo({ [MOOD]: '', 'X-Bmsc-Client-Id': 'third' });
  expect(await tv.changes(1)).toEqual(['broadcast 3']);
  const [usdUrl, named] = (await answerTo({ [MOOD]: '' }))!.split(';');
  expect([named, await answerTo({})]).toEqual([`"${serviceId}"`, null]);
  await eventually(async () => expect(await (await fetch(usdUrl)).text()).toContain('broadcastAppService'));
  await eventually(async () => {
    await play();
    expect(viewer.status(serviceId).playback).toEqual({ state: 'playing', access: 'broadcast' });
  });
});

it('refuses a rule that could not work', async () => {
  const create = async (service: object, application: object, rule: object) =>
    refusal(
      lab.xmb.createSession((await lab.service(service)).id, {
        'application-session': application,
        'x-bmsc': { 'on-demand': rule },
      } as any),
    );
  const rule = { 'broadcast-from': 10 };
  expect(await create({}, TV, rule)).toMatch(/^400 x-bmsc.on-demand: needs the service's consumption reporting/);
  expect(await create(REPORTING, { ...TV, 'unicast-delivery': false }, rule)).toMatch(
    /^400 x-bmsc.on-demand: .*with unicast delivery/,
  );
  expect(await create(REPORTING, TV, { ...rule, 'unicast-below': 11 })).toMatch(
    /^400 .*unicast-below: must not exceed/,
  );
  const { service } = await channel(rule);
  const off = { 'consumption-reporting-configuration': null };
  expect(await refusal(lab.xmb.call('PATCH', `/services/${service.id}`, off))).toMatch(/^409 .*must go on/);
});
