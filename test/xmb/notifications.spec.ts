// Notifications by pull and by push (TS 29.116 5.2.4 and 8).
import { LOCK_SPACES } from '../../libs/core/store/src/locks';
import { connectToDatabase } from '../support/database';
import { eventually } from '../support/eventually';
import { nowSeconds, useLab } from '../support/lab';
import { useOrigin } from '../support/origin';
import { clientOf } from '../support/providers';

const lab = useLab({ BMSC_NOTIFICATION_LIMIT: '30' });
const origin = useOrigin();
const posted = (path: string) => origin.requestsTo(path).map(({ body }) => JSON.parse(body));
const startNow = (serviceId: number, files = {}) =>
  lab.xmb.createSession(serviceId, {
    'session-start': nowSeconds(),
    'files-session': { 'ingest-mode': 'Push', ...files },
  });

it('pushes what can also be pulled, in order, and retries each until it is answered', async () => {
  let refusals = 2;
  const url = origin.serve('/flaky', (_, response) => response.writeHead(refusals-- > 0 ? 503 : 200).end());
  const { id } = await lab.service({ 'push-notification-url': url });
  await lab.xmb.push(await startNow(id), 'a.txt', Buffer.from('a'));
  await lab.notified(id, 'file-successfully-sent');
  await eventually(async () => {
    const pulled = await lab.xmb.notifications(id);
    expect(posted('/flaky')).toEqual([pulled[0], pulled[0], ...pulled]);
  });
  expect(origin.requestsTo('/flaky')[0]).toMatchObject({
    method: 'POST',
    headers: { 'content-type': 'application/json' },
  });
  expect(posted('/flaky')[0]).toEqual({
    id: expect.stringMatching(/^\d+$/),
    'notification-res-id': posted('/flaky')[0].id,
    'message-class': 'Session',
    'message-name': 'session-state-change',
    'message-information': {
      date: expect.stringMatching(/^\d{13}$/),
      source: expect.stringMatching(`^${id}:\\d+$`),
      'from-state': 'Session Idle',
      'to-state': 'Session Announced',
    },
  });
});

it('pushes only the classes of the filter', async () => {
  const filter = { 'push-notification-configuration': 'critical , WARNING' };
  const service = await lab.service({ 'push-notification-url': origin.serve('/critical', ''), ...filter });
  expect(service['push-notification-configuration']).toBe('Critical,Warning');
  await startNow(service.id);
  await startNow(service.id, { 'ingest-mode': 'Pull' });
  await eventually(() =>
    expect(posted('/critical').map((entry) => entry['message-name'])).toEqual(['session-badly-configured']),
  );
  await lab.notified(service.id, 'session-state-change', 2);
});

it("is not held up by another service's silent endpoint, and delivers the last ones of a deleted service", async () => {
  await startNow((await lab.service({ 'push-notification-url': origin.serve('/silent', () => undefined) })).id);
  const { id } = await lab.service({ 'push-notification-url': origin.serve('/last', '') });
  await startNow(id);
  await lab.xmb.deleteService(id);
  await eventually(() =>
    expect(posted('/last').map((entry) => entry['message-information']['to-state'])).toContain('Session Terminated'),
  );
});

it('says by pull that the URL is not usable, and sends what waited to the mended one', async () => {
  const { id } = await lab.service({ 'push-notification-url': `${lab.file.unicast}/healthz` });
  await startNow(id);
  const [notice] = await lab.notified(id, 'service-badly-configured');
  expect(notice).toMatchObject({
    source: `${id}`,
    'bad-or-missing-parameters': 'push-notification-url',
    reason: expect.stringContaining('BM-SC itself'),
  });
  await lab.xmb.updateService(id, { 'push-notification-url': origin.serve('/mended', '') });
  await eventually(async () => expect(posted('/mended')).toEqual(await lab.xmb.notifications(id)));
});

it('sends to the new URL one that is being written while the URL changes', async () => {
  const { id } = await lab.service({ 'push-notification-url': origin.serve('/before', '') });
  const later = { 'session-start': nowSeconds() + 60, 'service-announcement-starttime': nowSeconds() + 59 };
  const session = await lab.xmb.createSession(id, { ...later, 'files-session': { 'ingest-mode': 'Push' } });
  const database = await connectToDatabase(lab);
  const waiting = async () =>
    (await database.query('SELECT FROM pg_locks WHERE NOT granted AND classid = $1', [LOCK_SPACES.notifications]))
      .rowCount;
  await database.query('SELECT pg_advisory_lock($1, hashtext(id::text)) FROM providers', [LOCK_SPACES.notifications]);
  // The clock starts the session, and gets as far as the lock.
  await database.query('UPDATE sessions SET start_ms = 0, due_ms = 0 WHERE id = $1', [session.id]);
  await eventually(async () => expect(await waiting()).toBe(1));
  let changed = false;
  const changing = lab.xmb
    .updateService(id, { 'push-notification-url': origin.serve('/after', '') })
    .then(() => (changed = true));
  await eventually(async () => expect(changed || (await waiting()) === 2).toBe(true));
  origin.serve('/before', (_, response) => response.writeHead(410).end());
  await database.end();
  await changing;
  await eventually(async () => expect(posted('/after').length).toBeGreaterThan(0));
  await eventually(async () => expect(posted('/after')).toEqual(await lab.xmb.notifications(id)));
});

it('writes none for an update that is refused', async () => {
  const taken = (await startNow((await lab.service()).id))['x-bmsc'].bearer;
  const { id } = await lab.service();
  const clashing = {
    'session-start': nowSeconds(),
    'files-session': { 'ingest-mode': 'Push' as const },
    'x-bmsc': { bearer: taken },
  };
  await expect(lab.xmb.createSession(id, clashing)).rejects.toMatchObject({ status: 409 });
  expect(await lab.xmb.notifications(id)).toEqual([]);
});

it('pages by service, after and limit', async () => {
  const service = await lab.service();
  await startNow(service.id);
  const [first, second] = await lab.xmb.notifications(service.id);
  expect(await lab.xmb.call('GET', `/notifications?service=${service['service-id']}&limit=1`)).toEqual([first]);
  expect(await lab.xmb.call('GET', `/notifications?service=${service.id}&after=${first.id}&limit=1`)).toEqual([second]);
  expect(await lab.xmb.call('GET', `/notifications/${second.id}`)).toEqual(second);
  await expect(lab.xmb.call('GET', '/notifications?limit=lots')).rejects.toThrow(/limit: must be a whole number/);
  await expect(lab.xmb.call('GET', '/notifications/999999')).rejects.toMatchObject({ status: 404 });
});

it('tells of a changed announcement only while a session is announced or active', async () => {
  const { id } = await lab.service();
  const later = { 'session-start': nowSeconds() + 600, 'service-announcement-starttime': nowSeconds() + 500 };
  const session = await lab.xmb.createSession(id, { ...later, 'files-session': { 'ingest-mode': 'Push' } });
  await lab.xmb.updateService(id, { 'service-names': ['Not yet'] });
  // The announcer has passed over the first service by the time that it has announced a later one.
  const other = await lab.service();
  await startNow(other.id);
  await lab.notified(other.id, 'service-announcement-change');
  expect(await lab.xmb.notifications(id)).toEqual([]);
  await lab.xmb.updateSession(id, session.id, { 'service-announcement-starttime': nowSeconds() });
  expect(await lab.notified(id, 'service-announcement-change')).toMatchObject([{ source: `${id}` }]);
});

it('gives errors the code and message of Annex B, on the push port too', async () => {
  const pushUrl = (await startNow((await lab.service()).id))['files-session']!['push-url']!;
  for (const url of [`${lab.file.xmb}/notifications`, pushUrl]) {
    const { body } = await clientOf(lab).request<any>('GET', url);
    expect(body).toMatchObject({ code: 401, message: expect.stringContaining('Authorization') });
  }
});

it('keeps only the newest of a service that passes the limit', async () => {
  const { id } = await lab.service();
  let last = '';
  for (let made = 0; made < 20; made++) last = (await startNow(id)).id;
  await eventually(async () => {
    const kept = await lab.xmb.notifications(id);
    expect(kept).toHaveLength(30);
    expect(kept.map((entry) => entry['message-information'].source)).toContain(`${id}:${last}`);
  });
});
