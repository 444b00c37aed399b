// Sessions that recur: how a provider states it, how MBMS announces it, and when the bearer sends.
import { randomBytes } from 'node:crypto';
import { CONTENT_TYPES } from '@bmsc/announcement';
import { parseEndpoint } from '@bmsc/udp';
import { eventually } from '../support/eventually';
import { nowSeconds, useLab } from '../support/lab';
import { bytesAt, registerApp, useClients } from '../support/mbms-client';
import { needs } from '../support/needs';
import { useOrigin } from '../support/origin';
import { proxy, usePackets } from '../support/packets';
import { announce, tuneToSach } from '../support/sach';
import { validate } from '../support/schemas';

const lab = useLab();
const origin = useOrigin();
const packets = usePackets(lab);
const startClient = useClients();

const WEEK = 7 * 86_400;
const recurrence = { pattern: 'weekly', duration: 600, times: 3 };
const time = (seconds: number) => new Date(seconds * 1000).toISOString().replace('.000', '');

needs('xmllint', 'shared').it('is announced with its pattern and its overrides, and cancelled whole', async () => {
  const sach = await tuneToSach(lab);
  const start = nowSeconds() + 900;
  const overrides = [
    { occurrence: 0, cancelled: true },
    { occurrence: 2, cancelled: false, start: start + 700, stop: start + 800 },
  ];
  const list = [{ 'file-url': origin.serve('/a', 'a'), 'periodic-update-interval': 60 }];
  const { service, session } = await announce(
    lab,
    {},
    {
      'session-start': time(start),
      'files-session': { 'ingest-mode': 'Pull', 'file-list': list },
      'x-bmsc': { recurrence, overrides },
    },
  );
  expect(session).toMatchObject({ 'session-stop': start + 2 * WEEK + 600, 'x-bmsc': { recurrence, overrides } });
  const announced = async (overrideCount: number) => {
    const heard = await sach.service(service, ({ schedule }) => schedule!.overrides.length === overrideCount);
    const text = String(heard.fragments.find(({ contentType }) => contentType === CONTENT_TYPES.schedule)!.body);
    validate('metadata/Schedule-Description-Main.xsd', text);
    return text.replace(/>\s+</g, '><');
  };
  const index = 2 ** 31 + 10_000 * session.id;
  const text = await announced(2);
  expect(text).toContain(
    `<start>${time(start)}</start><stop>${time(start + 600)}</stop><reoccurencePattern>weekly</reoccurencePattern>` +
      `<numberOfTimes>3</numberOfTimes><reoccurenceStopTime>${time(start + 2 * WEEK)}</reoccurenceStopTime>` +
      `<index>${index}</index>`,
  );
  expect(text).toContain(`<sessionScheduleOverride index="${index}" cancelled="true"/>`);
  expect(text).toContain(`index="${index + 2}" cancelled="false"><start>${time(start + 700)}</start>`);

  await lab.xmb.deleteSession(service.id, session.id);
  const cancelled = await announced(1);
  expect(cancelled).toContain(`<stop>${time(start + 2 * WEEK + 600)}</stop><index>${index}</index>`);
  expect(cancelled).toContain(`<sessionScheduleOverride index="${index}" cancelled="true"/>`);
});

it('has one schedule under both names in a 5G service, and only the common name under MBMS', async () => {
  const { session, update } = await announce(
    lab,
    { 'x-bmsc': { system: 'mbs-broadcast' } },
    { 'x-bmsc': { mbs: { recurrence } } },
  );
  const timesAfter = async (body: object) => {
    const own = (await update(body))['x-bmsc'];
    expect(own.mbs.recurrence).toEqual(own.recurrence);
    return own.recurrence?.times;
  };
  const times = (count: number) => ({ recurrence: { ...recurrence, times: count } });
  const own = session['x-bmsc'];
  expect(await timesAfter({ ...session, 'x-bmsc': { ...own, mbs: { ...own.mbs, ...times(4) } } })).toBe(4);
  expect(await timesAfter({ 'x-bmsc': { recurrence: { times: 5 } } })).toBe(5);
  expect(await timesAfter({ 'x-bmsc': { mbs: { recurrence: { times: 6 } } } })).toBe(6);
  await expect(update({ 'x-bmsc': { ...times(7), mbs: times(8) } })).rejects.toThrow('disagrees');
  expect(await timesAfter({ 'x-bmsc': { mbs: { recurrence: null } } })).toBeUndefined();
  expect(await timesAfter({ 'x-bmsc': times(2) })).toBe(2);
  expect(await timesAfter({ 'x-bmsc': { mbs: null } })).toBeUndefined();

  await expect(announce(lab, {}, { 'x-bmsc': { mbs: { recurrence } } })).rejects.toThrow('x-bmsc.mbs: needs a service');
  const overlapping = { 'x-bmsc': { recurrence: { pattern: 'daily', duration: WEEK } } };
  await expect(announce(lab, {}, overlapping)).rejects.toThrow('x-bmsc.recurrence.duration: must be at most');
});

it('sends files and packets in its occurrences only, and a client takes the files of each', async () => {
  const files = await lab.pushSession({ 'session-stop': null });
  const relay = await packets.session({ ...proxy(), 'session-stop': null });
  const relayedMs: number[] = [];
  await packets.hear(relay.bearer.address, relay.bearer.port, () => relayedMs.push(Date.now()));
  const serviceId = (await lab.xmb.getService(files.serviceId))['service-id']!;
  const app = await registerApp(await startClient({ sach: parseEndpoint(lab.file.sach) }));
  await app.listed(serviceId);
  await app.api.startFdCapture({ serviceId });

  const start = nowSeconds() + 1;
  const overrides = [
    { occurrence: 0, cancelled: true },
    { occurrence: 1, start: start + 3, stop: start + 5 },
    { occurrence: 2, start: start + 9, stop: start + 60 },
  ];
  for (const session of [files, relay]) await session.update({ 'x-bmsc': { recurrence, overrides } });
  const send = packets.socket();
  const tickUntil = (isDone: () => boolean) => eventually(() => send('tick', relay.ports[0]).then(isDone), 20_000);
  await eventually(() => Date.now() > (start + 1.5) * 1000);
  await files.push('first', 'first');
  await tickUntil(() => Date.now() > (start + 6.5) * 1000);
  await files.push('second', 'second');
  expect((await app.listed(serviceId)).activeDownloadPeriodStartTime).toBe(start + 9);
  await tickUntil(() => relayedMs.at(-1)! > (start + 9) * 1000);

  const heard = await app.heard('fileAvailable', 2);
  const texts = await Promise.all(heard.map(async ({ fileLocation }) => String(await bytesAt(fileLocation))));
  expect(texts).toEqual(['first', 'second']);
  const filesMs = files.tuner.packets.filter(({ toi }) => toi !== 0).map(({ atMs }) => atMs);
  for (const timesMs of [filesMs, relayedMs]) {
    const seconds = timesMs.map((atMs) => atMs / 1000 - start).filter((second) => second > 1.5);
    const spans = seconds.map((second) => (second >= 9 ? 2 : second >= 3 && second < 6.5 ? 1 : 'outside'));
    expect([...new Set(spans)]).toEqual([1, 2]);
  }
}, 60_000);

describe('between two occurrences', () => {
  /** The first is under way, and the second is an hour ahead, until `span` moves them. */
  async function recurring(properties: object) {
    const session = await lab.pushSession({ 'session-stop': null, ...properties });
    const start = nowSeconds();
    const span = (firstStop: number, secondStart: number) => {
      const overrides = [
        { occurrence: 0, start, stop: firstStop },
        { occurrence: 1, start: secondStart, stop: secondStart + 600 },
      ];
      return session.update({ 'x-bmsc': { recurrence, overrides } });
    };
    await span(start + 600, start + 3600);
    return { ...session, span };
  }

  it('no file is shown as transmitting', async () => {
    const { serviceId, id, push, span } = await recurring({ 'max-ingest-bitrate': 400 });
    const status = async () => (await lab.xmb.pushedFiles(serviceId, id))[0]['file-status'];
    await push('large', randomBytes(2_000_000));
    await eventually(async () => expect(await status()).toBe('transmitting'));
    await span(nowSeconds() + 1, nowSeconds() + 3600);
    await eventually(async () => expect(await status()).toBe('prepared'));
  });

  it('a miss is told as soon as the next is put off', async () => {
    const { serviceId, push, span } = await recurring({});
    const stop = nowSeconds() + 1;
    await span(stop, stop + 100);
    await eventually(() => Date.now() > stop * 1000 + 200);
    await push('news', 'news', { deadlineSeconds: 200 });
    await span(stop, stop + 3600);
    const [told] = await lab.notified(serviceId, 'file-will-be-late');
    expect(Number(told['late-ms']) / 1000).toBeCloseTo(3400, -2);
  });

  it('the wait for the next does not count against max-delay', async () => {
    const { serviceId, push, span } = await recurring({ 'max-delay': 3000 });
    const stop = nowSeconds() + 1;
    await span(stop, stop + 5);
    await eventually(() => Date.now() > stop * 1000 + 200);
    await push('news', 'news');
    expect((await lab.notified(serviceId, 'file-successfully-sent'))[0]['late-ms']).toBeUndefined();
    expect(await lab.notified(serviceId, 'file-will-be-late', 0)).toEqual([]);
  });
});
