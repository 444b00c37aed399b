// The session state machine, as providers and receivers see it (TS 26.348 5.4.1).
import { randomBytes } from 'node:crypto';
import { eventually } from '../support/eventually';
import { nowSeconds, useLab } from '../support/lab';
import { useOrigin } from '../support/origin';

const lab = useLab();
const origin = useOrigin();
const PUSH = { 'files-session': { 'ingest-mode': 'Push' } } as const;
const CAROUSEL = { 'files-session': { 'carousel-mode': 'back-to-back' } };

it('goes through its states at their times, and is on air only while active', async () => {
  const { id: serviceId } = await lab.service();
  const [announce, start, stop] = [2, 3, 5].map((seconds) => nowSeconds() + seconds);
  const times = { 'service-announcement-start-time': announce, 'session-start': start, 'session-stop': stop };
  const files = {
    'file-list': [{ 'file-url': origin.serve('/a', randomBytes(20_000)) }],
    'carousel-mode': 'back-to-back' as const,
  };
  const session = await lab.xmb.createSession(serviceId, {
    ...times,
    'max-ingest-bitrate': 1000,
    'files-session': files,
  });
  const tuner = await lab.tune(session['x-bmsc'].bearer);

  const changes = await lab.notified(serviceId, 'session-state-change', 3);
  expect(changes.map((change) => [change['from-state'], change['to-state']])).toEqual([
    ['Session Idle', 'Session Announced'],
    ['Session Announced', 'Session Active'],
    ['Session Active', 'Session Terminated'],
  ]);
  [announce, start, stop].forEach((seconds, at) =>
    expect(Number(changes[at].date)).toBeGreaterThanOrEqual(seconds * 1000),
  );
  expect(changes[0].source).toBe(`${serviceId}:${session.id}`);
  await eventually(() => expect(tuner.packets.at(-1)?.closeSession).toBe(true));
  expect(tuner.packets[0].atMs).toBeGreaterThanOrEqual(start * 1000);
  await expect(lab.xmb.updateSession(serviceId, session.id, { 'session-stop': null })).rejects.toMatchObject({
    status: 409,
  });
});

it('stays idle while incomplete, says what is missing, and starts once it has it', async () => {
  const session = await lab.pullSession([]);
  expect(session.view).toMatchObject({
    'session-state': 'Session Idle',
    'x-bmsc': { missing: ['files-session.file-list'] },
  });
  const [notice] = await lab.notified(session.serviceId, 'session-badly-configured');
  expect(notice['bad-or-missing-parameters']).toBe('files-session.file-list');

  const view = await session.update({
    'files-session': { 'file-list': [{ 'file-url': origin.serve('/late.txt', 'here') }] },
  });
  expect(view).toMatchObject({ 'session-state': 'Session Active', 'x-bmsc': { missing: [] } });
  expect((await session.tuner.file('late.txt')).bytes.toString()).toBe('here');
});

it('runs with no end until it is given one, and marks what it could not send', async () => {
  const session = await lab.pullSession([origin.serve('/long', randomBytes(2_000_000))], {
    'session-stop': null,
    'max-ingest-bitrate': 100,
  });
  expect(session.view['x-bmsc'].sdp).toMatch(/^t=\d+ 0\r?$/m);
  await eventually(async () => expect(await session.statuses()).toEqual(['transmitting']));
  await session.update({ 'session-stop': nowSeconds() + 1 });
  await eventually(() => expect(session.tuner.packets.at(-1)?.closeSession).toBe(true));
  await eventually(async () => expect(await session.statuses()).toEqual(['transmission failed']));
});

it('takes a new rate on air, within the transmission under way', async () => {
  // At 20 kbit/s the file would take 13 minutes.
  const session = await lab.pullSession([origin.serve('/slow', randomBytes(2_000_000))], { 'max-ingest-bitrate': 20 });
  await eventually(() => session.tuner.packets.some(({ toi }) => toi !== 0));
  const view = await session.update({ 'max-ingest-bitrate': 20_000 });
  expect(view['x-bmsc'].bearer.bitrate).toBeGreaterThan(24_000);
  await session.tuner.file('slow');
  expect(session.tuner.passes()).toHaveLength(1);
});

it('moves to another group on air', async () => {
  const session = await lab.pullSession([origin.serve('/moved', randomBytes(20_000))], {
    ...CAROUSEL,
    'max-ingest-bitrate': 1000,
  });
  await session.tuner.file('moved');
  const view = await session.update({ 'x-bmsc': { bearer: { address: '239.250.7.7', tsi: 0 } } });
  expect((await (await lab.tune(view['x-bmsc'].bearer)).file('moved')).tsi).toBe(0);
  await eventually(() => expect(session.tuner.packets.at(-1)?.closeSession).toBe(true));
});

it('refuses what cannot change on air', async () => {
  const session = await lab.pushSession();
  for (const update of [{ 'session-start': nowSeconds() + 100 }, { 'files-session': { 'ingest-mode': 'Pull' } }]) {
    await expect(session.update(update)).rejects.toMatchObject({ status: 409 });
  }
});

it('ends and removes the sessions of a deleted service', async () => {
  const session = await lab.pullSession([origin.serve('/b', randomBytes(20_000))], {
    ...CAROUSEL,
    'max-ingest-bitrate': 1000,
  });
  const waiting = await lab.xmb.createSession(session.serviceId, PUSH);
  await session.tuner.file('/b');
  await lab.xmb.deleteService(session.serviceId);
  await eventually(() => expect(session.tuner.packets.at(-1)?.closeSession).toBe(true));
  await expect(session.get()).rejects.toMatchObject({ status: 404 });
  await expect(lab.xmb.push(waiting, 'x', Buffer.from('x'))).rejects.toMatchObject({ status: 404 });
  const changes = await lab.notified(session.serviceId, 'session-state-change');
  expect(changes.filter((change) => change['to-state'] === 'Session Terminated')).toHaveLength(2);
});

it('keeps its clock across a restart', async () => {
  const { id: serviceId } = await lab.xmb.createService();
  const { id } = await lab.xmb.createSession(serviceId, { ...PUSH, 'session-start': nowSeconds() + 2 });
  await lab.process.stop('SIGKILL');
  await lab.start();
  await eventually(async () =>
    expect((await lab.xmb.getSession(serviceId, id))['session-state']).toBe('Session Active'),
  );
});
